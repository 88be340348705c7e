import { hasCommentOutside } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import {
  isInlineFunction,
  isPrimitiveLiteral,
  isShortCircuit,
  isTransparent,
  skipParentheses,
} from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { ABSENT, ARRAY, FOREIGN, UNCHECKED } from "../catalog/kinds.js";
import { isVoid } from "../catalog/types.js";
import type { LoadOrder } from "../flow/load-order.js";
import { asValue, operandsOfTarget, type Step, stepsOfPure } from "./evaluation-order.js";
import type { Stability } from "./stability.js";
import type { Values } from "./values.js";

export interface Facts {
  readonly catalog: Catalog;
  readonly stability: Stability;
  readonly values: Values;
  readonly loadOrder: LoadOrder;
}

/**
 * An expression that originally ran before the hoisted one, and so gets its own statement in front to keep the order.
 */
export interface Temporary {
  readonly node: ts.Expression;
  /**
   * What the statement saves: the expression's value, the old value of an assignment's target, a copy of a spread
   * operand, the text of a template part, a bound method, or nothing.
   */
  readonly keeps: "value" | "target" | "copy" | "text" | "method" | "nothing";
}

/** Collects in `found` the temporaries that are needed to hoist `moved` in front of the operands that precede it. */
export class Temporaries {
  readonly found: Temporary[] = [];
  private readonly stable = new Map<ts.Expression, boolean>();

  constructor(
    private readonly facts: Facts,
    private readonly moved: ts.Expression,
  ) {}

  /** Keeps the step in order with `moved`, adding a temporary if it needs one. Returns false if that is impossible. */
  settle(step: Step): boolean {
    const { catalog, stability } = this.facts;
    const { node, use } = step;
    if (use === "dropped")
      return !hasCommentOutside(node.parent, node, node.parent.getChildAt(2)) && this.keep(node, "nothing");
    if (use === "spread") return this.settleSpread(node);
    if (!this.isHarmless(step)) return ts.isTemplateSpan(node.parent) && this.keep(node, "text");
    if (use === "receiver" && !this.isTrusted(node)) return false;
    if (this.isStable(node, use === "callee")) return true;
    if (use === "updated")
      return (
        !hasCommentOutside(node.parent, node.parent.getChildAt(2)) &&
        this.settleTarget(node) &&
        this.keep(node, "target")
      );
    const inner = skipParentheses(node);
    if (ts.isPropertyAccessExpression(inner) && !ts.isOptionalChain(inner) && this.isTrusted(inner.expression)) {
      const isFixed = use === "callee" ? this.isFixedMethod(inner) : stability.isStableProperty(inner, this.moved);
      if (isFixed) return this.settle({ node: inner.expression, use: "receiver" });
    }
    if (use === "callee") return false;
    const parts = stepsOfPure(this.facts, inner);
    if (parts?.every((part) => part.use !== "spread" && this.isHarmless(part)))
      return parts.every((part) => this.settle(part));
    const fitsConstant = !isVoid(catalog.typeOf(node)) && !takesTypeFromPlace(catalog, inner);
    return fitsConstant && !ts.isShorthandPropertyAssignment(node.parent) && this.keep(node, "value");
  }

  /** Makes an assignment's target safe to write twice, as `a.b += c` needs when it becomes `a.b = old + c`. */
  settleTarget(target: ts.Expression): boolean {
    if (ts.isElementAccessExpression(target) && !this.facts.values.isScalar(target.argumentExpression)) return false;
    return (
      !isTransparent(target) && !hasCommentOutside(target) && operandsOfTarget(target).every((one) => this.name(one))
    );
  }

  /** Makes the expression safe to write twice, by saving it in a temporary unless it is repeatable. */
  name(node: ts.Expression): boolean {
    return this.isRepeatable(node) || this.keep(node, "value");
  }

  /**
   * Whether evaluating it twice is the same as once. A property may be a getter, so only an enum's member qualifies.
   */
  isRepeatable(node: ts.Expression): boolean {
    if (ts.isPropertyAccessExpression(node)) return this.facts.catalog.declarationsAt(node.name).some(ts.isEnumMember);
    return node.getChildCount() === 0 && this.isStable(node);
  }

