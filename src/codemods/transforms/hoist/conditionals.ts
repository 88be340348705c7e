/**
 * Spells a conditional (`?:`, `&&`, `||`, `??`, `?.` or a `case` label) as an `if`, so that a call on one of its paths
 * can be hoisted and still runs only on that path.
 *
 * ```ts before
 * function nextPort(given: number | undefined, text: string): number {
 *   const port = given ?? parsePort(text);
 *   return port + 1;
 * }
 * ```
 * ```ts after
 * function nextPort(given: number | undefined, text: string): Result<number, RangeError> {
 *   let port = given;
 *   if (port == null) {
 *     const portResult = parsePort(text);
 *     if (portResult.isErr()) return portResult;
 *     port = portResult.value;
 *   }
 *   return Ok(port + 1);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { isBinary, skipParentheses, withParentheses } from "../../../compiler/nodes.js";
import { isUntyped } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { destinationOf } from "../../emit/names.js";
import type { Lines, Render } from "../../emit/statements.js";
import { indentOf, shift } from "../../emit/style.js";
import { isCondition } from "../../proofs/absence.js";
import { type Conditional, isDecidedByTest, isDropped, splitOf } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";
import { namedLeft, optionName, spellGuard } from "./conditional-exits.js";
import { type Binary, type Block, rightRunsIf, isExit, pathOf, type Sink } from "./conditional-paths.js";
import { declarationOf, conditionalNames } from "./conditional-variables.js";

/** Chooses the form of `if` that suits the conditional. */
export function spellConditional(job: Job, conditional: Conditional, sink?: Sink): Render {
  if (conditional.kind === "chain") return spellChain(job, conditional, sink);
  if (conditional.kind === "label") return spellLabel(job, conditional);
  if (conditional.kind === "choice") return spellChoice(job, conditional, sink);
  if (isDropped(conditional.node)) return spellEffect(job, conditional);
  if (isExit(job, conditional.node.right)) return spellGuard(job, conditional, sink);
  const split = conditional.kind === "shortCircuit" ? splitOf(job.context.catalog, conditional.node) : undefined;
  if (split) return spellSplit(job, conditional, split);
  return isDecidedByTest(job.context, conditional.node)
    ? spellTest(job, conditional, sink)
    : spellDefault(job, conditional, sink);
}

/**
 * Whether one path leaves the function, so that the value can go in a `const`. That keeps its narrowing inside
 * closures.
 */
export function staysConstant(job: Job, conditional: Conditional): boolean {
  if (conditional.kind === "chain" || conditional.kind === "label") return false;
  const paths =
    conditional.kind === "choice" ? [conditional.node.whenTrue, conditional.node.whenFalse] : [conditional.node.right];
  return paths.some((path) => isExit(job, path));
}

/** Names the variable for the conditional's value, and replaces the conditional with that name. */
function variableOf(
  job: Job,
  conditional: Conditional,
  sink: Sink | undefined,
  candidates = conditionalNames(job, conditional),
): string {
  const name = sink?.name ?? job.writer.names.fresh(conditional.node, candidates);
  job.writer.nameInPlaceOf(withParentheses(conditional.node), LAYER.conditional, name);
  return name;
}

/**
 * Like `pathOf`, but if the path is itself such a conditional, as in `a ? x : b ? y : z`, both assign to the same
 * variable.
 */
function assigningPathOf(
  job: Job,
  path: ts.Expression,
  name: string,
  isAlike: (conditional: Conditional) => boolean,
  convert = (value: string) => value,
): Block {
  const hoists = job.hoisting.at(path);
  const last = hoists.at(-1);
  const conditional =
    last?.kind === "conditional" && last.node === skipParentheses(path) ? last.conditional : undefined;
  const sharesVariable = conditional !== undefined && isAlike(conditional) && !staysConstant(job, conditional);
  if (!sharesVariable) return pathOf(job, path, (value) => `${name} = ${convert(value)}`);
  const before = job.hoistAll(hoists.slice(0, -1));
  const inner = spellConditional(job, conditional, { name, isDeclared: true });
  return (base) => before(base, inner(base, []));
}

/** Spells a ternary as `if` and `else`. */
function spellChoice(job: Job, conditional: Conditional & { kind: "choice" }, sink: Sink | undefined): Render {
  const { writer } = job;
  const { condition, whenTrue, whenFalse } = conditional.node;
  const name = isDropped(conditional.node) ? undefined : variableOf(job, conditional, sink);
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
      ...(name && !sink?.isDeclared ? declarationOf(job, conditional, name) : []),
      ifTrue.length > 0
        ? writer.statements.branch(test.bare(), ifTrue, base, ifFalse)
        : writer.statements.branch(test.negated(), ifFalse, base),
      ...rest,
    ];
  };
}

/** Spells a short circuit whose value is unused, such as `ready && start();` or `cache[key] ??= load();`. */
function spellEffect(job: Job, conditional: Binary): Render {
  const { writer } = job;
  const { left, right } = conditional.node;
  const path = pathOf(
    job,
    right,
    conditional.kind === "assignment" ? (value) => `${writer.composer.text(left)} = ${value}` : undefined,
  );
  return (base, rest) => [
    writer.statements.branch(rightRunsIf(job, conditional, writer.moved(left, base).text), path(base), base),
    ...rest,
  ];
}

