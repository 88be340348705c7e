import { splitBy } from "../analysis/hinted-sites.js";
import { isUntyped } from "../analysis/types.js";
import { append } from "../collections.js";
import { ts } from "../compiler.js";
import type { Failure } from "../plan/plan.js";
import type { Catalog } from "../survey/catalog.js";
import { commentsOutside, hasCommentOutside } from "../syntax/comments.js";
import { branchesOf, hasBranch, isReturned, wholeConditional } from "../syntax/functions.js";
import {
  absentLiteral,
  enclosingFunction,
  isPrimitiveLiteral,
  skipParentheses,
  withParentheses,
} from "../syntax/nodes.js";
import { LAYER } from "./composer.js";
import { isOptional } from "./exits.js";
import type { Job } from "./job.js";
import { type Lines, siblingsOf } from "./statements.js";
import { indentOf, shift } from "./style.js";
import { resultNames, spillNames } from "./value-names.js";
import { canReadValue, FEW_USES, isPlainConstant, readsValueProperty, readValue } from "./variables.js";
import { returnLines } from "./void-returns.js";

/** An expression that moves into a constant of its own: a Result to check, or a value that must be saved first. */
interface Hoisted {
  readonly node: ts.Expression;
  readonly failure?: Failure;
}

type Render = (base: string) => Lines;

/** Moves failing calls into statements of their own, each followed by an early return. */
export function rewriteLifts(job: Job): void {
  const byAnchor = new Map<ts.Statement | ts.Expression, Hoisted[]>();
  const seen = new Set<ts.Node>();
  const lifted = [...job.file.failures.values()].filter(
    (failure) => !job.exits.passedOn.has(failure) && !passesOnThroughOk(job, failure),
  );
  for (const failure of lifted) {
    const { carrier, lift } = failure;
    if (!carrier || !lift || seen.has(skipParentheses(carrier))) continue;
    seen.add(skipParentheses(carrier));
    append(byAnchor, lift.anchor, { node: carrier, failure });
  }
  for (const { lift } of lifted) {
    for (const node of lift?.spills ?? []) {
      if (lift && !seen.has(node)) append(byAnchor, lift.anchor, { node });
      seen.add(node);
    }
  }
  const returned = new Map<ts.Node, Render>();
  for (const [anchor, hoisted] of [...byAnchor].sort(([a], [b]) => a.pos - b.pos)) {
    const inOrder = hoisted.sort((a, b) => a.node.end - b.node.end || b.node.pos - a.node.pos);
    if (ts.isStatement(anchor)) liftBeforeStatement(job, anchor, inOrder);
    else {
      const whole = splitBy(anchor);
      job.writer.seats.assignHints(
        whole,
        inOrder.map(({ node }) => node),
        isInList(whole),
      );
      returned.set(anchor, hoistAll(job, inOrder));
    }
  }
  for (const whole of new Set([...returned.keys()].map((anchor) => wholeConditional(anchor as ts.Expression))))
    liftBeforeReturn(job, whole, returned);
}

/** `return Ok(result.unwrapOrThrow())`, left by an earlier run, becomes `return result`. */
function passesOnThroughOk({ context: { catalog }, writer: { composer } }: Job, failure: Failure): boolean {
  const wrapping = failure.carrier?.parent;
  if (
    failure.kind !== "bridge" ||
    failure.carrier !== failure.node ||
    !wrapping ||
    !ts.isCallExpression(wrapping) ||
    !isReturned(wrapping)
  )
    return false;
  const isOk = catalog
    .declarationsAt(wrapping.expression)
    .some((one) => ts.isFunctionDeclaration(one) && one.name?.text === "Ok" && catalog.isCore(one));
  if (
    !isOk ||
    ts.isTryStatement(failure.target) ||
    catalog.mentions(wrapping.expression.getText(), wrapping.getSourceFile()).length <= 2
  )
    return false;
  composer.replace(wrapping, LAYER.source, () => composer.text(failure.node));
  return true;
}

