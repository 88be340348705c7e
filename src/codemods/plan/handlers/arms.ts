/**
 * What is left of a handler for errors of known classes. For a call that fails with `NotFound` alone,
 *
 *     if (error instanceof Conflict) return reply(409);
 *     if (error instanceof NotFound) return reply(404);
 *     throw error;
 *
 * comes to `return reply(404)`.
 */
import { afterTrailingComments, commentsAt, hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { findAll, findOwn, hasOwn, isWithin } from "../../../compiler/nodes.js";
import { unique } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import { canComplete, jumpsOutOf } from "../../flow/completion.js";
import type { Handler } from "../../flow/handler.js";
import { ancestryOf } from "./error-classes.js";
import { type Caught, ErrorTests, type Verdict } from "./error-tests.js";
import { isNeededOnlyByHandlers, namesDeclaredBy } from "./names.js";

export type Step =
  /** A statement of the handler as it is, or the body of a callback that is one expression. */
  | { readonly kind: "code"; readonly node: ts.Statement | ts.Expression; readonly caught: readonly Caught[] }
  | { readonly kind: "comment"; readonly range: ts.CommentRange }
  | { readonly kind: "block"; readonly steps: readonly Step[] }
  | {
      readonly kind: "if";
      readonly node: ts.IfStatement;
      readonly caught: readonly Caught[];
      readonly then: readonly Step[];
      readonly otherwise: readonly Step[];
    }
  | { readonly kind: "switch"; readonly node: ts.SwitchStatement; readonly clauses: readonly Clause[] }
  /** No error of the call's type gets here. The rewrite makes the compiler check that. */
  | { readonly kind: "exhausted" };

export interface Clause {
  /** Undefined for `default`. */
  readonly label: ts.Expression | undefined;
  readonly steps: readonly Step[];
}

export interface Arms {
  readonly caught: readonly Caught[];
  readonly steps: readonly Step[];
  /** The `?:` expressions whose condition is known for these errors, each with the branch that remains. */
  readonly choices: ReadonlyMap<ts.ConditionalExpression, ts.Expression>;
  /** The rethrows that are reached, and by which of the errors. */
  readonly rethrows: ReadonlyMap<ts.ThrowStatement, readonly Caught[]>;
  /** Whether an error can get to the handler's end. */
  readonly completes: boolean;
}

interface Followed {
  readonly steps: readonly Step[];
  /** The errors with which the next statement is reached. */
  readonly rest: readonly Caught[];
  /** Whether nothing was left out or added. */
  readonly isWhole: boolean;
  /**
   * A guard like `if (!(error instanceof Missing)) throw error` was dropped. Its comment stays, for the code after it.
   */
  readonly isGuardPassed?: boolean;
}

/** The value of a condition for a set of errors. */
interface Answer {
  /** The errors for which the condition may be true, and those for which it may be false. */
  readonly yes: readonly Caught[];
  readonly no: readonly Caught[];
  /** Set if the value is the same for all the errors. */
  readonly outcome?: boolean;
  readonly isDroppable?: boolean;
  /** The test stays, and the compiler knows that nothing takes its other branch. */
  readonly isExhaustive?: boolean;
  /** The test stays only because an import or a type guard would be unused without it. */
  readonly staysOnlyForName?: boolean;
}

const EXHAUSTED: Followed = { steps: [{ kind: "exhausted" }], rest: [], isWhole: false };

export function armsFor(catalog: Catalog, handler: Handler, caught: readonly Caught[]): Arms {
  const follower = new Follower(catalog, handler, caught);
  const { steps, rest } = follower.follow(handler.body, caught);
  return { caught, steps, choices: follower.choices, rethrows: follower.rethrows, completes: rest.length > 0 };
}

/** Whether all that happens to these errors is that they are thrown again. */
export function onlyRethrows({ steps, rethrows }: Arms): boolean {
  const [only, other] = steps.filter(({ kind }) => kind !== "comment");
  return !other && only?.kind === "code" && rethrows.has(only.node as ts.ThrowStatement);
}

/** The steps at every depth. */
export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => {
    if (step.kind === "block") return [step, ...allSteps(step.steps)];
    if (step.kind === "if") return [step, ...allSteps([...step.then, ...step.otherwise])];
    return step.kind === "switch" ? [step, ...allSteps(step.clauses.flatMap((one) => one.steps))] : step;
  });
}

/** The statements and conditions of the handler that these arms use. */
export function piecesOf({ steps }: Arms): ts.Node[] {
  return allSteps(steps).flatMap((step): ts.Node[] => {
    if (step.kind === "if") return [step.node.expression];
    if (step.kind === "switch") return [step.node.expression, ...step.clauses.flatMap(({ label }) => label ?? [])];
    return step.kind === "code" ? [step.node] : [];
  });
}

/** Whether this node of the handler is written as part of these arms. */
export function isPartOf(arms: Arms, node: ts.Node): boolean {
  const isLeftOut = [...arms.choices].some(
    ([whole, branch]) => isWithin(node, whole) && !isWithin(node, branch) && !isWithin(whole, node),
  );
  return !isLeftOut && piecesOf(arms).some((piece) => isWithin(node, piece));
}

