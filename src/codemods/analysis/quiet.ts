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
  isShortCircuit,
  isWritten,
  skipParentheses,
} from "../syntax/nodes.js";
import { isPrimitive, isUntyped, mayBeAwaitable } from "./types.js";

const SAFE_FUNCTIONS =
  /^(Number|String|Boolean|parseInt|parseFloat|isNaN|isFinite|Date\.now|(Number|Math|console)\.\w+)$/;
const SAFE_STRING_METHODS =
  /^(trim\w*|to(Upper|Lower)Case|slice|substring|(starts|ends)With|includes|indexOf|split|charAt)$/;
const SAFE_CORE_MEMBERS = /^(Ok|Err|Some|from|value|isSome|isNone|isOk|isErr|toNullable|toUndefined|unwrapOr)$/;
const BUILT_IN_ERRORS = /^(|Range|Type|Syntax|Reference|URI|Eval)Error$/;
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
  ts.SyntaxKind.ParenthesizedExpression,
  ts.SyntaxKind.TypeOfExpression,
  ts.SyntaxKind.VoidExpression,
  ts.SyntaxKind.ArrayLiteralExpression,
  ts.SyntaxKind.ObjectLiteralExpression,
]);

export interface Knowledge {
  /** Whether this throw statement or call will return its failure. */
  isReturnedFailure(node: ts.Node): boolean;
  /** Every function that the call may run, if they are known. */
  bodiesOf(call: ts.CallExpression): readonly FunctionNode[] | undefined;
}

