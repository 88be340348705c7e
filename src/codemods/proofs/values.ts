import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  absentLiteral,
  type FunctionNode,
  isAssignment,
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
  FORGED,
  isOnly,
  type Kinds,
  MAYBE_FALSY,
  NULL,
  NUMBER,
  OBJECT,
  PROMISE,
  SCALAR,
  STRING,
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
import { UncheckedValues } from "./unchecked.js";
import { Variables } from "./variables.js";
import { wrappedSourcesOf, wrapperBehind } from "./wrapped-sources.js";

const MAX_DEPTH = 60;
const OTHER_WRAPPER_MAKERS = /^(Some|None|from|try)$/;

const BY_SYNTAX = new Map<ts.SyntaxKind, Kinds>([
  [ts.SyntaxKind.StringLiteral, STRING],
  [ts.SyntaxKind.NoSubstitutionTemplateLiteral, STRING],
  [ts.SyntaxKind.TemplateExpression, STRING],
  [ts.SyntaxKind.TypeOfExpression, STRING],
  [ts.SyntaxKind.NumericLiteral, NUMBER],
  [ts.SyntaxKind.BigIntLiteral, BIGINT],
  [ts.SyntaxKind.TrueKeyword, BOOLEAN],
  [ts.SyntaxKind.FalseKeyword, BOOLEAN],
  [ts.SyntaxKind.DeleteExpression, BOOLEAN],
  [ts.SyntaxKind.NullKeyword, NULL],
  [ts.SyntaxKind.VoidExpression, UNDEFINED],
  [ts.SyntaxKind.ArrayLiteralExpression, ARRAY],
  [ts.SyntaxKind.ObjectLiteralExpression, OBJECT],
  [ts.SyntaxKind.RegularExpressionLiteral, OBJECT],
  [ts.SyntaxKind.ArrowFunction, OBJECT],
  [ts.SyntaxKind.FunctionExpression, OBJECT],
  [ts.SyntaxKind.ClassExpression, OBJECT],
]);

/** The receivers for which the table of built-ins holds, by the owner in a method's name. */
const RECEIVERS: Readonly<Record<string, Kinds>> = { String: STRING, Number: NUMBER, Array: ARRAY, Promise: PROMISE };

/**
 * Answers "is this value there?" from the code that makes the value, and never from its declared type.
 * Any form that is not listed here may give anything. Only under `--trust-types` does the type narrow that down.
 */
export class Values {
  /** The answers that rest on the code alone. */
  readonly proven: Values;
  /** Where an answer rested on a type: values taken to be there or to be truthy, and code taken not to throw. */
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

  /** Whether it may be `0`, `""` or `false` without its type's saying so. */
  mayHideFalsyValue(expression: ts.Expression): boolean {
    const kinds = this.settledKindsOf(expression);
    if ((kinds & MAYBE_FALSY & ~ABSENT) !== 0) return (kinds & FORGED) !== 0 || this.unchecked.has(expression);
    if (this.proven !== this && this.proven.mayHideFalsyValue(expression)) this.beliefs.present.add(expression);
    return false;
  }

  /**
   * Whether turning the value into a string or a number runs no code and cannot throw. A type that says string, number
   * or boolean is enough, since one that lies is taken to hide plain data. What the code shows outweighs it.
   */
  isScalar(node: ts.Expression): boolean {
    const kinds = this.kindsOf(node);
    if (isOnly(kinds, SCALAR)) return true;
    const mayHideConversion = (kinds & FORGED) !== 0 && this.catalog.hiddenRuns.conversionsNear(node).length > 0;
    return (kinds & SCALAR) !== 0 && !mayHideConversion && isPrimitive(this.catalog.typeOf(node));
  }

  /** Whether it is sure to have a `then`. A stub that is typed as a promise may give a plain value. */
  isPromise(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    const isOfPlatform =
      ts.isCallExpression(node) && !ts.isOptionalChain(node) && builtInCalledBy(this.catalog, node)?.rejects;
    return !!isOfPlatform || isOnly(this.kindsOf(node), PROMISE);
  }