/** Splits the condition of an `if` or a loop in two: `if (a && f()) …` becomes `if (a) { …; if (result.value) … }`. */
function spellSplit(job: Job, conditional: Binary, split: NonNullable<ReturnType<typeof splitOf>>): Render {
  const { writer } = job;
  const { composer, statements } = writer;
  const { left, right } = conditional.node;
  const whole = withParentheses(conditional.node);
  const before = job.hoistAll(job.hoisting.at(right));
  composer.replace(whole, LAYER.conditional, () => {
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

/**
 * Spells `a && f()` as `let holds = false; if (a) holds = …`, where only the truth of `a` matters. `||` starts from
 * `true`.
 */
function spellTest(job: Job, conditional: Binary, sink: Sink | undefined): Render {
  const { catalog } = job.context;
  const { writer } = job;
  const { node } = conditional;
  const checker = catalog.checker(node);
  const isBoolean =
    checker.isTypeAssignableTo(catalog.typeOf(node.right), checker.getBooleanType()) &&
    !isUntyped(catalog.typeOf(node.right));
  const isFlag = isBoolean || isCondition(node);
  const name = variableOf(
    job,
    conditional,
    sink,
    isFlag ? [destinationOf(node), "holds", "passes", "matches"] : undefined,
  );
  const isAlike = (inner: Conditional): boolean =>
    isFlag && inner.kind === "shortCircuit" && isDecidedByTest(job.context, inner.node);
  const asFlag = (value: string): string => (isFlag && !isBoolean ? `!!${writer.parsed(value).operand()}` : value);
  const path = assigningPathOf(job, node.right, name, isAlike, asFlag);
  const text = String(isBinary(node, ts.SyntaxKind.BarBarToken));
  const start: Lines = isFlag
    ? [writer.statements.line(`${sink?.isDeclared ? "" : "let "}${name} = ${text}`)]
    : declarationOf(job, conditional, name, { text, type: checker.getBooleanType() });
  return (base, rest) => [
    ...start,
    writer.statements.branch(rightRunsIf(job, conditional, writer.moved(node.left, base).text), path(base), base),
    ...rest,
  ];
}

/** Spells `a ?? f()` as `let value = a; if (value == null) value = …`, and `||` and `&&` alike. */
function spellDefault(job: Job, conditional: Binary, sink: Sink | undefined): Render {
  const { writer } = job;
  const { statements } = writer;
  const { node } = conditional;
  const name = variableOf(job, conditional, sink);
  const path = pathOf(job, node.right, (value) => `${name} = ${value}`);
  if (job.optionConditionals.has(node)) {
    const option = namedLeft(job, conditional, () => optionName(job, conditional, { name, isDeclared: true }));
    return (base, rest) => [
      ...option.lines(base),
      ...declarationOf(job, conditional, name),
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
    // Test the variable itself rather than a copy, since the right operand may rely on how that narrows it.
    if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken) && ts.isIdentifier(skipParentheses(node.left)))
      return [
        ...declarationOf(job, conditional, name),
        statements.branch(left, path(base), base, [statements.line(`${name} = ${left}`)]),
        ...rest,
      ];
    return [
      ...declarationOf(job, conditional, name, { text: left, type: job.context.catalog.typeOf(node.left) }),
      statements.branch(
        rightRunsIf(job, conditional, name),
        [...path(base), ...(conditional.kind === "assignment" ? [statements.line(`${left} = ${name}`)] : [])],
        base,
      ),
      ...rest,
    ];
  };
}

/**
 * Evaluates `case f():` ahead of the `switch`, if no earlier label matches. If one does, the `switch` never reads the
 * variable.
 */
function spellLabel(job: Job, conditional: Conditional & { kind: "label" }): Render {
  const { writer } = job;
  const label = withParentheses(conditional.node);
  const name = variableOf(job, conditional, undefined, ["label"]);
  const before = job.hoistAll(job.hoisting.at(label));
  return (base, rest) => {
    const textOf = (node: ts.Expression): string => writer.moved(node, base).operand();
    const test = conditional.earlier.map((other) => `${textOf(conditional.subject)} !== ${textOf(other)}`).join(" && ");
    const store = writer.statements.line(`${name} = ${writer.moved(label, base, LAYER.conditional).bare()}`);
    return [
      ...declarationOf(job, conditional, name),
      writer.statements.branch(test, before(base, [store]), base),
      ...rest,
    ];
  };
}

/** Spells `meter?.read(f())` as `if (meter != null) …`. */
function spellChain(job: Job, conditional: Conditional & { kind: "chain" }, sink: Sink | undefined): Render {
  const { writer } = job;
  const { composer, statements } = writer;
  const { node, link } = conditional;
  const { questionDotToken: token } = link;
  const name = isDropped(node) ? undefined : variableOf(job, conditional, sink);
  const before = job.hoistAll(job.hoisting.at(token));
  const isSpent = job.hoisting.has(node, "check");
  const isProperty = ts.isPropertyAccessExpression(link);
  composer.splice(link, link.expression.end, token.end, () => (isProperty ? "." : ""));
  return (base, rest) => {
    const value = writer.moved(withParentheses(node), base, LAYER.conditional).bare();
    const ending = name ? [`${name} = ${value}`] : [value].filter(() => !isSpent);
    const path = before(
      base,
      ending.map((line) => statements.line(line)),
    );
    const test = `${writer.moved(link.expression, base).operand()} != null`;
    return [...(name ? declarationOf(job, conditional, name) : []), statements.branch(test, path, base), ...rest];
  };
}
