import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  absentLiteral,
  type FunctionNode,
  isAsync,
  isConstant,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isTransparent,
  skipTransparent,
} from "../../compiler/nodes.js";
import { builtInCalledBy, builtInName } from "../catalog/built-ins.js";
import { classNamedBy } from "../catalog/callees.js";
import {
  ABSENT,
  ANYTHING,
  ARRAY,
  BIGINT,
  BOOLEAN,
  FOREIGN,
  isOnly,
  type Kinds,
  MAYBE_FALSY,
  NUMBER,
  OBJECT,
  PROMISE,
  SCALAR,
  STRING,
  UNCHECKED,
  UNDEFINED,
  unionOf,
  WRAPPER,
} from "../catalog/kinds.js";
import { isPrimitive, isUntyped, mayBeAwaitable } from "../catalog/types.js";
import { mayReturnNothing } from "../flow/completion.js";
import { declaredKindsOf } from "../flow/declared-kinds.js";
import { MAKES_CASE, performs } from "../flow/library.js";
import type { LoadOrder } from "../flow/load-order.js";
import type { Survey } from "../flow/survey.js";
import type { CallGraph } from "./call-graph.js";
import { KINDS_BY_SYNTAX, kindsOfArithmetic, kindsOfBinary } from "./operators.js";
import { valuesOfField } from "./fields.js";
import { UncheckedValues } from "./unchecked.js";
import { Variables } from "./variables.js";
import { wrappedSourcesOf, wrapperBehind } from "./wrapped-sources.js";

const MAX_DEPTH = 60;
const OTHER_WRAPPER_MAKERS = /^(Some|None|from|try)$/;

/**
 * The kind that a receiver must have for the table of built-ins to apply, by the part before the `#` in `String#trim`.
 */
const RECEIVERS: Readonly<Record<string, Kinds>> = { String: STRING, Number: NUMBER, Array: ARRAY, Promise: PROMISE };

/**
 * Works out which kinds of value an expression can give, from the code that produces it and not from its declared type.
 * Syntax that is not handled here may give anything. Only `--trust-types` lets declared types narrow the answer.
 */
export class Values {
  /** The same analysis without `--trust-types`. It is `this` if the flag is off. */
  readonly proven: Values;
  /**
   * The answers that relied on `--trust-types`: values assumed to be present or truthy, and code assumed not to throw.
   */
  readonly beliefs = { present: new Set<ts.Expression>(), quiet: new Set<ts.Node>() };
  private readonly variables: Variables;
  private readonly unchecked: UncheckedValues;
  private readonly known = { now: new Map<ts.Node, Kinds>(), settled: new Map<ts.Node, Kinds>() };
  private depth = 0;

  constructor(
    private readonly catalog: Survey,
    private readonly calls: CallGraph,
    loadOrder: LoadOrder,
    /** Picks the places at which declared types are believed. */
    private readonly trustsTypesAt?: (place: ts.Node) => boolean,
  ) {
    this.proven = trustsTypesAt ? new Values(catalog, calls, loadOrder) : this;
    this.variables = new Variables(catalog, calls, loadOrder, (node) => this.kindsOf(node));
    this.unchecked = new UncheckedValues(catalog, calls);
  }

  /** Whether the expression is neither null nor undefined, nor a promise of them. */
  isPresent(expression: ts.Expression): boolean {
    const isPresent = (this.settledKindsOf(expression) & ABSENT) === 0;
    if (isPresent && this.proven !== this && !this.proven.isPresent(expression)) this.beliefs.present.add(expression);
    return isPresent;
  }

  /** Whether the value may be `0`, `""` or `false` although its type says otherwise, because it is unchecked. */
  mayHideFalsyValue(expression: ts.Expression): boolean {
    const kinds = this.settledKindsOf(expression);
    if ((kinds & MAYBE_FALSY & ~ABSENT) !== 0) return (kinds & UNCHECKED) !== 0 || this.unchecked.has(expression);
    if (this.proven !== this && this.proven.mayHideFalsyValue(expression)) this.beliefs.present.add(expression);
    return false;
  }

  /**
   * Whether converting the value to a string or a number runs no code and cannot throw. A declared type of string,
   * number or boolean is enough, since a wrong one is assumed to hide plain data. Evidence from the code overrides the
   * type.
   */
  isScalar(node: ts.Expression): boolean {
    const kinds = this.kindsOf(node);
    if (isOnly(kinds, SCALAR)) return true;
    const mayHideConversion = (kinds & UNCHECKED) !== 0 && this.catalog.hiddenRuns.conversionsNear(node).length > 0;
    return (kinds & SCALAR) !== 0 && !mayHideConversion && isPrimitive(this.catalog.typeOf(node));
  }

  /** Whether the value is sure to be a real promise. A stub that is typed as a promise may return a plain value. */
  isPromise(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    const isOfPlatform =
      ts.isCallExpression(node) && !ts.isOptionalChain(node) && builtInCalledBy(this.catalog, node)?.rejects;
    return !!isOfPlatform || isOnly(this.kindsOf(node), PROMISE);
  }

