import { ts } from "../../../compiler/index.js";
import { isBinary, skipParentheses, withParentheses } from "../../../compiler/nodes.js";
import { isUntyped } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { destinationOf } from "../../emit/names.js";
import type { Lines } from "../../emit/statements.js";
import { indentOf, shift } from "../../emit/style.js";
import { isCondition } from "../../proofs/absence.js";
import { type Fork, isDecidedByTest, isDropped, splitOf } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";
import { namedLeft, optionName, spellGuard } from "./conditional-exits.js";
import { type Binary, type Block, goesOn, isExit, pathOf, type Sink } from "./conditional-paths.js";
import { declarationOf, forkNames } from "./conditional-variables.js";
import { hoistAll, type Render } from "./hoists.js";

/** Spells a fork as an `if`, so that what fails on one of its paths can return from there. */
export function spellFork(job: Job, fork: Fork, sink?: Sink): Render {
  if (fork.kind === "chain") return spellChain(job, fork, sink);
  if (fork.kind === "label") return spellLabel(job, fork);
  if (fork.kind === "choice") return spellChoice(job, fork, sink);
  if (isDropped(fork.node)) return spellEffect(job, fork);
  if (isExit(job, fork.node.right)) return spellGuard(job, fork, sink);
  const split = fork.kind === "shortCircuit" ? splitOf(job.context.catalog, fork.node) : undefined;
  if (split) return spellSplit(job, fork, split);
  return isDecidedByTest(job.context, fork.node) ? spellTest(job, fork, sink) : spellDefault(job, fork, sink);
}

/** Whether the fork stores its value with `const`, and so keeps its narrowing in closures. */
export function staysConstant(job: Job, fork: Fork): boolean {
  if (fork.kind === "chain" || fork.kind === "label") return false;
  const paths = fork.kind === "choice" ? [fork.node.whenTrue, fork.node.whenFalse] : [fork.node.right];
  return paths.some((path) => isExit(job, path));
}

/** Puts the name of the fork's variable in its place. */
function variableOf(job: Job, fork: Fork, sink: Sink | undefined, candidates = forkNames(job, fork)): string {
  const name = sink?.name ?? job.writer.names.fresh(fork.node, candidates);
  job.writer.standIn(withParentheses(fork.node), LAYER.fork, name);
  return name;
}

/** Like `pathOf`, but a path that is one more such fork assigns to the same variable. */
function assigningPathOf(
  job: Job,
  path: ts.Expression,
  name: string,
  isAlike: (fork: Fork) => boolean,
  convert = (value: string) => value,
): Block {
  const hoists = job.hoisting.at(path);
  const last = hoists.at(-1);
  const fork = last?.kind === "fork" && last.node === skipParentheses(path) ? last.fork : undefined;
  const sharesVariable = fork !== undefined && isAlike(fork) && !staysConstant(job, fork);
  if (!sharesVariable) return pathOf(job, path, (value) => `${name} = ${convert(value)}`);
  const before = hoistAll(job, hoists.slice(0, -1));
  const inner = spellFork(job, fork, { name, isDeclared: true });
  return (base) => before(base, inner(base, []));
}

function spellChoice(job: Job, fork: Fork & { kind: "choice" }, sink: Sink | undefined): Render {
  const { writer } = job;
  const { condition, whenTrue, whenFalse } = fork.node;
  const name = isDropped(fork.node) ? undefined : variableOf(job, fork, sink);
  if (name && isExit(job, whenTrue) !== isExit(job, whenFalse)) {
    const leavesFirst = isExit(job, whenTrue);
    const exit = pathOf(job, leavesFirst ? whenTrue : whenFalse);
    const other = pathOf(job, leavesFirst ? whenFalse : whenTrue, (value) => `const ${name} = ${value}`);
    return (base, rest) => {
      const test = writer.moved(condition, base);
      return [
        writer.statements.branch(leavesFirst ? test.bare() : test.negated(), exit(base), base),
        ...other(base),
        ...rest,
      ];
    };
  }
  const blockOf = (path: ts.Expression): Block =>
    name ? assigningPathOf(job, path, name, ({ kind }) => kind === "choice") : pathOf(job, path);
  const [first, second] = [blockOf(whenTrue), blockOf(whenFalse)];
  return (base, rest) => {
    const [test, ifTrue, ifFalse] = [writer.moved(condition, base), first(base), second(base)];
    return [
      ...(name && !sink?.isDeclared ? declarationOf(job, fork, name) : []),
      ifTrue.length > 0
        ? writer.statements.branch(test.bare(), ifTrue, base, ifFalse)
        : writer.statements.branch(test.negated(), ifFalse, base),
      ...rest,
    ];
  };
}

/** `ready && start();` and `cache[key] ??= load();` */
function spellEffect(job: Job, fork: Binary): Render {
  const { writer } = job;
  const { left, right } = fork.node;
  const path = pathOf(
    job,
    right,
    fork.kind === "assignment" ? (value) => `${writer.composer.text(left)} = ${value}` : undefined,
  );
  return (base, rest) => [
    writer.statements.branch(goesOn(job, fork, writer.moved(left, base).text), path(base), base),
    ...rest,
  ];
}