function liftBeforeStatement(job: Job, statement: ts.Statement, hoisted: readonly Hoisted[]): void {
  const { statements, seats, comments } = job.writer;
  const base = indentOf(statement);
  const last = hoisted.at(-1) as Hoisted;
  const isHandedOn = job.exits.closureAround(statement)?.last === statement;
  const variable = isHandedOn ? undefined : variableToKeep(job, last);
  const moved = variable ? hoisted.slice(0, -1) : hoisted;
  const isDropped = ts.isExpressionStatement(last.node.parent) && !isHandedOn;
  const endsInPlace = isInList(statement) && !variable && !isDropped;
  seats.assignHints(
    statement,
    moved.map(({ node }) => node),
    endsInPlace,
  );
  if (!endsInPlace && !ts.isIfStatement(statement))
    seats.putBehind(isDropped ? last.node : statement, comments.takeTrailing(statement));
  const before = hoistAll(job, moved);
  if (variable) {
    for (const use of job.context.catalog.usesOf(variable)) readValue(job, use);
    wrapOtherBranches(job, last);
  }
  const lines = (own: () => Lines): Lines => [
    ...(isDropped ? comments.left(statements.commentsBeside(statement, skipParentheses(last.node))) : []),
    ...before(base),
    ...seats.around(statement, isDropped ? [] : own()),
    ...(variable ? [earlyReturn(job, variable.name.getText(), false, base)] : []),
  ];
  statements.rewrite(statement, lines, { declares: true });
}

/** Whether the node has lines of its own, after which a trailing comment still follows its last one. */
function isInList(node: ts.Node): boolean {
  return ts.isStatement(node) && siblingsOf(node) !== undefined && indentOf(node) !== indentOf(node.parent);
}

/** In `const host = read()`, `host` can hold the Result if its few uses can all read `host.value`. */
function variableToKeep(
  { context: { catalog }, file }: Job,
  { node, failure }: Hoisted,
): ts.VariableDeclaration | undefined {
  const { parent } = node;
  if (!failure || isOptional(failure) || file.absenceOf(failure) || !isPlainConstant(parent)) return undefined;
  const type = catalog.typeOf(parent);
  const uses = catalog.usesOf(parent);
  const isNarrowed = (use: ts.Node): boolean => catalog.typeOf(use) !== type;
  const isFit = (use: ts.Identifier): boolean =>
    canReadValue(use) &&
    !readsValueProperty(use) &&
    enclosingFunction(use) === enclosingFunction(parent) &&
    !isNarrowed(use);
  return parent.name.getText() !== "value" && !isUntyped(type) && uses.length <= FEW_USES && uses.every(isFit)
    ? parent
    : undefined;
}

function liftBeforeReturn(job: Job, whole: ts.Expression, hoisted: ReadonlyMap<ts.Node, Render>): void {
  const { composer, statements, seats, comments } = job.writer;
  const { parent } = whole;
  const base = indentOf(parent);
  const moved = (node: ts.Node): string => shift(composer.text(node), indentOf(node), base);
  const unfold = (value: ts.Expression): Lines => {
    const before = hoisted.get(value)?.(base) ?? [];
    const node = skipParentheses(value);

    if (!ts.isConditionalExpression(node) || !hasBranch(node, (branch) => hoisted.has(branch))) {
      const text = moved(value);
      const isNeedless = ts.isArrowFunction(parent) && ts.isObjectLiteralExpression(node) && text.startsWith("({");
      const lines = returnLines(job, value, isNeedless ? text.slice(1, -1) : text);
      return [...before, ...seats.around(splitBy(value), lines)];
    }
    const [only = "", ...more] = unfold(node.whenTrue);
    const condition = moved(node.condition);
    const branch =
      more.length > 0
        ? `if (${condition}) ${statements.block([only, ...more], base)}`
        : statements.guard(condition, only, base);
    return [...before, branch, ...unfold(node.whenFalse)];
  };
  if (ts.isReturnStatement(parent)) {
    const lines = (): Lines => [...comments.left(statements.commentsBeside(parent, whole)), ...unfold(whole)];
    return statements.rewrite(parent, lines, { declares: true });
  }
  composer.splice(
    parent,
    whole.pos,
    whole.end,
    () => ` ${statements.block([...comments.leftBefore(whole), ...unfold(whole)], base)}`,
  );
}