  kindsOf(expression: ts.Expression): Kinds {
    return this.remember(this.known.now, expression, () => this.believe(expression, this.evaluate(expression)));
  }

  /** The kinds of the value that a pattern destructures, when no expression names that value, as in a parameter. */
  kindsOfPattern(pattern: ts.BindingPattern): Kinds {
    return this.believe(pattern, ANYTHING);
  }

  /** What awaiting the expression may give. */
  settledKindsOf(expression: ts.Expression): Kinds {
    return this.remember(this.known.settled, expression, () => this.believe(expression, this.settle(expression), true));
  }

  /** Whether the receiver of a built-in method is sure to be that built-in, such as a real array for `Array#map`. */
  hasProvenReceiver(call: ts.CallExpression): boolean {
    const [className = "", method] = builtInName(this.catalog, call.expression)?.split("#") ?? [];
    if (method === undefined || !isMethodCall(call)) return true;
    const { expression: receiver } = call.expression;
    if (Object.hasOwn(RECEIVERS, className)) return isOnly(this.kindsOf(receiver), RECEIVERS[className] ?? 0);
    if (this.trustsTypesAt?.(receiver) && this.kindsOf(receiver) === OBJECT)
      return (
        this.catalog
          .typeOf(receiver)
          .getSymbol()
          ?.name.replace(/^Readonly/, "") === className
      );
    const made =
      this.kindsOf(receiver) === OBJECT ? skipTransparent(this.initializerOf(receiver) ?? receiver) : receiver;
    if (ts.isRegularExpressionLiteral(made)) return className === "RegExp";
    return ts.isNewExpression(made) && builtInName(this.catalog, made.expression) === className;
  }

  private initializerOf(name: ts.Expression): ts.Expression | undefined {
    const [variable] = ts.isIdentifier(name) ? this.catalog.declarationsAt(name) : [];
    return variable && ts.isVariableDeclaration(variable) && isConstant(variable) ? variable.initializer : undefined;
  }

  private settle(expression: ts.Expression): Kinds {
    const kinds = this.kindsOf(expression);
    if (!(kinds & (PROMISE | FOREIGN))) return kinds;
    const node = skipTransparent(expression);
    const bodies = ts.isCallExpression(node) && !ts.isOptionalChain(node) ? this.calls.bodiesOf(node) : undefined;
    if (bodies) return unionOf(bodies, (body) => this.returnedBy(body, true)) | (kinds & UNCHECKED);
    if (ts.isCallExpression(node) && builtInName(this.catalog, node.expression) === "Promise.resolve")
      return node.arguments[0] ? this.settledKindsOf(node.arguments[0]) : UNDEFINED;
    if (ts.isCallExpression(node) && builtInName(this.catalog, node.expression) === "Promise.all") return ARRAY;
    const mayWait = kinds === PROMISE || mayBeAwaitable(this.catalog, expression);
    return mayWait ? ANYTHING | (kinds & UNCHECKED) : kinds;
  }

  /** Under `--trust-types`, narrows `kinds` by the declared type. If the two contradict each other, `kinds` wins. */
  private believe(node: ts.Node, kinds: Kinds, isAwaited = false): Kinds {
    if (!(kinds & (FOREIGN | BIGINT)) || !this.trustsTypesAt?.(node)) return kinds;
    const type = this.catalog.typeOf(node);
    const given = isAwaited ? (this.catalog.checker(node).getAwaitedType(type) ?? type) : type;
    const declared = declaredKindsOf(this.catalog, node, given);
    return declared === ANYTHING ? kinds : kinds & declared || kinds;
  }

  /** Caches an answer. A cycle, or a chain too deep to follow, gives `ANYTHING`. */
  private remember(known: Map<ts.Node, Kinds>, node: ts.Node, compute: () => Kinds): Kinds {
    if (!known.has(node) && this.depth < MAX_DEPTH) {
      known.set(node, ANYTHING);
      this.depth++;
      known.set(node, compute());
      this.depth--;
    }
    return known.get(node) ?? ANYTHING;
  }