  kindsOf(expression: ts.Expression): Kinds {
    return this.remember(this.known.now, expression, () => this.believe(expression, this.evaluate(expression)));
  }

  /** What a destructuring pattern is given, where no expression stands for that. */
  kindsOfPattern(pattern: ts.BindingPattern): Kinds {
    return this.believe(pattern, ANYTHING);
  }

  /** What awaiting the expression may give. */
  settledKindsOf(expression: ts.Expression): Kinds {
    return this.remember(this.known.settled, expression, () => this.believe(expression, this.settle(expression), true));
  }

  /** Whether the receiver of a built-in method is sure to be what the method's name says. */
  hasProvenReceiver(call: ts.CallExpression): boolean {
    const [owner = "", method] = builtInName(this.catalog, call.expression)?.split("#") ?? [];
    if (method === undefined || !isMethodCall(call)) return true;
    const { expression: receiver } = call.expression;
    if (Object.hasOwn(RECEIVERS, owner)) return isOnly(this.kindsOf(receiver), RECEIVERS[owner] ?? 0);
    if (this.trustsTypesAt?.(receiver) && this.kindsOf(receiver) === OBJECT)
      return (
        this.catalog
          .typeOf(receiver)
          .getSymbol()
          ?.name.replace(/^Readonly/, "") === owner
      );
    const made =
      this.kindsOf(receiver) === OBJECT ? skipTransparent(this.initializerOf(receiver) ?? receiver) : receiver;
    if (ts.isRegularExpressionLiteral(made)) return owner === "RegExp";
    return ts.isNewExpression(made) && builtInName(this.catalog, made.expression) === owner;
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
    if (bodies) return unionOf(bodies, (body) => this.returnedBy(body, true)) | (kinds & FORGED);
    if (ts.isCallExpression(node) && builtInName(this.catalog, node.expression) === "Promise.resolve")
      return node.arguments[0] ? this.settledKindsOf(node.arguments[0]) : UNDEFINED;
    const mayWait = kinds === PROMISE || mayBeAwaitable(this.catalog, expression);
    return mayWait ? ANYTHING | (kinds & FORGED) : kinds;
  }

  /** Narrows down what the code leaves open. What the code shows outweighs a type that contradicts it. */
  private believe(node: ts.Node, kinds: Kinds, isAwaited = false): Kinds {
    if (!(kinds & (FOREIGN | BIGINT)) || !this.trustsTypesAt?.(node)) return kinds;
    const type = this.catalog.typeOf(node);
    const given = isAwaited ? (this.catalog.checker(node).getAwaitedType(type) ?? type) : type;
    const declared = declaredKindsOf(this.catalog, node, given);
    return declared === ANYTHING ? kinds : kinds & declared || kinds;
  }