class Follower {
  readonly choices = new Map<ts.ConditionalExpression, ts.Expression>();
  readonly rethrows = new Map<ts.ThrowStatement, readonly Caught[]>();
  private readonly tests: ErrorTests;

  constructor(
    private readonly catalog: Catalog,
    private readonly handler: Handler,
    private readonly all: readonly Caught[],
  ) {
    this.tests = new ErrorTests(catalog, handler.uses);
  }

  follow(node: ts.Statement | ts.Expression, caught: readonly Caught[]): Followed {
    if (ts.isBlock(node)) return this.list(node.statements, caught, node.end - 1);
    if (ts.isIfStatement(node)) return this.branch(node, caught);
    return ts.isSwitchStatement(node) ? this.cases(node, caught) : this.asItIs(node, caught);
  }

  private asItIs(node: ts.Statement | ts.Expression, caught: readonly Caught[]): Followed {
    for (const rethrow of this.handler.rethrows) if (isWithin(rethrow, node)) this.rethrows.set(rethrow, caught);
    for (const choice of findOwn(node, ts.isConditionalExpression)) {
      const { outcome, isDroppable } = this.answer(choice.condition, caught);
      const branch = outcome ? choice.whenTrue : choice.whenFalse;
      if (isDroppable && !hasCommentOutside(choice, branch)) this.choices.set(choice, branch);
    }
    const completes = !ts.isStatement(node) || canComplete(this.catalog, [node]);
    return { steps: [{ kind: "code", node, caught }], rest: completes ? caught : [], isWhole: true };
  }

  private list(statements: ts.NodeArray<ts.Statement>, caught: readonly Caught[], end?: number): Followed {
    const { text } = this.handler.body.getSourceFile();
    const steps: Step[] = [];
    const commentsFrom = (position: number): Step[] =>
      commentsAt(text, position)
        .filter(({ pos }) => position === statements.pos || pos >= afterTrailingComments(text, position))
        .map((range) => ({ kind: "comment", range }));
    let [rest, isWhole] = [caught, true];
    for (const statement of statements) {
      if (rest.length === 0) return { steps, rest, isWhole: false };
      const inner = this.follow(statement, rest);
      const own: readonly Step[] = ts.isBlock(statement) ? [{ kind: "block", steps: inner.steps }] : inner.steps;
      if (own.length > 0 || inner.isGuardPassed) steps.push(...commentsFrom(statement.pos), ...own);
      [rest, isWhole] = [inner.rest, isWhole && inner.isWhole];
    }
    if (end !== undefined) steps.push(...commentsFrom(statements.end));
    return { steps, rest, isWhole };
  }

  private branch(node: ts.IfStatement, caught: readonly Caught[]): Followed {
    const { outcome, isDroppable, isExhaustive, staysOnlyForName, yes, no } = this.answer(node.expression, caught);
    const nothing: Followed = { steps: [], rest: no, isWhole: true };
    if (isDroppable) {
      const taken = outcome ? node.thenStatement : node.elseStatement;
      const inner = taken ? this.follow(taken, caught) : nothing;
      const needsScope = taken !== undefined && ts.isBlock(taken) && this.wouldCapture(taken);
      const steps: readonly Step[] = needsScope ? [{ kind: "block", steps: inner.steps }] : inner.steps;
      const isGuardPassed = caught.some((one) => this.tests.verdictOf(node.expression, one).matches.length > 0);
      return { steps, rest: inner.rest, isWhole: false, isGuardPassed };
    }
    // A call in the condition may be hoisted, and that rewrite needs the statement whole.
    const mayBeRewritten = !this.tests.isPlainTest(node.expression) && hasOwn(node.expression, ts.isCallExpression);
    if (mayBeRewritten || (outcome !== undefined && !isExhaustive)) return this.asItIs(node, caught);

    const then = yes.length > 0 ? this.follow(node.thenStatement, yes) : EXHAUSTED;
    const needsNoCheck = !node.elseStatement && then.rest.length > 0 && staysOnlyForName;
    let otherwise = needsNoCheck ? nothing : EXHAUSTED;
    if (no.length > 0) otherwise = node.elseStatement ? this.follow(node.elseStatement, no) : nothing;
    const rest = unique([...then.rest, ...otherwise.rest]);
    if (then.isWhole && otherwise.isWhole) return { steps: [{ kind: "code", node, caught }], rest, isWhole: true };
    const isIdle = then.steps.length + otherwise.steps.length === 0 && this.tests.isPlainTest(node.expression);
    if (isIdle) return { steps: [], rest, isWhole: false };
    const needsNoElse = !node.elseStatement && then.rest.length === 0;
    const step: Step = { kind: "if", node, caught, then: then.steps, otherwise: needsNoElse ? [] : otherwise.steps };
    return { steps: needsNoElse ? [step, ...otherwise.steps] : [step], rest, isWhole: false };
  }