/** The left operand gets a test of its own, and the right one takes its place in the old test. */
function spellSplit(job: Job, fork: Binary, split: NonNullable<ReturnType<typeof splitOf>>): Render {
  const { writer } = job;
  const { composer, statements } = writer;
  const { left, right } = fork.node;
  const whole = withParentheses(fork.node);
  const before = hoistAll(job, job.hoisting.at(right));
  composer.replace(whole, LAYER.fork, () => {
    const kept = writer.moved(right, indentOf(whole));
    return ts.isBinaryExpression(whole.parent) ? kept.text : kept.bare();
  });
  return (base, rest) => {
    const test = writer.moved(left, base);
    if (split === "nested") return [`if (${test.bare()}) ${statements.block(before(base, rest), base)}`];
    if (split === "loop")
      return [statements.guard(test.negated(), statements.line("break"), base), ...before(base, rest)];
    const guard = ts.findAncestor(whole, ts.isIfStatement) as ts.IfStatement;
    const exit = shift(composer.range(guard, guard.thenStatement.pos, guard.end), indentOf(guard), base);
    return [`if (${test.bare()})${exit}`, ...before(base, rest)];
  };
}

/** `&&` and `||` where the left operand can only leave `false` or `true` behind. */
function spellTest(job: Job, fork: Binary, sink: Sink | undefined): Render {
  const { catalog } = job.context;
  const { writer } = job;
  const { node } = fork;
  const checker = catalog.checker(node);
  const isBoolean =
    checker.isTypeAssignableTo(catalog.typeOf(node.right), checker.getBooleanType()) &&
    !isUntyped(catalog.typeOf(node.right));
  const isFlag = isBoolean || isCondition(node);
  const name = variableOf(job, fork, sink, isFlag ? [destinationOf(node), "holds", "passes", "matches"] : undefined);
  const isAlike = (inner: Fork): boolean =>
    isFlag && inner.kind === "shortCircuit" && isDecidedByTest(job.context, inner.node);
  const asFlag = (value: string): string => (isFlag && !isBoolean ? `!!${writer.parsed(value).operand()}` : value);
  const path = assigningPathOf(job, node.right, name, isAlike, asFlag);
  const text = String(isBinary(node, ts.SyntaxKind.BarBarToken));
  const start: Lines = isFlag
    ? [writer.statements.line(`${sink?.isDeclared ? "" : "let "}${name} = ${text}`)]
    : declarationOf(job, fork, name, { text, type: checker.getBooleanType() });
  return (base, rest) => [
    ...start,
    writer.statements.branch(goesOn(job, fork, writer.moved(node.left, base).text), path(base), base),
    ...rest,
  ];
}

/** A variable takes the left operand's value, and then the right one's if that runs. */
function spellDefault(job: Job, fork: Binary, sink: Sink | undefined): Render {
  const { writer } = job;
  const { statements } = writer;
  const { node } = fork;
  const name = variableOf(job, fork, sink);
  const path = pathOf(job, node.right, (value) => `${name} = ${value}`);
  if (job.optionForks.has(node)) {
    const option = namedLeft(job, fork, () => optionName(job, fork, { name, isDeclared: true }));
    return (base, rest) => [
      ...option.lines(base),
      ...declarationOf(job, fork, name),
      statements.branch(
        `${option.name()}.isSome()`,
        [statements.line(`${name} = ${option.name()}.value`)],
        base,
        path(base),
      ),
      ...rest,
    ];
  }
  return (base, rest) => {
    const left = writer.moved(node.left, base).bare();
    // The right operand may rely on what testing the variable itself tells about it.
    if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken) && ts.isIdentifier(skipParentheses(node.left)))
      return [
        ...declarationOf(job, fork, name),
        statements.branch(left, path(base), base, [statements.line(`${name} = ${left}`)]),
        ...rest,
      ];
    return [
      ...declarationOf(job, fork, name, { text: left, type: job.context.catalog.typeOf(node.left) }),
      statements.branch(
        goesOn(job, fork, name),
        [...path(base), ...(fork.kind === "assignment" ? [statements.line(`${left} = ${name}`)] : [])],
        base,
      ),
      ...rest,
    ];
  };
}

/** A label that an earlier match has skipped stays undefined, and is skipped again. */
function spellLabel(job: Job, fork: Fork & { kind: "label" }): Render {
  const { writer } = job;
  const label = withParentheses(fork.node);
  const name = variableOf(job, fork, undefined, ["label"]);
  const before = hoistAll(job, job.hoisting.at(label));
  return (base, rest) => {
    const textOf = (node: ts.Expression): string => writer.moved(node, base).operand();
    const test = fork.earlier.map((other) => `${textOf(fork.subject)} !== ${textOf(other)}`).join(" && ");
    const store = writer.statements.line(`${name} = ${writer.moved(label, base, LAYER.fork).bare()}`);
    return [...declarationOf(job, fork, name), writer.statements.branch(test, before(base, [store]), base), ...rest];
  };
}

function spellChain(job: Job, fork: Fork & { kind: "chain" }, sink: Sink | undefined): Render {
  const { writer } = job;
  const { composer, statements } = writer;
  const { node, link } = fork;
  const { questionDotToken: token } = link;
  const name = isDropped(node) ? undefined : variableOf(job, fork, sink);
  const before = hoistAll(job, job.hoisting.at(token));
  const isSpent = job.hoisting.has(node, "check");
  const isProperty = ts.isPropertyAccessExpression(link);
  composer.splice(link, link.expression.end, token.end, () => (isProperty ? "." : ""));
  return (base, rest) => {
    const value = writer.moved(withParentheses(node), base, LAYER.fork).bare();
    const ending = name ? [`${name} = ${value}`] : [value].filter(() => !isSpent);
    const path = before(
      base,
      ending.map((line) => statements.line(line)),
    );
    const test = `${writer.moved(link.expression, base).operand()} != null`;
    return [...(name ? declarationOf(job, fork, name) : []), statements.branch(test, path, base), ...rest];
  };
}
