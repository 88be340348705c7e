import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { baseClassOf } from "../survey/members.js";
import { branchesOf, returnedExpressions } from "../syntax/functions.js";
import {
  absentLiteral,
  dottedName,
  type FunctionNode,
  isAssignment,
  isAsync,
  isBinary,
  isConstant,
  isInlineFunction,
  isMethodCall,
  isPrimitiveLiteral,
  isTransparent,
  isWritten,
  type MethodCall,
  skipParentheses,
} from "../syntax/nodes.js";
import { builtInCalledBy, builtInClass, builtInName, isAsyncOfNode } from "./built-ins.js";
import type { CallGraph } from "./call-graph.js";
import { classNamedBy } from "./callees.js";
import { ARRAY, FOREIGN, isOnly, OBJECT, PROMISE, SCALAR, STRING, WRAPPER } from "./kinds.js";
import { MAKES_CASE, performs } from "./library.js";
import type { LoadOrder } from "./load-order.js";
import type { Stability } from "./stability.js";
import { isPrimitive } from "./types.js";
import type { Values } from "./values.js";

const NEVER_THROWING_CORE_FUNCTIONS = /^(Some|from)$/;
const NEVER_THROWING_CORE_MEMBERS = /^(value|error|isSome|isNone|isOk|isErr|toNullable|toUndefined|unwrapOr)$/;
const NEVER_COERCING = /^(=|[!=]==|,|(&&|\|\||\?\?)=?)$/;
const MAX_CALL_DEPTH = 20;

const CONTAINERS = new Set([
  ts.SyntaxKind.Block,
  ts.SyntaxKind.ExpressionStatement,
  ts.SyntaxKind.ReturnStatement,
  ts.SyntaxKind.IfStatement,
  ts.SyntaxKind.ForStatement,
  ts.SyntaxKind.WhileStatement,
  ts.SyntaxKind.SwitchStatement,
  ts.SyntaxKind.CaseBlock,
  ts.SyntaxKind.CaseClause,
  ts.SyntaxKind.DefaultClause,
  ts.SyntaxKind.VariableStatement,
  ts.SyntaxKind.TypeOfExpression,
  ts.SyntaxKind.VoidExpression,
  ts.SyntaxKind.ArrayLiteralExpression,
  ts.SyntaxKind.ObjectLiteralExpression,
]);

interface Facts {
  readonly catalog: Catalog;
  readonly calls: CallGraph;
  readonly values: Values;
  readonly loadOrder: LoadOrder;
  readonly stability: Stability;
}

/** Picks out the throw statements and calls whose failure will be returned. */
type IsReturned = (failure: ts.Node) => boolean;
const NONE_RETURNED: IsReturned = () => false;

/** Answers "can this code throw?". Whatever is not listed here is taken to be able to. */
export class ThrowProof {
  private readonly verdicts = new Map<ts.Node, boolean>();
  private depth = 0;

  constructor(
    private readonly facts: Facts,
    private readonly isReturnedFailure: IsReturned,
  ) {}

  /** Whether the node cannot fail at all. */
  cannotThrow(node: ts.Node): boolean {
    return this.check(node, NONE_RETURNED);
  }

  /** Whether the call can fail only by returning an Err. */
  failsOnlyByResult(call: ts.CallExpression): boolean {
    return this.callCannotThrow(call, NONE_RETURNED, true);
  }

  /** Whether evaluating the expression cannot throw, though the promise that it gives may reject. */
  failsOnlyByRejecting(expression: ts.Expression): boolean {
    return this.startsSafely(expression, (node) => this.cannotThrow(node));
  }

  /**
   * The same, if `this` is no proxy and no value typed as a string or number is an object.
   * That is enough to add a pause, but not to drop a `catch`.
   */
  isTakenToReachAwait(expression: ts.Expression): boolean {
    return this.startsSafely(expression, (node) => this.isPlainRead(node) || this.isTextOfPrimitives(node));
  }

