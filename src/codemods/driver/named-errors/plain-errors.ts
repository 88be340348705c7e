import { ts } from "../../../compiler/index.js";
import { isBinary, isStandardLibrary, skipParentheses } from "../../../compiler/nodes.js";
import type { MigrationOptions } from "../../../model/migration.js";
import type { Catalog } from "../../catalog/catalog.js";
import { partNameOf, TOP_LEVEL } from "../../select/parts.js";

/** Stands for a part of a message that is known only at run time. */
export const GAP = "…";

/** A `throw new Error(...)` or `throw Error(...)`. */
export interface PlainError {
  readonly statement: ts.ThrowStatement;
  readonly creation: ts.NewExpression | ts.CallExpression;
  /** Such as `Account … is locked`. */
  readonly message: string;
  /** The function around it, such as `Store.get`, or else the file. */
  readonly owner: string;
}

export function plainErrorsIn(catalog: Catalog, options: MigrationOptions): PlainError[] {
  return catalog.throws.flatMap((statement) => {
    const creation = skipParentheses(statement.expression);
    const isWanted = catalog.fileOf(statement)?.settings.nameErrors ?? options.nameErrors;
    if (!isWanted || !ts.isCallOrNewExpression(creation) || !isBuiltInError(catalog, creation.expression)) return [];
    const [message] = creation.arguments ?? [];
    return { statement, creation, message: message ? textOf(catalog, message) : "", owner: ownerOf(statement) };
  });
}

function isBuiltInError(catalog: Catalog, callee: ts.Expression): boolean {
  return ts.isIdentifier(callee) && callee.text === "Error" && catalog.declarationsAt(callee).some(isStandardLibrary);
}

function textOf(catalog: Catalog, expression: ts.Expression): string {
  const node = skipParentheses(expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isTemplateExpression(node))
    return [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join(GAP);
  if (isBinary(node, ts.SyntaxKind.PlusToken)) return textOf(catalog, node.left) + textOf(catalog, node.right);
  // A constant or a member of an enum.
  const type = catalog.typeOf(node);
  return type.isStringLiteral() ? type.value : GAP;
}

function ownerOf(statement: ts.Node): string {
  const name = partNameOf(statement).replace(/\.\d+$/, "");
  const fileName = /([^/.]*)[^/]*$/.exec(statement.getSourceFile().fileName)?.[1] ?? "";
  return name === TOP_LEVEL || name === "default" ? fileName : name;
}
