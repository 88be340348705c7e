import { memoizeWeakly } from "../shared/collections.js";
import { ts } from "./index.js";

export type FunctionNode = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function isInlineFunction(node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isAsync(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.AsyncKeyword);
}

export function skipParentheses(node: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(node)) node = node.expression;
  return node;
}

export function withParentheses(node: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(node.parent)) node = node.parent;
  return node;
}

type Transparent = ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

/** Whether the node does nothing at run time but evaluate its operand. */
export function isTransparent(node: ts.Node): node is Transparent {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function skipTransparent(node: ts.Expression): ts.Expression {
  while (isTransparent(node)) node = node.expression;
  return node;
}

/** Visits `root` and its descendants in source order, except those of a node for which `visit` returns false. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const step = (node: ts.Node): void => {
    if (visit(node) !== false) ts.forEachChild(node, step);
  };
  step(root);
}

export function findAll<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => void (test(node) && found.push(node)));
  return found;
}

/** Like `findAll`, but does not look inside functions, not even `root` if that is one. */
export function findOwn<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[];
export function findOwn(root: ts.Node, test: (node: ts.Node) => boolean): ts.Node[];
export function findOwn(root: ts.Node, test: (node: ts.Node) => boolean): ts.Node[] {
  const found: ts.Node[] = [];
  walk(root, (node) => {
    if (test(node)) found.push(node);
    return !ts.isFunctionLike(node);
  });
  return found;
}

export function hasOwn(root: ts.Node, test: (node: ts.Node) => boolean): boolean {
  return findOwn(root, test).length > 0;
}

/** Compares positions only, so both must be in the same file. */
export function isWithin(node: ts.Node, outer: ts.TextRange): boolean {
  return node.pos >= outer.pos && node.end <= outer.end;
}

export function enclosingFunction(node: ts.Node): FunctionNode | undefined {
  return ts.findAncestor(node.parent, isFunctionNode);
}

export function isBinary(node: ts.Node, ...operators: ts.BinaryOperator[]): node is ts.BinaryExpression & Checked {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

/**
 * A brand for type guards that test more than the kind of node. Without it, the compiler would conclude from
 * `!isAssignment(node)` that the node is no binary expression at all.
 */
type Checked = { readonly _checkedBrand: unknown };

export function isAssignment(node: ts.Node): node is ts.BinaryExpression & Checked {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** Whether it is the `name = "guest"` of `[name = "guest"] = row`, where the target may get a value from `row` instead. */
export function isPatternDefault(node: ts.Node): boolean {
  return isAssignment(node) && isWritten(node);
}

export function isNegation(node: ts.Node): node is ts.PrefixUnaryExpression & Checked {
  return ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;
}

export function isShortCircuit(node: ts.Node): node is ts.BinaryExpression & Checked {
  const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
  return isBinary(node, AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken);
}

export type MethodCall = ts.CallExpression & { readonly expression: ts.PropertyAccessExpression };

export function isMethodCall(node: ts.Node, ...names: string[]): node is MethodCall & Checked {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  return names.length === 0 || names.includes(node.expression.name.text);
}

/** `a.b.c` for a chain of names, else undefined. */
export function dottedName(node: ts.Node): string | undefined {
  if (ts.isIdentifier(node)) return node.text;
  if (node.kind === ts.SyntaxKind.ThisKeyword) return "this";
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const left = dottedName(node.expression);
  return left && `${left}.${node.name.text}`;
}

/** Whether the expression is assigned to, updated or deleted, directly or by destructuring. */
export function isWritten(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isWritten(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent) || ts.isSpreadAssignment(parent)) return isWritten(parent.parent);
  if (isTransparent(parent) || ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) {
    return isWritten(parent);
  }
  return ts.isDeleteExpression(parent);
}

/** Whether the identifier names a property, and so neither declares nor reads a variable. */
export function isPropertyName(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isQualifiedName(parent)) return parent.right === node;
  if (ts.isBindingElement(parent) || ts.isImportSpecifier(parent)) return parent.propertyName === node;
  const namesMember =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isEnumMember(parent) ||
    ts.isJsxAttribute(parent);
  return namesMember && parent.name === node;
}

export function isConstant(declaration: ts.Node): boolean {
  return ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)
    ? (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Constant) !== 0
    : false;
}

export type Absent = "null" | "undefined";

export function absentLiteral(expression: ts.Expression): Absent | undefined {
  const node = skipParentheses(expression);
  if (node.kind === ts.SyntaxKind.NullKeyword) return "null";
  if (ts.isVoidExpression(node) && ts.isNumericLiteral(node.expression)) return "undefined";
  return ts.isIdentifier(node) && node.text === "undefined" && !isUndefinedShadowed(node) ? "undefined" : undefined;
}

const scopesOfUndefined = memoizeWeakly((source: ts.SourceFile): ts.Node[] => {
  const declaresIt = (node: ts.Node): node is ts.Node =>
    ts.isIdentifier(node) &&
    node.text === "undefined" &&
    (node.parent as ts.NamedDeclaration).name === node &&
    !isPropertyName(node);
  return findAll(source, declaresIt).map((name) => enclosingFunction(name) ?? source);
});

function isUndefinedShadowed(place: ts.Node): boolean {
  return scopesOfUndefined(place.getSourceFile()).some((scope) => isWithin(place, scope));
}

export function isHoistedVariable(declaration: ts.Node): boolean {
  const { parent } = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  return ts.isVariableDeclarationList(parent) && !(parent.flags & ts.NodeFlags.BlockScoped);
}

export function isPrimitiveLiteral(node: ts.Expression): boolean {
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  const isBoolean = node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword;
  return isBoolean || absentLiteral(node) !== undefined || ts.isLiteralExpression(node);
}

/** The call of which the expression is the callee. */
export function callOf(callee: ts.Expression): ts.CallExpression | undefined {
  let node = withParentheses(callee);
  while (ts.isNonNullExpression(node.parent)) node = node.parent;
  return ts.isCallExpression(node.parent) && node.parent.expression === node ? node.parent : undefined;
}

/** Whether the node is from one of the compiler's own `lib.*.d.ts` files. */
export function isStandardLibrary(node: ts.Node): boolean {
  return /\/typescript\/lib\/lib\.[\w.]+$/.test(node.getSourceFile().fileName);
}

export type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export function isVariable(node: ts.Node): node is Variable {
  return ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);
}
