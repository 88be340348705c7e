import { ts } from "../compiler.js";
import type { TryPlan } from "../plan/plan.js";
import { valueOf } from "../plan/tries.js";
import { afterTrailingComments, commentsAt, commentsIn } from "../syntax/comments.js";
import { findOwn, hasOwn, isConstant, isWithin, isWritten } from "../syntax/nodes.js";
import { attemptText, soleValue } from "./closures.js";
import type { Job } from "./job.js";
import { optionMaker } from "./returns.js";
import { type Lines, siblingsOf } from "./statements.js";
import { indentOf, shift } from "./style.js";
import { chainOf, isReassigned, parameterText } from "./try-chains.js";
import { resultNames } from "./value-names.js";
import { receiver } from "./writer.js";

/** Replaces each `try` with a Result and a branch on it. A `finally` stays around them. */
export function rewriteTries(job: Job): void {
  const { composer, statements } = job.writer;
  for (const plan of job.file.tries.values()) {
    const { node } = plan;
    const chain = chainOf(job, plan);
    const store = storeOf(job, plan, chain !== undefined);
    const body = chain ? () => [statements.line(`${store ?? "return"} ${chain()}`)] : branchOf(job, plan, store);
    const lines = (): Lines => [...strayComments(job, plan), ...body()];
    const { finallyBlock } = node;
    const withFinally = (): Lines => [
      `try ${statements.block(lines(), indentOf(node))}${composer.range(node, plan.handler.end, node.end)}`,
    ];
    statements.rewrite(node, finallyBlock ? withFinally : lines, { declares: !finallyBlock && !chain });
  }
}

/** What comes before the value that the block hands on: `x =`, or a declaration if `let x;` can be merged in. */
function storeOf(job: Job, { node, outcome, handler, after }: TryPlan, isChain: boolean): string | undefined {
  const { catalog } = job.context;
  const { composer } = job.writer;
  if (outcome.kind === "declare") {
    const { declaration } = outcome;
    return `${isConstant(declaration) ? "const" : "let"} ${composer.range(declaration, declaration.getStart(), (declaration.type ?? declaration.name).end)} =`;
  }
  if (outcome.kind !== "assign") return undefined;
  const plain = `${outcome.target.getText()} =`;
  const siblings = siblingsOf(node);
  const previous = siblings?.[siblings.indexOf(node) - 1];
  const [variable, other] =
    previous && ts.isVariableStatement(previous) && !previous.modifiers ? previous.declarationList.declarations : [];
  if (
    !previous ||
    !variable ||
    other ||
    variable.initializer ||
    !catalog.declarationsAt(outcome.target).includes(variable)
  )
    return plain;
  const uses = catalog.usesOf(variable);
  const inside = uses.filter((use) => use.pos < node.end && !after.some((one) => isWithin(use, one)));
  const isMergeable =
    !node.finallyBlock &&
    (variable.parent.flags & ts.NodeFlags.Let) !== 0 &&
    commentsAt(node.getSourceFile().text, previous.end).length === 0;
  if (
    !isMergeable ||
    !(isChain
      ? inside.length === 2
      : inside.length === 1 && !job.exits.completes(handler.block.statements) && canFlatten(job, node, after))
  )
    return plain;
  composer.splice(node.parent, previous.getStart(), node.getStart(), () => "");
  const isReassignedLater = uses.some((use) => !inside.includes(use) && isWritten(use));
  // Without an annotation, only a bare `let` may take on other types later.
  if (isReassignedLater && !variable.type)
    return `${previous.getText()}${job.writer.style.eol}${indentOf(node)}${plain}`;
  return `${isReassignedLater ? "let" : "const"} ${variable.name.getText()}${variable.type ? `: ${variable.type.getText()}` : ""} =`;
}