  private startsSafely(expression: ts.Expression, isSafe: (node: ts.Expression) => boolean): boolean {
    const node = skipParentheses(expression);
    if (isSafe(node)) return true;
    if (ts.isArrayLiteralExpression(node)) return node.elements.every((one) => this.startsSafely(one, isSafe));
    if (!ts.isCallOrNewExpression(node)) return false;
    if (!(node.arguments ?? []).every((one) => this.startsSafely(one, isSafe))) return false;
    const { catalog, calls } = this.facts;
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword) return true;
    if (this.callsAsyncOfNode(node)) return true;
    if (builtInCalledBy(catalog, node)?.rejects) {
      if (!builtInName(catalog, node.expression)?.includes("#")) return true;
      return this.isChainedToPromise(node) && this.startsSafely(node.expression.expression, isSafe);
    }
    return (
      ts.isCallExpression(node) && this.reachesCallee(node, NONE_RETURNED) && !!calls.bodiesOf(node)?.every(isAsync)
    );
  }

  private isPlainRead(node: ts.Expression): boolean {
    if (this.cannotThrow(node)) return true;
    // A `#name` throws on any object but the one that was made with it.
    if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.name)) return false;
    const { expression: owner } = node;
    const isThis = owner.kind === ts.SyntaxKind.ThisKeyword && this.cannotThrow(owner);
    return isThis && this.facts.values.kindsOf(owner) === OBJECT && this.facts.stability.isPlainField(node.name);
  }

  private isTextOfPrimitives(node: ts.Expression): boolean {
    const isPrimitiveValue = ({ expression }: ts.TemplateSpan): boolean =>
      this.isPlainRead(expression) && isPrimitive(this.facts.catalog.typeOf(expression));
    return ts.isTemplateExpression(node) && node.templateSpans.every(isPrimitiveValue);
  }

  private isChainedToPromise(call: ts.Expression): call is MethodCall {
    if (!isMethodCall(call, "then", "catch", "finally")) return false;
    const { expression: receiver } = call.expression;
    const isPromise = this.facts.values.hasProvenReceiver(call) || this.callsAsyncOfNode(receiver);
    return isPromise || this.isChainedToPromise(receiver);
  }

  private callsAsyncOfNode(node: ts.Expression): boolean {
    if (!ts.isCallOrNewExpression(node) || !dottedName(node.expression)) return false;
    return this.facts.catalog.declarationsAt(node.expression).some(isAsyncOfNode);
  }

  private check(node: ts.Node | undefined, isReturned: IsReturned): boolean {
    const all = (...nodes: (ts.Node | undefined)[]): boolean => nodes.every((one) => this.check(one, isReturned));
    const scalars = (...nodes: ts.Expression[]): boolean => all(...nodes) && nodes.every((one) => this.isScalar(one));
    if (!node || ts.isBreakOrContinueStatement(node) || isInlineFunction(node)) return true;
    if (node.kind === ts.SyntaxKind.ThisKeyword) return !isBeforeSuper(node);
    if (CONTAINERS.has(node.kind)) return !ts.forEachChild(node, (child) => !all(child));
    if (isTransparent(node)) return all(node.expression);
    if (ts.isExpression(node) && isPrimitiveLiteral(node)) return true;
    if (ts.isIdentifier(node)) return this.isUsable(node);
    if (ts.isVariableDeclarationList(node)) {
      const isPlain = (one: ts.VariableDeclaration): boolean => ts.isIdentifier(one.name) && all(one.initializer);
      return !(node.flags & ts.NodeFlags.Using) && node.declarations.every(isPlain);
    }
    if (ts.isThrowStatement(node)) return isReturned(node) && all(node.expression);
    if (ts.isConditionalExpression(node)) return all(node.condition, node.whenTrue, node.whenFalse);
    if (ts.isShorthandPropertyAssignment(node)) return all(node.name);
    if (ts.isPropertyAssignment(node)) return !ts.isComputedPropertyName(node.name) && all(node.initializer);
    if (ts.isTemplateExpression(node)) return scalars(...node.templateSpans.map(({ expression }) => expression));
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
      return node.operator === ts.SyntaxKind.ExclamationToken ? all(node.operand) : scalars(node.operand);
    if (ts.isBinaryExpression(node)) {
      const operator = node.operatorToken.getText();
      if ((isAssignment(node) && !ts.isIdentifier(node.left)) || operator.startsWith("in")) return false;
      const isNullTest = /^[!=]=$/.test(operator) && absentLiteral(node.right);
      return NEVER_COERCING.test(operator) || isNullTest ? all(node.left, node.right) : scalars(node.left, node.right);
    }
    if (ts.isPropertyAccessExpression(node)) return all(node.expression) && this.readCannotThrow(node);
    if (ts.isAwaitExpression(node)) return this.awaitCannotThrow(skipParentheses(node.expression), isReturned);
    if (ts.isNewExpression(node))
      return (
        all(node.expression, ...(node.arguments ?? [])) && this.constructionCannotThrow(node, node.arguments ?? [])
      );
    if (!ts.isCallExpression(node)) return false;
    if (performs(this.facts.catalog, node.expression, MAKES_CASE)) return all(...node.arguments);
    if (this.isCoreName(node.expression, NEVER_THROWING_CORE_FUNCTIONS)) return all(...node.arguments);
    if (this.isCoreName(node.expression, NEVER_THROWING_CORE_MEMBERS)) return all(node.expression, ...node.arguments);
    const builtIn = builtInCalledBy(this.facts.catalog, node);
    if (!builtIn) return this.callCannotThrow(node, isReturned, isReturned(node));
    const receiver = isMethodCall(node) ? node.expression.expression : node.expression;
    return (
      !!builtIn.cannotThrow && all(receiver) && this.facts.values.hasProvenReceiver(node) && scalars(...node.arguments)
    );
  }

  private isUsable(name: ts.Identifier): boolean {
    const { catalog, loadOrder } = this.facts;
    return loadOrder.isInitialised(name) && !(isWritten(name) && catalog.declarationsAt(name).some(isConstant));
  }

  private readCannotThrow({ expression, name }: ts.PropertyAccessExpression): boolean {
    const owner = this.facts.values.kindsOf(expression);
    if (name.text === "length") return isOnly(owner, STRING | ARRAY);
    if (owner === WRAPPER) return NEVER_THROWING_CORE_MEMBERS.test(name.text);
    return owner === OBJECT && this.facts.catalog.declarationsAt(name).some(ts.isEnumMember);
  }

  private awaitCannotThrow(awaited: ts.Expression, isReturned: IsReturned): boolean {
    if (!ts.isCallExpression(awaited)) return this.check(awaited, isReturned) && !this.mayBePromise(awaited);
    if (builtInName(this.facts.catalog, awaited.expression) === "Promise.resolve")
      return awaited.arguments.every((one) => this.check(one, isReturned) && this.isScalar(one));
    return this.callCannotThrow(awaited, isReturned, isReturned(awaited));
  }

  private callCannotThrow(call: ts.CallExpression, isReturned: IsReturned, isHandled: boolean): boolean {
    if (!call.arguments.every((one) => this.check(one, isReturned)) || !this.reachesCallee(call, isReturned))
      return false;
    return this.facts.calls.bodiesOf(call)?.every((body) => this.bodyCannotThrow(body, isHandled)) ?? false;
  }

  private reachesCallee(call: ts.CallExpression, isReturned: IsReturned): boolean {
    if (!isMethodCall(call)) return this.check(call.expression, isReturned);
    const { expression: receiver } = call.expression;
    return this.check(receiver, isReturned) && this.facts.values.kindsOf(receiver) === OBJECT;
  }

  private bodyCannotThrow(node: FunctionNode, isHandled: boolean): boolean {
    const isReturned = isHandled ? this.isReturnedFailure : NONE_RETURNED;
    return this.remember(isHandled ? node : node.body, () => {
      if (!this.parametersCannotThrow(node) || node.asteriskToken || !this.check(node.body, isReturned)) return false;
      // A promise that the function hands back may reject.
      return !returnedExpressions(node)
        .flatMap(branchesOf)
        .some((value) => !isReturned(skipParentheses(value)) && this.mayBePromise(value));
    });
  }

  private parametersCannotThrow({ parameters }: ts.SignatureDeclaration): boolean {
    return parameters.every(({ name, initializer }) => ts.isIdentifier(name) && this.check(initializer, NONE_RETURNED));
  }

  /** `args` are those that reach the class, which a subclass without a constructor hands on. */
  private constructionCannotThrow(
    { expression }: ts.NewExpression | ts.ExpressionWithTypeArguments,
    args: readonly ts.Expression[],
  ): boolean {
    const { catalog } = this.facts;
    const node = classNamedBy(catalog, expression);
    if (!node) {
      const isFit = (one: ts.Expression, index: number): boolean =>
        this.isScalar(one) || (index > 0 && ts.isObjectLiteralExpression(one));
      return !!builtInClass(catalog, expression)?.cannotThrow && args.every(isFit);
    }
    const base = baseClassOf(node);
    const constructor = node.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
    const memberCannotThrow = (one: ts.ClassElement): boolean =>
      !ts.isAccessor(one) && (!ts.isPropertyDeclaration(one) || this.check(one.initializer, NONE_RETURNED));
    const isSetup = (statement: ts.Statement): boolean => {
      const action = ts.isExpressionStatement(statement) ? statement.expression : statement;
      if (ts.isCallExpression(action) && action.expression.kind === ts.SyntaxKind.SuperKeyword && base) {
        // The constructor's own parameters hold what this `new` gives them.
        const given = action.arguments.map((one) => argumentBehind(catalog, one, args));
        return action.arguments.every((one) => this.cannotThrow(one)) && this.constructionCannotThrow(base, given);
      }
      const setsField = isBinary(action, ts.SyntaxKind.EqualsToken) && /^this\.\w+$/.test(action.left.getText());
      return setsField && this.cannotThrow(action.right);
    };
    if (ts.getDecorators(node) || !this.remember(node, () => node.members.every(memberCannotThrow))) return false;
    if (!constructor?.body) return !base || this.constructionCannotThrow(base, args);
    const { statements } = constructor.body;
    return this.parametersCannotThrow(constructor) && this.descend(() => statements.every(isSetup));
  }

  /** Recursion, and chains too deep to follow, count as able to throw. */
  private remember(key: ts.Node, judge: () => boolean): boolean {
    if (!this.verdicts.has(key) && this.depth < MAX_CALL_DEPTH) {
      this.verdicts.set(key, false);
      this.verdicts.set(key, this.descend(judge));
    }
    return this.verdicts.get(key) ?? false;
  }

  private descend(judge: () => boolean): boolean {
    const verdict = ++this.depth <= MAX_CALL_DEPTH && judge();
    this.depth--;
    return verdict;
  }

  /** What an earlier run wrote in place of code that could not throw. */
  private isCoreName(callee: ts.Expression, names: RegExp): boolean {
    const { catalog } = this.facts;
    const declaration = catalog.declarationsAt(callee).find((one) => catalog.isCore(one));
    return declaration !== undefined && names.test(ts.getNameOfDeclaration(declaration)?.getText() ?? "");
  }

  private isScalar(node: ts.Expression): boolean {
    return isOnly(this.facts.values.kindsOf(node), SCALAR);
  }

  private mayBePromise(node: ts.Expression): boolean {
    return (this.facts.values.kindsOf(node) & (PROMISE | FOREIGN)) !== 0;
  }
}

function argumentBehind(catalog: Catalog, value: ts.Expression, args: readonly ts.Expression[]): ts.Expression {
  const parameter = ts.isIdentifier(value) ? catalog.declarationsAt(value).find(ts.isParameter) : undefined;
  if (!parameter || parameter.initializer || catalog.usesOf(parameter).some(isWritten)) return value;
  return args[parameter.parent.parameters.indexOf(parameter)] ?? value;
}

/** In the constructor of a subclass, `this` throws until `super()` has returned. */
function isBeforeSuper(node: ts.Node): boolean {
  const constructor = ts.findAncestor(node, ts.isConstructorDeclaration);
  if (!constructor?.body || !baseClassOf(constructor.parent)) return false;
  return !constructor.body.statements.some((one) => one.end <= node.pos && /^super\s*\(/.test(one.getText()));
}