  /** A cycle, or a chain too deep to follow, proves nothing. */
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
    const plain = BY_SYNTAX.get(node.kind) ?? (absentLiteral(node) === "undefined" ? UNDEFINED : undefined);
    if (plain !== undefined) return ts.isObjectLiteralExpression(node) && hasThen(node) ? FOREIGN : plain;
    if (isTransparent(node)) {
      const isCast = ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type);
      return this.kindsOf(node.expression) | (isCast ? FORGED : 0);
    }
    if (ts.isConditionalExpression(node)) return this.kindsOf(node.whenTrue) | this.kindsOf(node.whenFalse);
    if (ts.isBinaryExpression(node)) return this.ofBinary(node);
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) return BOOLEAN;
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return this.ofArithmetic(node.operand);
    if (ts.isAwaitExpression(node)) return this.settledKindsOf(node.expression);
    if (ts.isNewExpression(node)) return builtInCalledBy(this.catalog, node)?.gives ?? this.ofInstance(node);
    const kinds = this.ofReference(node);
    return kinds === ANYTHING && isUntyped(this.catalog.typeOf(node)) ? ANYTHING | FORGED : kinds;
  }

  private ofInstance(node: ts.NewExpression): Kinds {
    const isOwn = classNamedBy(this.catalog, node.expression) !== undefined;
    return isOwn && !this.catalog.typeOf(node).getProperty("then") ? OBJECT : FOREIGN;
  }

  private ofReference(node: ts.Expression): Kinds {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.ofThis(node);
    if (ts.isIdentifier(node)) return this.isWrapperMaker(node) ? WRAPPER : this.variables.kindsAt(node);
    const wrapper = wrapperBehind(this.catalog, node);
    if (wrapper && this.wrapsForged(wrapper)) return ANYTHING | FORGED;
    const ifSkipped = ts.isOptionalChain(node) ? UNDEFINED : 0;
    if (ts.isCallExpression(node)) return this.ofCall(node) | ifSkipped;
    if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return ANYTHING;
    const owner = this.kindsOf(node.expression);
    if (ts.isPropertyAccessExpression(node)) {
      if (node.name.text === "length" && isOnly(owner, STRING | ARRAY | ABSENT)) return NUMBER | ifSkipped;
      if (owner === OBJECT && this.catalog.declarationsAt(node.name).some(ts.isEnumMember)) return STRING | NUMBER;
    }
    return ANYTHING | (owner & FORGED);
  }

  private ofBinary(node: ts.BinaryExpression): Kinds {
    const { left, right, operatorToken } = node;
    const operator = operatorToken.getText().slice(0, isAssignment(node) ? -1 : undefined);
    if (operator === "" || operator === ",") return this.kindsOf(right);
    if (operator === "??" || operator === "||") return (this.kindsOf(left) & ~ABSENT) | this.kindsOf(right);
    if (operator === "&&") return (this.kindsOf(left) & (MAYBE_FALSY | FORGED)) | this.kindsOf(right);
    if (/^([!=]==?|[<>]=?|in|instanceof)$/.test(operator)) return BOOLEAN;
    if (operator !== "+") return this.ofArithmetic(left) & this.ofArithmetic(right);
    const operands = [this.kindsOf(left), this.kindsOf(right)];
    if (operands.some((kinds) => isOnly(kinds, STRING))) return STRING;
    if (operands.every((kinds) => isOnly(kinds, SCALAR & ~STRING))) return NUMBER;
    return STRING | NUMBER | (operands.some((kinds) => isOnly(kinds, SCALAR)) ? 0 : BIGINT);
  }

  private ofArithmetic(operand: ts.Expression): Kinds {
    return isOnly(this.kindsOf(operand), SCALAR) ? NUMBER : NUMBER | BIGINT;
  }

  private ofThis(node: ts.Node): Kinds {
    const owner = ts.findAncestor(
      node,
      (up) => ts.isClassElement(up) || (isFunctionNode(up) && !ts.isArrowFunction(up)),
    );
    if (!owner || isInlineFunction(owner) || ts.isFunctionDeclaration(owner)) return ANYTHING;
    // A method that is only ever called on an object cannot lose it.
    const mayBeDetached = ts.isMethodDeclaration(owner) && !(isFunctionNode(owner) && this.calls.callsOf(owner));
    return mayBeDetached ? ANYTHING : OBJECT;
  }

  private ofCall(call: ts.CallExpression): Kinds {
    if (this.isWrapperMaker(call.expression)) return WRAPPER;
    const builtIn = builtInCalledBy(this.catalog, call);
    if (builtIn && builtIn.gives !== ANYTHING && this.hasProvenReceiver(call)) return builtIn.gives;
    const receiver = isMethodCall(call) ? this.kindsOf(call.expression.expression) : 0;
    const bodies = builtIn || receiver & FORGED ? undefined : this.calls.bodiesOf(call);
    return bodies ? unionOf(bodies, (body) => this.returnedBy(body, false)) : ANYTHING | (receiver & FORGED);
  }

  /** Whether what an earlier run put into this Option or Result came by way of `any` or a cast. */
  private wrapsForged(wrapper: ts.Expression): boolean {
    // The set grows while it is read.
    const sources = new Set([wrapper]);
    for (const source of sources) {
      if (sources.size > MAX_DEPTH || this.settledKindsOf(source) & FORGED) return true;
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