/** Whether what these statements declare can move into the scope around the `try` without meeting another name. */
function canFlatten(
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

function branchOf(job: Job, plan: TryPlan, store: string | undefined): () => Lines {
  const { statements, names } = job.writer;
  const { node, handler, outcome, guarded, after } = plan;
  const base = indentOf(node);
  const parameter = parameterText(job, plan);
  const handlerEnds = !job.exits.completes(handler.block.statements);
  const isEmpty = handler.block.statements.length === 0;
  const handled = (): Lines => statements.contents(handler.block, base);
  const rest = (): Lines => (after.length > 0 ? statements.contents(node.tryBlock, base, guarded.length) : []);

  if (outcome.kind === "none" && isEmpty && after.length === 0) {
    return () => [...handled(), statements.line(`void ${receiver(attemptText(job, plan))}`)];
  }
  const name = names.fresh(node, namesFor(job, plan));
  return () => {
    const attempt = statements.line(`const ${name} = ${attemptText(job, plan)}`);
    const binding = parameter
      ? [statements.line(`${isReassigned(job, plan) ? "let" : "const"} ${parameter} = ${name}.error`)]
      : [];
    const success = [
      ...(store ? [statements.line(`${store} ${name}.value`)] : []),
      ...(outcome.kind === "return" ? [statements.line(`return ${returnedText(job, plan, name)}`)] : []),
      ...rest(),
    ];
    if (isEmpty) {
      const [only = "", more] = success;
      const isShort = more === undefined && after.length === 0;
      return [
        attempt,
        ...handled(),
        isShort
          ? statements.guard(`${name}.isOk()`, only, base)
          : `if (${name}.isOk()) ${statements.block(success, base)}`,
      ];
    }
    if (outcome.kind === "return" && !handlerEnds && canFlatten(job, node, [handler], handler)) {
      return [attempt, statements.guard(`${name}.isOk()`, success[0] ?? "", base), ...binding, ...handled()];
    }
    const failure = `if (${name}.isErr()) ${statements.block([...binding, ...handled()], base)}`;
    const declared = outcome.kind === "declare" ? [outcome.declaration] : [];
    if (success.length === 0 || (handlerEnds && canFlatten(job, node, [...declared, ...after])))
      return [attempt, failure, ...success];
    return [attempt, `${failure} else ${statements.block(success, base)}`];
  };
}

function returnedText(job: Job, plan: TryPlan, name: string): string {
  const { result, option } = job.exits.shapeAround(plan.node);
  if (!plan.direct || !option) return result ? name : `${name}.value`;
  const value = `${optionMaker(job, plan.direct.node as ts.Expression)}(${name}.value)`;
  return result ? `${job.writer.imports.value("Ok")}(${value})` : value;
}

function namesFor(job: Job, { outcome, guarded }: TryPlan): (string | undefined)[] {
  const value = "value" in outcome ? outcome.value : guarded.length === 1 ? valueOf(guarded[0]) : undefined;
  return value ? resultNames(job, value).slice(1) : ["result", "attempt"];
}

/** The comments that lie in no part of the `try` that is kept as it is. They go above the new code. */
function strayComments(job: Job, plan: TryPlan): Lines {
  const { node, handler, guarded, after } = plan;
  const { text } = node.getSourceFile();
  const body = job.exits.bodies.get(plan);
  const value = body ? soleValue(job, plan, body) : valueOf(guarded[0]);
  const rest = after[0] && afterTrailingComments(text, after[0].pos);
  const kept: [number, number][] = [
    value ? [value.getStart(), value.end] : [node.tryBlock.getStart(), node.tryBlock.end],
    [rest ?? node.tryBlock.end, node.tryBlock.end],
    [handler.block.getStart(), node.end],
  ];
  const stray = commentsIn(node).filter(({ pos }) => !kept.some(([start, end]) => pos >= start && pos < end));
  return stray.map(({ pos, end }) =>
    shift(text.slice(pos, end), indentOf(node) + job.writer.style.indent, indentOf(node)),
  );
}
