import { ts } from "../../compiler/index.js";
import { hasOwn, isAssignment, isInlineFunction } from "../../compiler/nodes.js";
import type { TextEdit } from "../../model/migration.js";
import { firstIndexWhere, memoize } from "../../shared/collections.js";
import { Relevance, showsInType, statementOf } from "../callers/escape/relevance.js";
import type { Catalog } from "../catalog/catalog.js";
import { isModuleStatement } from "../catalog/imports.js";
import type { Context } from "../plan/plan.js";
import type { RewrittenFile } from "../transforms/index.js";

const WORD = /[\p{ID_Continue}$]+/gu;
const SPECIFIER = /\bfrom\s*(["']).*?\1/g;

/** Finds the top-level statements in which a rewrite can cause an error, so that the others need no type check. */
export class Regions {
  private readonly affected = new Set<ts.Node>();
  private readonly catalog: Catalog;

  constructor({ catalog, graph }: Context, files: readonly RewrittenFile[]) {
    this.catalog = catalog;
    const relevance = new Relevance(catalog, graph, catalog.references);
    const retyped = new Set<ts.Node>();
    for (const { source, edits, plan } of files) {
      for (const signature of plan.signatures.keys()) retyped.add(statementOf(signature));
      const declared = new Set<string>();
      for (const edit of edits) {
        const node = nodeAround(source, edit);
        const statement = topLevel(node);
        const isAmongStatements = ts.isSourceFile(statement) || ts.isImportDeclaration(statement);
        // A new import or declaration may shadow a global, and a removed one may still be used.
        const text = isAmongStatements ? `${source.text.slice(edit.start, edit.end)} ${edit.text}` : "";
        for (const word of text.replace(SPECIFIER, "").match(WORD) ?? []) declared.add(word);
        const edited = ts.isSourceFile(node) ? statementsAt(source, edit) : [statement];
        for (const one of edited) {
          this.affected.add(one);
          if (ts.isSourceFile(node) || showsInType(node, one)) retyped.add(one);
        }
      }
      for (const word of declared) for (const use of catalog.mentions(word, source)) this.affected.add(topLevel(use));
    }
    for (const statement of retyped)
      for (const user of relevance.statementsFor(statement)) this.affected.add(topLevel(user));
  }

  /** The statements of the new file that need a check: all but the unchanged ones that no change can affect. */
  toCheck(before: ts.SourceFile, edits: readonly TextEdit[], after: ts.SourceFile): ts.Statement[] {
    const sparedEnds = new Map<number, number>();
    let [shift, next] = [0, 0];
    for (const statement of before.statements) {
      const start = statement.getStart(before);
      for (let edit = edits[next]; edit && edit.end <= start; edit = edits[++next])
        shift += edit.text.length - (edit.end - edit.start);
      // Unlike a declaration, other top-level code sees the narrowing done by the statements before it.
      const isSpared = !this.affected.has(statement) && (isDeclaration(statement) || !this.hasLooseCode(before));
      if (isSpared) sparedEnds.set(start + shift, statement.end + shift);
    }
    return after.statements.filter((one) => sparedEnds.get(one.getStart(after)) !== one.end);
  }

  private readonly hasLooseCode = memoize((source: ts.SourceFile): boolean =>
    source.statements.some((one) => this.affected.has(one) && this.mayNarrow(one)),
  );

  /** Whether the statement may narrow a variable for later statements, as `if (!config) throw error` does. */
  private mayNarrow(statement: ts.Statement): boolean {
    if (!ts.isVariableStatement(statement)) return !isDeclaration(statement) && !isSuite(statement);
    const isNarrowedByValue = ({ type }: ts.VariableDeclaration): boolean =>
      type !== undefined && this.catalog.typeOf(type).isUnion();
    return hasOwn(statement, isAssignment) || statement.declarationList.declarations.some(isNarrowedByValue);
  }
}

function isDeclaration(node: ts.Statement): boolean {
  const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  return isType || ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || isModuleStatement(node);
}

/** Whether this is a call such as `test("name", () => {})`, which narrows no variable. */
function isSuite(node: ts.Statement): boolean {
  const call = ts.isExpressionStatement(node) ? node.expression : node;
  return (
    ts.isCallExpression(call) && call.arguments.every((one) => ts.isStringLiteralLike(one) || isInlineFunction(one))
  );
}

function topLevel(node: ts.Node): ts.Node {
  return ts.findAncestor(node, (up) => ts.isSourceFile(up) || ts.isSourceFile(up.parent)) as ts.Node;
}

function statementsAt({ statements }: ts.SourceFile, { start, end }: TextEdit): ts.Statement[] {
  const first = firstIndexWhere(statements, (one) => one.end >= start);
  return statements.slice(
    first,
    firstIndexWhere(statements, (one) => one.getStart() > end),
  );
}

/** The innermost node that has the whole edit between its first and last character. */
function nodeAround(node: ts.Node, edit: TextEdit): ts.Node {
  const holds = (child: ts.Node | undefined): ts.Node | undefined =>
    child && child.end > edit.end && child.getStart() < edit.start ? child : undefined;
  const child = ts.forEachChild(node, holds, (list) => holds(list[firstIndexWhere(list, ({ end }) => end > edit.end)]));
  return child ? nodeAround(child, edit) : node;
}
