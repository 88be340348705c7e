import { namedDeclarationOf, isFixed } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { absentLiteral, isAsync, isBinary, isNegation, isWritten, skipTransparent } from "../../../compiler/nodes.js";
import { negated } from "../../../shared/collections.js";
import { calleeOf } from "../../catalog/callees.js";
import type { Catalog } from "../../catalog/catalog.js";
import { ancestryOf, type ClassId, classIdAt, constantFieldOf, mayRedefineInstanceOf } from "./error-classes.js";

/** What is known of a value that reaches a handler. */
export type Caught =
  /**
   * Made by `new` of exactly this class. It `isDoubtful` if its prototype may be wrong, so that `instanceof` may fail.
   */
  | { readonly kind: "instance"; readonly id: ClassId; readonly isDoubtful: boolean }
  /** Any value, except an instance of a class for which `excludes` is true. */
  | { readonly kind: "other"; readonly excludes: (id: ClassId) => boolean };

export const ANYTHING: Caught = { kind: "other", excludes: () => false };

/** The value of a condition for one caught value. */
export interface Verdict {
  /** Undefined if it is known only at run time. If it is known here, evaluating the condition has no side effects. */
  readonly outcome: boolean | undefined;
  /** What the value was found to be: a class, or the word `"tag"` for the value of a field. */
  readonly matches: readonly ClassId[];
}

const UNKNOWN: Verdict = { outcome: undefined, matches: [] };
const MAX_GUARD_DEPTH = 3;
const { AmpersandAmpersandToken: AND, BarBarToken: OR, InstanceOfKeyword } = ts.SyntaxKind;

/** Evaluates a handler's conditions for a caught value: `instanceof`, a constant field, `typeof`, a type guard. */
export class ErrorTests {
  constructor(
    private readonly catalog: Catalog,
    /** Where the caught value is read. */
    private readonly uses: readonly ts.Node[],
    private readonly depth = 0,
  ) {}

  verdictOf(condition: ts.Expression, caught: Caught): Verdict {
    const node = skipTransparent(condition);
    if (isNegation(node)) {
      const verdict = this.verdictOf(node.operand, caught);
      return { ...verdict, outcome: negated(verdict.outcome) };
    }
    if (isBinary(node, AND, OR)) {
      const left = this.verdictOf(node.left, caught);
      if (left.outcome !== isBinary(node, AND)) return left;
      const right = this.verdictOf(node.right, caught);
      return { outcome: right.outcome, matches: [...left.matches, ...right.matches] };
    }
    if (isBinary(node, InstanceOfKeyword)) return this.isCaught(node.left) ? this.ofClass(node.right, caught) : UNKNOWN;
    if (ts.isCallExpression(node)) return this.ofGuard(node, caught);
    if (this.isCaught(node)) return caught.kind === "instance" ? { outcome: true, matches: [] } : UNKNOWN;
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : "";
    if (!ts.isBinaryExpression(node) || !/^[!=]==?$/.test(operator)) return UNKNOWN;
    const verdict = this.ofEquality(node.left, node.right, caught);
    return operator.startsWith("!") ? { ...verdict, outcome: negated(verdict.outcome) } : verdict;
  }

  /** Whether a `switch` over `subject` enters the clause with this label. */
  ofLabel(subject: ts.Expression, label: ts.Expression, caught: Caught): Verdict {
    if (subject.kind !== ts.SyntaxKind.TrueKeyword) return this.ofEquality(subject, label, caught);
    // `case error:` is truthy, but is not `true`.
    return this.isPlainTest(label) ? this.verdictOf(label, caught) : UNKNOWN;
  }

  /** Whether the condition only tests the caught value, so that the compiler narrows it on both branches. */
  isPlainTest(condition: ts.Expression): boolean {
    const node = skipTransparent(condition);
    if (isNegation(node)) return this.isPlainTest(node.operand);
    if (isBinary(node, OR)) return this.isPlainTest(node.left) && this.isPlainTest(node.right);
    if (isBinary(node, InstanceOfKeyword)) return this.isCaught(node.left);
    if (ts.isCallExpression(node)) return this.guardCalledBy(node)?.isPredicate ?? false;
    const isComparison = ts.isBinaryExpression(node) && /^[!=]==$/.test(node.operatorToken.getText());
    return isComparison && this.fieldReadBy(node.left) !== undefined && ts.isStringLiteralLike(node.right);
  }