  private cases(node: ts.SwitchStatement, caught: readonly Caught[]): Followed {
    const { clauses } = node.caseBlock;
    const entering = new Map<ts.Node, Caught[]>();
    let unmatched = caught;
    for (const clause of clauses.filter(ts.isCaseClause)) {
      const outcomes = unmatched.map((one) => this.tests.ofLabel(node.expression, clause.expression, one).outcome);
      entering.set(
        clause,
        unmatched.filter((_, index) => outcomes[index] !== false),
      );
      unmatched = unmatched.filter((_, index) => outcomes[index] !== true);
    }
    const isAnswered = [...entering.values()].some((some) => some.length < caught.length) || unmatched.length === 0;
    const labels = clauses.filter(ts.isCaseClause).map(({ expression }) => expression);
    const hasCall = (one: ts.Expression): boolean => !this.tests.isPlainTest(one) && hasOwn(one, ts.isCallExpression);
    if (!isAnswered || [node.expression, ...labels].some(hasCall)) return this.asItIs(node, caught);

    const kept: Clause[] = [];
    const rest = clauses.some(ts.isDefaultClause) ? [] : [...unmatched];
    let falling: readonly Caught[] = [];
    for (const clause of clauses) {
      const arriving = unique([...falling, ...(entering.get(clause) ?? unmatched)]);
      if (arriving.length === 0) continue;
      const inner = this.list(clause.statements, arriving);
      const label = ts.isCaseClause(clause) ? clause.expression : undefined;
      kept.push({ label, steps: inner.steps });
      falling = inner.rest;
      if (clause.statements.flatMap(jumpsOutOf).some(ts.isBreakStatement)) rest.push(...arriving);
    }
    // The compiler narrows by tag only in a union, so a single class would not become `never`.
    const narrowsToNever = node.expression.kind === ts.SyntaxKind.TrueKeyword || caught.length > 1;
    if (unmatched.length === 0 && narrowsToNever && falling.length === 0 && kept.every(({ label }) => label))
      kept.push({ label: undefined, steps: EXHAUSTED.steps });
    const steps: Step[] = kept.length > 0 ? [{ kind: "switch", node, clauses: kept }] : [];
    return { steps, rest: unique([...rest, ...falling]), isWhole: false };
  }

  /**
   * A test with the same value for all errors is dropped, unless it stays as the last of an exhaustive chain of tests.
   */
  private answer(condition: ts.Expression, caught: readonly Caught[]): Answer {
    const verdicts = caught.map((one) => this.tests.verdictOf(condition, one));
    const yes = caught.filter((_, index) => verdicts[index]?.outcome !== false);
    const no = caught.filter((_, index) => verdicts[index]?.outcome !== true);
    if (yes.length > 0 && no.length > 0) return { yes, no };
    const matches = verdicts.flatMap((one) => one.matches);
    const isDoubted =
      matches.some((match) => match !== "Error") && this.all.some((one) => one.kind === "instance" && one.isDoubtful);
    const keepsName = matches.length > 0 && this.holdsLastUseOfName(condition);
    const narrows = this.tests.isPlainTest(condition) && verdicts.every((one) => one.matches.length > 0);
    const isInExhaustiveChain = narrows && this.tellsApart(matches);
    const stays = isDoubted || keepsName || isInExhaustiveChain;
    const staysOnlyForName = keepsName && !isDoubted && !isInExhaustiveChain;
    return { yes, no, outcome: yes.length > 0, isDroppable: !stays, isExhaustive: stays && narrows, staysOnlyForName };
  }

  /** Whether the test singles out some of the call's errors, as opposed to testing for a base class of them all. */
  private tellsApart(matches: Verdict["matches"]): boolean {
    const isCommon = (match: Verdict["matches"][number]): boolean =>
      match === "Error" ||
      this.all.length === 1 ||
      this.all.every((one) => one.kind === "instance" && ancestryOf(this.catalog, one.id).classes.includes(match));
    return !matches.some(isCommon);
  }

  private holdsLastUseOfName(condition: ts.Expression): boolean {
    return findAll(condition, ts.isIdentifier).some((name) => isNeededOnlyByHandlers(this.catalog, this.handler, name));
  }

  /**
   * Whether the block needs its braces, because its declarations would otherwise shadow a name in the code around it.
   */
  private wouldCapture(block: ts.Block): boolean {
    const leaves = !canComplete(this.catalog, block.statements);
    const isBeside = (mention: ts.Node): boolean => (mention.pos >= block.end ? !leaves : mention.end <= block.pos);
    const isInOtherArm = (mention: ts.Node): boolean => {
      const arm = ts.findAncestor(mention, ts.isBlock);
      return arm !== undefined && !isWithin(block, arm) && namesDeclaredBy(arm.statements).includes(mention.getText());
    };
    return namesDeclaredBy(block.statements)
      .flatMap((name) => this.catalog.mentions(name, this.handler.scope))
      .some((mention) => isBeside(mention) && !isInOtherArm(mention));
  }
}