/** Proves that code cannot throw. Whatever is not listed here is taken to be able to. */
export class Quiet {
  private readonly verdicts = new Map<ts.Node, boolean>();
  private depth = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly knowledge: Knowledge,
  ) {}

  /** Whether the node cannot fail at all. */
  isQuiet(node: ts.Node): boolean {
    return this.check(node, () => false);
  }

  /** Whether the call can fail only by returning an Err. */
  failsOnlyByResult(call: ts.CallExpression): boolean {
    return this.isQuietCall(call, () => false, true);
  }

  private check(node: ts.Node | undefined, isReturned: (failure: ts.Node) => boolean): boolean {
    const all = (...nodes: (ts.Node | undefined)[]): boolean => nodes.every((one) => this.check(one, isReturned));
    const primitives = (...nodes: ts.Expression[]): boolean =>
      all(...nodes) && nodes.every((one) => this.isPrimitive(one));
    if (
      !node ||
      ts.isBreakOrContinueStatement(node) ||
      isInlineFunction(node) ||
      node.kind === ts.SyntaxKind.ThisKeyword
    )
      return true;
    if (CONTAINERS.has(node.kind)) return !ts.forEachChild(node, (child) => !all(child));
    if (ts.isExpression(node) && isPrimitiveLiteral(node)) return true;
    if (ts.isIdentifier(node)) return this.catalog.declarationsAt(node).some((one) => this.isDefined(one));
    if (ts.isVariableDeclarationList(node)) {
      return (
        !(node.flags & ts.NodeFlags.Using) &&
        node.declarations.every((one) => ts.isIdentifier(one.name) && all(one.initializer))
      );
    }
    if (ts.isThrowStatement(node)) return isReturned(node) && all(node.expression);
    if (ts.isConditionalExpression(node)) return all(node.condition, node.whenTrue, node.whenFalse);
    if (ts.isShorthandPropertyAssignment(node)) return all(node.name);
    if (ts.isPropertyAssignment(node)) return !ts.isComputedPropertyName(node.name) && all(node.initializer);
    if (ts.isTemplateExpression(node)) return primitives(...node.templateSpans.map(({ expression }) => expression));
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      return node.operator === ts.SyntaxKind.ExclamationToken ? all(node.operand) : primitives(node.operand);
    }
    if (ts.isBinaryExpression(node)) {
      if (isAssignment(node) && !ts.isIdentifier(node.left)) return false;
      const operator = node.operatorToken.getText();
      const coerces =
        !isShortCircuit(node) &&
        !/^(=|[!=]==)$/.test(operator) &&
        !(/^[!=]=$/.test(operator) && absentLiteral(node.right));
      return coerces ? !/^in/.test(operator) && primitives(node.left, node.right) : all(node.left, node.right);
    }
    if (this.isCoreOperation(node))
      return all(...(ts.isCallExpression(node) ? [node.expression, ...node.arguments] : [node.expression]));
    if (ts.isPropertyAccessExpression(node))
      return node.name.text === "length" && all(node.expression) && this.isList(node.expression);
    if (ts.isAwaitExpression(node)) {
      const awaited = skipParentheses(node.expression);
      if (awaited.getText() === "Promise.resolve()") return true;
      return ts.isCallExpression(awaited) && this.isQuietCall(awaited, isReturned, isReturned(awaited));
    }
    if (ts.isCallExpression(node)) {
      if (this.isSafeBuiltIn(node))
        return primitives(...node.arguments) && (!isMethodCall(node) || all(node.expression.expression));
      return this.isQuietCall(node, isReturned, isReturned(node));
    }
    return (
      ts.isNewExpression(node) &&
      all(...(node.arguments ?? [])) &&
      this.constructsQuietly(node.expression, node.arguments ?? [])
    );
  }

  private isQuietCall(call: ts.CallExpression, isReturned: (failure: ts.Node) => boolean, isHandled: boolean): boolean {
    const receiver = isMethodCall(call) ? call.expression.expression : call.expression;
    const operands = [receiver, ...call.arguments];
    if (!operands.every((one) => this.check(one, isReturned) && this.isTrusted(one))) return false;
    return this.knowledge.bodiesOf(call)?.every((body) => this.runsQuietly(body, isHandled)) ?? false;
  }

  private runsQuietly(node: FunctionNode, isHandled: boolean): boolean {
    const isReturned = (failure: ts.Node): boolean => isHandled && this.knowledge.isReturnedFailure(failure);
    return this.remember(isHandled ? node : node.body, () => {
      const isSimple = node.parameters.every(
        (one) => ts.isIdentifier(one.name) && this.check(one.initializer, () => false),
      );
      const mayAdopt = (value: ts.Expression): boolean =>
        !isReturned(skipParentheses(value)) && mayBeAwaitable(this.catalog, value);
      if (!isSimple || node.asteriskToken || !this.check(node.body, isReturned)) return false;
      return !returnedExpressions(node)
        .flatMap(branchesOf)
        .some((value) => (isAsync(node) || ts.isCallExpression(value)) && mayAdopt(value));
    });
  }

  private constructsQuietly(callee: ts.Expression, args: readonly ts.Expression[]): boolean {
    if (!args.every((one) => this.isTrusted(one))) return false;
    const declarations = this.catalog.declarationsAt(callee);
    if (!declarations.some((one) => this.catalog.fileOf(one))) {
      return (
        BUILT_IN_ERRORS.test(dottedName(callee) ?? "") &&
        args.every((one, index) => (index === 0 ? this.isPrimitive(one) : ts.isObjectLiteralExpression(one)))
      );
    }
    const node = declarations.find(ts.isClassDeclaration);
    if (!node || ts.getDecorators(node)) return false;
    const base = baseClassOf(node)?.expression;
    const constructor = node.members.find((one) => ts.isConstructorDeclaration(one) && one.body) as
      FunctionNode | undefined;
    const isSetup = (statement: ts.Statement): boolean => {
      const action = ts.isExpressionStatement(statement) ? statement.expression : statement;
      if (ts.isCallExpression(action) && action.expression.kind === ts.SyntaxKind.SuperKeyword && base) {
        return action.arguments.every((one) => this.isQuiet(one)) && this.constructsQuietly(base, action.arguments);
      }
      return (
        isBinary(action, ts.SyntaxKind.EqualsToken) &&
        /^this\.\w+$/.test(action.left.getText()) &&
        this.isQuiet(action.right)
      );
    };
    const hasQuietFields = (): boolean =>
      node.members.every(
        (one) =>
          !ts.isAccessor(one) && (!ts.isPropertyDeclaration(one) || !one.initializer || this.isQuiet(one.initializer)),
      );
    if (!constructor) return this.remember(node, hasQuietFields) && (!base || this.constructsQuietly(base, args));
    const isSimple = constructor.parameters.every((one) => ts.isIdentifier(one.name) && !one.initializer);
    return this.remember(
      node,
      () => isSimple && hasQuietFields() && (constructor.body as ts.Block).statements.every(isSetup),
    );
  }

  /** Recursion, and chains too deep to follow, count as able to throw. */
  private remember(key: ts.Node, judge: () => boolean): boolean {
    if (!this.verdicts.has(key) && this.depth < MAX_CALL_DEPTH) {
      this.verdicts.set(key, false);
      this.depth++;
      this.verdicts.set(key, judge());
      this.depth--;
    }
    return this.verdicts.get(key) ?? false;
  }

  /** What an earlier run wrote in place of code that could not throw. */
  private isCoreOperation(
    node: ts.Node,
  ): node is (ts.CallExpression | ts.PropertyAccessExpression) & { readonly isCore: true } {
    const member = ts.isCallExpression(node) ? node.expression : ts.isPropertyAccessExpression(node) ? node : undefined;
    const declaration = member && this.catalog.declarationsAt(member).find((one) => this.catalog.isCore(one));
    return declaration !== undefined && SAFE_CORE_MEMBERS.test(ts.getNameOfDeclaration(declaration)?.getText() ?? "");
  }

  private isSafeBuiltIn(call: ts.CallExpression): boolean {
    const declarations = this.catalog.declarationsAt(call.expression);
    if (declarations.length === 0 || declarations.some((one) => this.catalog.fileOf(one))) return false;
    if (SAFE_FUNCTIONS.test(dottedName(call.expression) ?? "")) return true;
    if (!isMethodCall(call)) return false;
    const { expression: receiver, name } = call.expression;
    if (ts.isRegularExpressionLiteral(receiver)) return name.text === "test";
    return SAFE_STRING_METHODS.test(name.text) && this.isPrimitive(receiver);
  }

  /** Reading an ambient name throws where the environment lacks it. */
  private isDefined(declaration: ts.Declaration): boolean {
    const source = declaration.getSourceFile();
    if (source.isDeclarationFile)
      return (
        /\/lib\.es[\w.]*\.d\.ts$/.test(source.fileName) || ts.getNameOfDeclaration(declaration)?.getText() === "console"
      );
    return !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
  }

  private isPrimitive(node: ts.Expression): boolean {
    return this.isTrusted(node) && isPrimitive(this.catalog.typeOf(node));
  }

  private isList(node: ts.Expression): boolean {
    return (
      this.isPrimitive(node) ||
      (this.isTrusted(node) && this.catalog.checker(node).isArrayType(this.catalog.typeOf(node)))
    );
  }

  /** Whether a quiet expression's value surely has its type, rather than having got it from `any` or an index. */
  private isTrusted(expression: ts.Expression): boolean {
    const node = skipParentheses(expression);
    if (isUntyped(this.catalog.typeOf(node))) return false;
    if (ts.isConditionalExpression(node)) return this.isTrusted(node.whenTrue) && this.isTrusted(node.whenFalse);
    if (isShortCircuit(node)) return this.isTrusted(node.left) && this.isTrusted(node.right);
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    if (!variable || !this.catalog.fileOf(variable)) return true;
    if (ts.isParameter(variable)) return variable.type !== undefined && !this.catalog.usesOf(variable).some(isWritten);
    if (!ts.isVariableDeclaration(variable)) return !ts.isBindingElement(variable);
    const { initializer } = variable;
    if (!initializer || !isConstant(variable)) return false;
    const isOutcome =
      ts.isCallExpression(initializer) || ts.isNewExpression(initializer) || ts.isAwaitExpression(initializer);
    return this.remember(variable, () => (isOutcome || this.isQuiet(initializer)) && this.isTrusted(initializer));
  }
}
