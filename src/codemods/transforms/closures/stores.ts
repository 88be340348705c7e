/**
 * Writes the "store": the declaration or assignment that takes the closure's value once the Result is checked.
 *
 * ```ts before --all
 * function hostOf(text: string): string {
 *   let url: URL;
 *   try {
 *     url = new URL(text);
 *   } catch {
 *     return "localhost";
 *   }
 *   return url.host;
 * }
 * ```
 * ```ts after
 * function hostOf(text: string): string {
 *   const urlResult = Result.try(() => new URL(text));
 *   if (urlResult.isErr()) return "localhost";
 *   const url: URL = urlResult.value;
 *   return url.host;
 * }
 * ```
 */
import { commentsAt, commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { directivesAt } from "../../../compiler/lint-directives.js";
import { findOwn, hasOwn, isConstant, isWithin, isWritten } from "../../../compiler/nodes.js";
import { siblingsOf } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import type { TryPlan } from "../../plan/plan.js";
import { mayRunEarly } from "../common/variables.js";
import type { Job } from "../job.js";

/**
 * The text before the closure's value: `url =`, or `const url =` if it was declared in the block or by a `let url;`
 * just above.
 */
export function storeOf(job: Job, plan: TryPlan, isChain: boolean): string | undefined {
  const { catalog } = job.context;
  const { composer, style } = job.writer;
  const { node, outcome, handler, after } = plan;
  if (outcome.kind === "declare") {
    const { declaration } = outcome;
    const { end } = declaration.type ?? declaration.name;
    return `${isConstant(declaration) ? "const" : "let"} ${composer.range(declaration, declaration.getStart(), end)} =`;
  }
  if (outcome.kind !== "assign") return undefined;
  const plain = `${outcome.target.getText()} =`;
  const variable = bareLetBefore(node);
  if (!variable || node.finallyBlock || !catalog.declarationsAt(outcome.target).includes(variable)) return plain;

  const uses = catalog.usesOf(variable);
  const inside = uses.filter((use) => use.pos < node.end && !after.some((one) => isWithin(use, one)));
  const isOnlyAssigned = isChain
    ? inside.length === 2
    : inside.length === 1 && !job.exits.completes(handler.block.statements) && canFlatten(job, node, after);
  if (!isOnlyAssigned || uses.some((use) => mayRunEarly(use, variable))) return plain;

  const statement = variable.parent.parent;
  composer.splice(node.parent, statement.getStart(), node.getStart(), () => "");
  const isReassignedLater = uses.some((use) => !inside.includes(use) && isWritten(use));
  // `let x;` may take values of any type later, and `let x = value` may not, so the two statements stay apart.
  if (isReassignedLater && !variable.type) return `${statement.getText()}${style.eol}${indentOf(node)}${plain}`;
  const type = variable.type ? `: ${variable.type.getText()}` : "";
  return `${isReassignedLater ? "let" : "const"} ${variable.name.getText()}${type} =`;
}

/** The declaration in a `let x;` just before the `try`. Undefined if it has a comment, which merging would displace. */
export function bareLetBefore(node: ts.TryStatement): ts.VariableDeclaration | undefined {
  const siblings = siblingsOf(node);
  const previous = siblings?.[siblings.indexOf(node) - 1];
  if (!previous || !ts.isVariableStatement(previous) || previous.modifiers) return undefined;
  const { declarations, flags } = previous.declarationList;
  const [variable, other] = declarations;
  const comments = [
    ...commentsIn(previous),
    ...commentsAt(node.getSourceFile().text, previous.end),
    ...directivesAt(previous),
  ];
  const isBareLet = (flags & ts.NodeFlags.Let) !== 0 && !other && !variable?.initializer;
  return isBareLet && comments.length === 0 ? variable : undefined;
}

/** Whether the declarations in `moved` can join the scope around the `try` without a clash of names. */
export function canFlatten(
  { context: { catalog } }: Job,
  node: ts.TryStatement,
  moved: readonly ts.Node[],
  home: ts.Node = node.tryBlock,
): boolean {
  if (moved.some((one) => hasOwn(one, (inner) => ts.isFunctionDeclaration(inner) || ts.isClassDeclaration(inner))))
    return false;
  const scope = ts.isCaseOrDefaultClause(node.parent) ? node.parent.parent : node.parent;
  const names = moved
    .flatMap((one) => findOwn(one, (inner) => ts.isVariableDeclaration(inner) || ts.isBindingElement(inner)))
    .map((one) => (one as ts.VariableDeclaration).name);
  return names.every(
    (name) =>
      !ts.isIdentifier(name) ||
      catalog
        .mentions(name.text, ts.isFunctionLike(scope.parent ?? scope) ? scope.parent : scope)
        .every((use) => isWithin(use, home)),
  );
}
