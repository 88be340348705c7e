import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { type FunctionNode, hasModifier, isConstant, isFunctionNode, skipTransparent } from "../../../compiler/nodes.js";
import { memoize } from "../../../shared/collections.js";
import { builtInName } from "../../catalog/built-ins.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Members } from "../../catalog/members.js";
import type { ReferenceFinder } from "../../catalog/references.js";
import { Ledger } from "./facts.js";
import { Keys } from "./keys.js";
import { Shapes } from "./shapes.js";
import { Trail } from "./tracker.js";

export type Call = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

/** What the parts of this folder share. */
export class Tracing {
  readonly shapes: Shapes;
  readonly ledger: Ledger;
  readonly keys: Keys = new Keys(this);
  readonly trail: Trail = new Trail(this);

  constructor(
    readonly catalog: Catalog,
    readonly members: Members,
    readonly references: ReferenceFinder,
  ) {
    this.shapes = new Shapes(catalog);
    this.ledger = new Ledger(this.shapes);
  }

  readonly builtInOf = memoize((call: Call): string | undefined =>
    ts.isCallOrNewExpression(call) ? builtInName(this.catalog, skipTransparent(call.expression)) : undefined,
  );

  /** Whether the value is taken from an `import()`, and so from code that declares its types, though not here. */
  isFromImport(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    if (node.kind === ts.SyntaxKind.ImportKeyword) return true;
    if (ts.isAwaitExpression(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node))
      return this.isFromImport(node.expression);
    const [declaration] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    const variable =
      declaration && isConstant(declaration) ? ts.findAncestor(declaration, ts.isVariableDeclaration) : undefined;
    return variable?.initializer !== undefined && variable.end <= node.pos && this.isFromImport(variable.initializer);
  }

  /** The bodies that a call of this signature may run: its own, an overload's implementation, overrides. */
  readonly implementationsOf = memoize((declaration: ts.Declaration): FunctionNode[] => {
    if (!this.catalog.fileOf(declaration)) return [];
    const related = this.declaredWith(ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration);
    return [...new Set([declaration, ...related.map((one) => signatureOf(one) ?? one)])].filter(isFunctionNode);
  });

  /** Whether the project both declares and implements it. */
  isOwnCode(declaration: ts.Node): boolean {
    return this.catalog.fileOf(declaration) !== undefined && !isAmbient(declaration);
  }

  private declaredWith(holder: ts.Node): readonly ts.Node[] {
    if (ts.isConstructorDeclaration(holder)) return holder.parent.members.filter(ts.isConstructorDeclaration);
    const { name } = holder as ts.NamedDeclaration;
    if (!name || !ts.isMemberName(name)) return [];
    if (ts.isFunctionDeclaration(holder)) return this.catalog.declarationsAt(name);
    return ts.isClassElement(holder) || ts.isTypeElement(holder) ? [...this.members.overriding(name.text)(holder)] : [];
  }
}

export function isAmbient(node: ts.Node): boolean {
  const isDeclared = (up: ts.Node): boolean => hasModifier(up, ts.SyntaxKind.DeclareKeyword);
  return node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;
}