  private isCaught(node: ts.Expression): boolean {
    return this.uses.includes(skipTransparent(node));
  }

  private fieldReadBy(expression: ts.Expression): string | undefined {
    const node = skipTransparent(expression);
    return ts.isPropertyAccessExpression(node) && this.isCaught(node.expression) ? node.name.text : undefined;
  }

  private ofClass(name: ts.Expression, caught: Caught): Verdict {
    const { catalog } = this;
    const tested = classIdAt(catalog, name);
    if (tested === undefined || mayRedefineInstanceOf(catalog, tested)) return UNKNOWN;
    if (caught.kind === "other") return caught.excludes(tested) ? { outcome: false, matches: [] } : UNKNOWN;
    const { classes, isComplete, isCertain } = ancestryOf(catalog, caught.id);
    if (!classes.includes(tested)) return isComplete ? { outcome: false, matches: [] } : UNKNOWN;
    const holds = isCertain || caught.isDoubtful || tested === "Error";
    return holds ? { outcome: true, matches: [tested] } : UNKNOWN;
  }

  private ofEquality(left: ts.Expression, right: ts.Expression, caught: Caught): Verdict {
    if (caught.kind === "other") return UNKNOWN;
    if (this.isCaught(left) && absentLiteral(right)) return { outcome: false, matches: [] };
    if (!ts.isStringLiteralLike(right)) return UNKNOWN;
    if (ts.isTypeOfExpression(left) && this.isCaught(left.expression))
      return { outcome: right.text === "object", matches: [] };
    const field = this.fieldReadBy(left);
    const value = field === undefined ? undefined : constantFieldOf(this.catalog, caught.id, field);
    if (value === undefined) return UNKNOWN;
    return value === right.text ? { outcome: true, matches: ["tag"] } : { outcome: false, matches: [] };
  }

  private ofGuard(call: ts.CallExpression, caught: Caught): Verdict {
    const guard = this.guardCalledBy(call);
    if (!guard) return UNKNOWN;
    const verdict = new ErrorTests(this.catalog, guard.uses, this.depth + 1).verdictOf(guard.test, caught);
    // Only a type predicate narrows the error for the code that follows.
    return guard.isPredicate || verdict.matches.length === 0 ? verdict : UNKNOWN;
  }

  /**
   * For `isNotFound(error)`, the test that it performs, if it is a project function with one parameter and one
   * expression.
   */
  private guardCalledBy(
    call: ts.CallExpression,
  ): { test: ts.Expression; uses: readonly ts.Node[]; isPredicate: boolean } | undefined {
    const [argument, other] = call.arguments;
    const isOnCaught = argument !== undefined && !other && this.isCaught(argument) && ts.isIdentifier(call.expression);
    const callee = isOnCaught && this.depth < MAX_GUARD_DEPTH ? calleeOf(this.catalog, call) : undefined;
    const named = callee && namedDeclarationOf(callee);
    if (!callee || !named || !isFixed(named) || isAsync(callee) || callee.asteriskToken) return undefined;
    const [parameter, second] = callee.parameters;
    if (!parameter || second || parameter.initializer || parameter.dotDotDotToken) return undefined;
    const [only, next] = ts.isBlock(callee.body) ? callee.body.statements : [];
    const returned = only && !next && ts.isReturnStatement(only) ? only.expression : undefined;
    const test = ts.isBlock(callee.body) ? returned : callee.body;
    const uses = this.catalog.usesOf(parameter);
    const isPredicate = callee.type !== undefined && ts.isTypePredicateNode(callee.type);
    return test && !uses.some(isWritten) ? { test, uses, isPredicate } : undefined;
  }
}