  /** Saves a method in a temporary, bound to its object. */
  bind(method: ts.Expression): boolean {
    if (!ts.isPropertyAccessExpression(method) || method.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
    return (
      this.isTrusted(method) &&
      !hasCommentOutside(method) &&
      this.name(method.expression) &&
      this.keep(method, "method")
    );
  }

  isFixedMethod(method: ts.PropertyAccessExpression): boolean {
    const { stability } = this.facts;
    return stability.isStableProperty(method, this.moved) || stability.isStableCallee(method, this.moved);
  }

  private keep(node: ts.Expression, keeps: Temporary["keeps"]): true {
    this.found.push({ node: skipParentheses(node), keeps });
    return true;
  }

  private settleSpread(node: ts.Expression): boolean {
    const { catalog, stability, values } = this.facts;
    const isObject = ts.isSpreadAssignment(node.parent);
    const runsNoCode = isObject ? !(values.kindsOf(node) & UNCHECKED) : values.kindsOf(node) === ARRAY;
    if (runsNoCode && stability.hasStableProperties(node, this.moved)) return this.settle(asValue(node));
    // The copy of a tuple would be an array, which fits no parameter list.
    return !catalog.checker(node).isTupleType(catalog.typeOf(node)) && this.keep(node, "copy");
  }

  /**
   * Cached, because `settle` asks about `a + b + c`, then about `a + b`, and so on, which would take quadratic time.
   */
  private isStable(node: ts.Expression, isCallee = false): boolean {
    if (isCallee) return this.provesStable(node, true);
    const isStable = this.stable.get(node) ?? this.provesStable(node, false);
    this.stable.set(node, isStable);
    return isStable;
  }

  private provesStable(node: ts.Expression, isCallee: boolean): boolean {
    const { stability } = this.facts;
    const areStable = (...nodes: ts.Expression[]): boolean => nodes.every((one) => this.isStable(one));
    if (isTransparent(node)) return this.isStable(node.expression, isCallee);
    if (isPrimitiveLiteral(node) || isInlineFunction(node)) return true;
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) return true;
    if (ts.isIdentifier(node))
      return stability.isStableVariable(node, this.moved) && (isCallee || !this.mayBeUninitialised(node));
    if (ts.isPropertyAccessExpression(node)) {
      const { expression: object } = node;
      return this.isTrusted(object) && this.isStable(object, isCallee) && stability.isStableProperty(node, this.moved);
    }
    if (ts.isConditionalExpression(node)) return areStable(node.condition, node.whenTrue, node.whenFalse);
    if (isShortCircuit(node)) return areStable(node.left, node.right);
    const isIdle = (step: Step): boolean => step.use !== "spread" && this.isHarmless(step) && areStable(step.node);
    return stepsOfPure(this.facts, node)?.every(isIdle) ?? false;
  }

  private mayBeUninitialised(name: ts.Identifier): boolean {
    const { catalog, loadOrder } = this.facts;
    const isOwnVariable = (one: ts.Node): boolean => ts.isVariableDeclaration(one) && catalog.fileOf(one) !== undefined;
    return catalog.declarationsAt(name).some(isOwnVariable) && !loadOrder.isInitialised(name);
  }

  private isHarmless({ node, use }: Step): boolean {
    return use !== "stringified" || this.facts.values.isScalar(node);
  }

  /**
   * Whether the receiver's type can be relied on. After a cast, `!`, index or `any`, reading a property may throw or
   * run code.
   */
  private isTrusted(receiver: ts.Expression): boolean {
    const node = skipParentheses(receiver);
    const kinds = this.facts.values.kindsOf(node);
    const isUnchecked = kinds & UNCHECKED && kinds & (ABSENT | FOREIGN);
    return !isUnchecked && !isTransparent(node) && !ts.isElementAccessExpression(node);
  }
}

/**
 * Whether the type arguments are inferred from the context. `new Set()` is a `Set<string>` where one is expected, but
 * would be a `Set<unknown>` in a temporary.
 */
function takesTypeFromPlace(catalog: Catalog, node: ts.Expression): boolean {
  if (!ts.isCallOrNewExpression(node) || node.typeArguments || node.arguments?.length) return false;
  const checker = catalog.checker(node);
  const callee = catalog.typeOf(node.expression);
  const signatures = ts.isNewExpression(node) ? callee.getConstructSignatures() : callee.getCallSignatures();
  return signatures.some(({ typeParameters }) => typeParameters?.length) && !!checker.getContextualType(node);
}