function hoistAll(job: Job, hoisted: readonly Hoisted[]): Render {
  const renders = hoisted.map((one) => hoist(job, one));
  return (base) => renders.flatMap((render) => render(base));
}

function hoist(job: Job, hoisted: Hoisted): Render {
  const { composer, statements, names, seats, comments } = job.writer;
  const { node, failure } = hoisted;
  const mayBeMissing = failure !== undefined && isOptional(failure);
  const candidates = failure ? resultNames(job, node) : spillNames(job, node);
  // `token.value.value` would be hard to read, so the value gets a name of its own.
  const plain = failure && !mayBeMissing && readsValueProperty(node) ? names.fresh(node, candidates) : undefined;
  const name = names.fresh(node, plain ? [`${plain}Result`] : candidates);
  const layer = failure ? LAYER.result : LAYER.spill;
  const inner = skipParentheses(node);
  composer.replace(failure ? node : withParentheses(node), layer, () =>
    failure ? (plain ?? `${name}${mayBeMissing ? "?." : "."}value`) : name,
  );
  const { parent } = node;
  if (
    !failure &&
    ts.isPropertyAssignment(parent) &&
    parent.name.getText() === name &&
    !hasCommentOutside(parent, node)
  ) {
    composer.replace(parent, LAYER.source, () => name);
  }
  wrapOtherBranches(job, hoisted);
  return (base) => {
    // An Option's bridge sits on the parentheses, if there are any.
    const text = failure ? composer.text(inner, layer) : composer.text(withParentheses(node), layer);
    const declaration = statements.line(`const ${name} = ${shift(text, indentOf(inner), base)}`);
    const isDropped = ts.isExpressionStatement(node.parent);
    const parenthesised = failure && !isDropped ? comments.left(commentsOutside(node, inner)) : [];
    const check = failure ? [earlyReturn(job, name, mayBeMissing, base)] : [];
    const unpacking = plain ? [statements.line(`const ${plain} = ${name}.value`)] : [];
    return [...parenthesised, ...seats.around(node, [declaration]), ...check, ...unpacking];
  };
}

function wrapOtherBranches({ context: { catalog }, file, writer }: Job, { node, failure }: Hoisted): void {
  if (!failure || !ts.isConditionalExpression(skipParentheses(node))) return;
  for (const branch of branchesOf(node).filter((one) => file.failureAt(one)?.carrier !== node)) {
    writer.composer.replace(branch, LAYER.wrapInResult, (text) =>
      writer.applied(
        writer.imports.value("Ok"),
        branch,
        text() + (wouldWiden(catalog, branch, node) ? " as const" : ""),
      ),
    );
  }
}

/** Whether `Ok("a")` would make a string of what has to stay `"a"`. */
function wouldWiden(catalog: Catalog, branch: ts.Expression, whole: ts.Expression): boolean {
  const checker = catalog.checker(branch);
  const isLiteral =
    (isPrimitiveLiteral(branch) && !absentLiteral(branch) && !ts.isRegularExpressionLiteral(branch)) ||
    ts.isTemplateExpression(branch);
  return (
    isLiteral &&
    !checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(catalog.typeOf(branch)), catalog.typeOf(whole))
  );
}

function earlyReturn({ writer: { statements } }: Job, name: string, mayBeMissing: boolean, base: string): string {
  // `name?.isErr()` would not narrow what follows.
  return statements.guard(
    `${mayBeMissing ? `${name} && ` : ""}${name}.isErr()`,
    statements.line(`return ${name}`),
    base,
  );
}
