import { ts } from "./index.js";
import {
  findOwn,
  type FunctionNode,
  isConstant,
  isFunctionNode,
  isInlineFunction,
  skipParentheses,
  withParentheses,
} from "./nodes.js";

/** A declaration that gives a function or a signature the name by which it is called. */
export type NamedFunctionDeclaration =
  | ts.FunctionDeclaration
  | ts.VariableDeclaration
  | ts.MethodDeclaration
  | ts.MethodSignature
  | ts.PropertyDeclaration
  | ts.PropertySignature
  | ts.PropertyAssignment;

export function namedDeclarationOf(node: ts.SignatureDeclaration): NamedFunctionDeclaration | undefined {
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) return node;
  if (!isInlineFunction(node)) return undefined;
  const value = withParentheses(node);
  const { parent } = value;
  const holds = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent);
  return holds && parent.initializer === value ? parent : undefined;
}

/** Whether the declaration is a standalone function or variable, and not a member of an object or class. */
export function isFree(declaration: ts.Node): boolean {
  return ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration);
}

/** Whether it is a function declaration or a constant, which no assignment or override can replace. */
export function isFixed(declaration: NamedFunctionDeclaration): boolean {
  return ts.isFunctionDeclaration(declaration) || isConstant(declaration);
}

/**
 * The signature that is written in a declaration: that of a function or method, of a property's function type, or of
 * the function that initialises an unannotated variable or property.
 */
export function signatureOf(declaration: ts.Node): ts.SignatureDeclaration | undefined {
  if (ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration)) return declaration;
  if (ts.isMethodSignature(declaration)) return declaration;
  const { type, initializer } = declaration as Partial<ts.PropertyDeclaration>;
  if (type) return ts.isPropertySignature(declaration) && ts.isFunctionTypeNode(type) ? type : undefined;
  const value = initializer && !ts.isParameter(declaration) && skipParentheses(initializer);
  return value && isInlineFunction(value) ? value : undefined;
}

/** What the function's own `return`s return, or its expression body. */
export function returnedExpressions({ body }: FunctionNode): ts.Expression[] {
  if (!ts.isBlock(body)) return [body];
  return findOwn(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? []);
}

/** The leaves of nested ternaries: `b`, `d` and `e` for `a ? b : c ? d : e`. Any other expression is its own leaf. */
export function branchesOf(expression: ts.Expression): ts.Expression[] {
  const node = skipParentheses(expression);
  return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse].flatMap(branchesOf) : [expression];
}

/** Whether the test holds for a branch of this conditional, at any depth. */
export function hasBranch(expression: ts.Expression, test: (branch: ts.Expression) => boolean): boolean {
  const node = skipParentheses(expression);
  return (
    ts.isConditionalExpression(node) && [node.whenTrue, node.whenFalse].some((one) => test(one) || hasBranch(one, test))
  );
}

/** The outermost ternary that has `expression` as a branch. If there is none, the expression with its parentheses. */
export function wholeTernary(expression: ts.Expression): ts.Expression {
  const node = withParentheses(expression);
  const { parent } = node;
  return ts.isConditionalExpression(parent) && parent.condition !== node ? wholeTernary(parent) : node;
}

export function isReturned(expression: ts.Expression): boolean {
  const { parent } = expression;
  return ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === expression);
}

/** The function whose body runs the node: none for parameter defaults, class fields and top-level code. */
export function runningFunction(node: ts.Node): FunctionNode | undefined {
  for (let child = node; child.parent && !ts.isClassLike(child.parent); child = child.parent) {
    if (isFunctionNode(child.parent)) return child.parent.body === child ? child.parent : undefined;
  }
  return undefined;
}

/** The node's ancestors within its own function, each with the child that leads to the node. */
export function* ancestorsInFunction(node: ts.Node): Generator<[parent: ts.Node, child: ts.Node]> {
  for (let child = node; child.parent; child = child.parent) {
    if (ts.isFunctionLike(child.parent) || ts.isClassLike(child.parent)) return;
    yield [child.parent, child];
  }
}

/** The `try` of the same function whose `catch` would receive an exception from the node. */
export function catchingTry(node: ts.Node): ts.TryStatement | undefined {
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isTryStatement(parent) && parent.catchClause && parent.tryBlock === child) return parent;
  }
  return undefined;
}

export function declaresUsing(node: ts.Node): boolean {
  const isUsing = (list: ts.Node): boolean =>
    ts.isVariableDeclarationList(list) && (list.flags & ts.NodeFlags.Using) !== 0;
  if (ts.isForOfStatement(node)) return isUsing(node.initializer);
  return ts.isBlock(node) && node.statements.some((one) => ts.isVariableStatement(one) && isUsing(one.declarationList));
}

/** Whether the node is evaluated whenever the statement around it runs to its end. */
export function isCertainIn(statement: ts.Node, node: ts.Node): boolean {
  const isConditional = (parent: ts.Node, child: ts.Node): boolean => {
    if (ts.isBinaryExpression(parent))
      return parent.right === child && /^(&&|\|\||\?\?)/.test(parent.operatorToken.getText());
    if (ts.isConditionalExpression(parent)) return parent.condition !== child;
    if (ts.isForStatement(parent)) return parent.initializer !== child;
    const isBranch = ts.isStatement(child) || ts.isBlock(child) || ts.isCaseBlock(child) || ts.isBindingElement(child);
    return isBranch || ts.isDoStatement(parent) || (ts.isOptionalChain(parent) && parent.expression !== child);
  };
  if (node === statement) return true;
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (isConditional(parent, child)) return false;
    if (parent === statement) return true;
  }
  return false;
}

export function isAwaiting(node: ts.Node): boolean {
  if (ts.isVariableDeclarationList(node))
    return (node.flags & ts.NodeFlags.BlockScoped) === Number(ts.NodeFlags.AwaitUsing);
  return ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier !== undefined);
}

export function isHookName(name: string): boolean {
  return /^use[A-Z0-9]/.test(name);
}