  private evaluate(node: ts.Expression): Kinds {
    const plain = KINDS_BY_SYNTAX.get(node.kind) ?? (absentLiteral(node) === "undefined" ? UNDEFINED : undefined);
    if (plain !== undefined) return ts.isObjectLiteralExpression(node) && hasThen(node) ? FOREIGN : plain;
    if (isTransparent(node)) {
      const isCast = ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type);
      return this.kindsOf(node.expression) | (isCast ? UNCHECKED : 0);
    }
    if (ts.isConditionalExpression(node)) return this.kindsOf(node.whenTrue) | this.kindsOf(node.whenFalse);
    if (ts.isBinaryExpression(node)) return kindsOfBinary(node, (operand) => this.kindsOf(operand));
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) return BOOLEAN;
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
      return kindsOfArithmetic(this.kindsOf(node.operand));
    if (ts.isAwaitExpression(node)) return this.settledKindsOf(node.expression);
    if (ts.isNewExpression(node)) return builtInCalledBy(this.catalog, node)?.gives ?? this.ofInstance(node);
    const kinds = this.ofReference(node);
    return kinds === ANYTHING && isUntyped(this.catalog.typeOf(node)) ? ANYTHING | UNCHECKED : kinds;
  }

  private ofInstance(node: ts.NewExpression): Kinds {
    const isOwn = classNamedBy(this.catalog, node.expression) !== undefined;
    return isOwn && !this.catalog.typeOf(node).getProperty("then") ? OBJECT : FOREIGN;
  }

  private ofReference(node: ts.Expression): Kinds {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.ofThis(node);
    if (ts.isIdentifier(node)) return this.isWrapperMaker(node) ? WRAPPER : this.variables.kindsAt(node);
    const wrapper = wrapperBehind(this.catalog, node);
    if (wrapper && this.wrapsUnchecked(wrapper)) return ANYTHING | UNCHECKED;
    const ifSkipped = ts.isOptionalChain(node) ? UNDEFINED : 0;
    if (ts.isCallExpression(node)) return this.ofCall(node) | ifSkipped;
    if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return ANYTHING;
    const objectKinds = this.kindsOf(node.expression);
    if (ts.isPropertyAccessExpression(node)) {
      if (node.name.text === "length" && isOnly(objectKinds, STRING | ARRAY | ABSENT)) return NUMBER | ifSkipped;
      if (objectKinds === OBJECT && this.catalog.declarationsAt(node.name).some(ts.isEnumMember))
        return STRING | NUMBER;
      const fieldValues = objectKinds === OBJECT ? valuesOfField(this.catalog, node) : undefined;
      if (fieldValues) return unionOf(fieldValues, (value) => this.kindsOf(value));
    }
    return ANYTHING | (objectKinds & UNCHECKED);
  }

  private ofThis(node: ts.Node): Kinds {
    const member = ts.findAncestor(
      node,
      (up) => ts.isClassElement(up) || (isFunctionNode(up) && !ts.isArrowFunction(up)),
    );
    if (!member || isInlineFunction(member) || ts.isFunctionDeclaration(member)) return ANYTHING;
    // If every use of a method is a known call on an object, its `this` cannot be undefined.
    const mayBeDetached = ts.isMethodDeclaration(member) && !(isFunctionNode(member) && this.calls.callsOf(member));
    return mayBeDetached ? ANYTHING : OBJECT;
  }

  private ofCall(call: ts.CallExpression): Kinds {
    if (this.isWrapperMaker(call.expression)) return WRAPPER;
    const builtIn = builtInCalledBy(this.catalog, call);
    if (builtIn && builtIn.gives !== ANYTHING && this.hasProvenReceiver(call)) return builtIn.gives;
    const receiver = isMethodCall(call) ? this.kindsOf(call.expression.expression) : 0;
    // A wrongly typed receiver lacks the method or is an array, so `text.slice(1)` gives a value or throws.
    const isOfString =
      builtIn && builtIn.gives !== ANYTHING && builtInName(this.catalog, call.expression)?.startsWith("String#");
    if (isOfString && !(receiver & UNCHECKED)) return builtIn.gives | ARRAY;
    const bodies = builtIn || receiver & UNCHECKED ? undefined : this.calls.bodiesOf(call);
    return bodies ? unionOf(bodies, (body) => this.returnedBy(body, false)) : ANYTHING | (receiver & UNCHECKED);
  }

  /** Whether the value inside this Option or Result came through `any` or a cast. */
  private wrapsUnchecked(wrapper: ts.Expression): boolean {
    // The loop also visits what is added to the set on the way.
    const sources = new Set([wrapper]);
    for (const source of sources) {
      if (sources.size > MAX_DEPTH || this.settledKindsOf(source) & UNCHECKED) return true;
      for (const one of wrappedSourcesOf(this.catalog, source)) sources.add(one);
    }
    return false;
  }

  private returnedBy(node: FunctionNode, isAwaited: boolean): Kinds {
    if (node.asteriskToken) return OBJECT;
    if (isAsync(node) && !isAwaited) return PROMISE;
    const given = unionOf(returnedExpressions(node), (one) =>
      isAwaited ? this.settledKindsOf(one) : this.kindsOf(one),
    );
    return given | (mayReturnNothing(this.catalog, node) ? UNDEFINED : 0);
  }

  private isWrapperMaker(node: ts.Expression): boolean {
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (performs(this.catalog, node, MAKES_CASE)) return true;
    return (
      ts.isIdentifier(name) &&
      OTHER_WRAPPER_MAKERS.test(name.text) &&
      this.catalog.declarationsAt(name).some((one) => this.catalog.isCore(one) && !ts.isMethodDeclaration(one))
    );
  }
}

function hasThen({ properties }: ts.ObjectLiteralExpression): boolean {
  return properties.some(({ name }) => name?.getText() === "then");
}
