import { ts } from "../../compiler/index.js";
import {
  absentLiteral,
  callOf,
  enclosingFunction,
  hasModifier,
  isAsync,
  isBinary,
  isFunctionNode,
  isPropertyName,
  isWritten,
} from "../../compiler/nodes.js";
import { memoizeWeakly } from "../../shared/collections.js";
import { type Invocation, keyOf, keyOfAccess } from "./calls-and-accesses.js";

// Translates syntax into the actions that it performs at run time: `const { total } = line` is a `get` of `total`, and
// `${id}` is a `coerce`. Every analysis reads these actions instead of syntax, so none can overlook a kind of node.

/**
 * What an action works on: an expression, or a destructuring pattern when no expression names the value being
 * destructured.
 */
export type Operand = ts.Expression | ts.BindingPattern;

export interface PropertyAction {
  /** `set` also covers `a.b++` and `delete a.b`. */
  readonly kind: "get" | "set";
  readonly node: ts.Node;
  readonly object: Operand;
  /** Undefined for a computed key. */
  readonly key: string | undefined;
}

export interface ObjectAction {
  /**
   * `keys` lists or tests property names (`for…in`, `in`), and `copy` reads every property (`{ ...a }`). `coerce`
   * converts to a string or a number. `test` uses a class, as the right side of `instanceof` or `extends` does.
   */
  readonly kind: "keys" | "copy" | "iterate" | "coerce" | "await" | "test" | "dispose";
  readonly node: ts.Node;
  readonly object: Operand;
}

export type Action =
  | PropertyAction
  | ObjectAction
  | { readonly kind: "variable"; readonly node: ts.Identifier }
  | { readonly kind: "call"; readonly node: Invocation }
  | { readonly kind: "throw"; readonly node: ts.ThrowStatement }
  | { readonly kind: "this"; readonly node: ts.Node }
  | { readonly kind: "yield"; readonly node: ts.Node }
  /** Syntax that is not modelled, and may do anything. */
  | { readonly kind: "unknown"; readonly node: ts.Node };

const { SyntaxKind: Kind } = ts;
const NOTHING: readonly Action[] = [];

/** The actions of running `root`, leaving out `skipped` and the bodies of functions that it merely creates. */
export function actionsIn(root: ts.Node, skipped?: ts.Node): Action[] {
  const actions: Action[] = [];
  const visit = (node: ts.Node): void => {
    if (node === skipped || isErased(node)) return;
    actions.push(...actionsOf(node));
    if (ts.isFunctionLike(node) || isInstanceField(node)) partsRunAtDefinition(node).forEach(visit);
    else ts.forEachChild(node, visit);
  };
  visit(root);
  return actions;
}

/** The actions of calling a function, or of evaluating any other code, such as a field's initializer. */
export const actionsOfBody: (code: ts.Node) => readonly Action[] = memoizeWeakly((code: ts.Node) =>
  isFunctionNode(code) ? [...code.parameters, code.body].flatMap((part) => actionsIn(part)) : actionsIn(code),
);

/** What the node does by itself, apart from running its children. */
function actionsOf(node: ts.Node): readonly Action[] {
  switch (node.kind) {
    case Kind.Identifier:
      return namesVariable(node) ? [{ kind: "variable", node: node as ts.Identifier }] : NOTHING;
    case Kind.ThisKeyword:
      return [{ kind: "this", node }];
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression:
      return ofAccess(node as ts.PropertyAccessExpression | ts.ElementAccessExpression);
    case Kind.CallExpression:
    case Kind.NewExpression:
    case Kind.TaggedTemplateExpression:
      return [{ kind: "call", node: node as Invocation }];
    case Kind.JsxOpeningElement:
    case Kind.JsxSelfClosingElement:
      // `<Page />` counts as a call: React calls the component later, but other JSX runtimes call it at once.
      return /^[a-z][\w:-]*$/.test((node as ts.JsxOpeningLikeElement).tagName.getText())
        ? NOTHING
        : [{ kind: "call", node: node as Invocation }];
    case Kind.BinaryExpression:
      return ofBinary(node as ts.BinaryExpression);
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression: {
      const { operator, operand } = node as ts.PrefixUnaryExpression;
      return operator === Kind.ExclamationToken ? NOTHING : [{ kind: "coerce", node, object: operand }];
    }
    case Kind.TemplateSpan:
      return ts.isTaggedTemplateExpression(node.parent.parent) ? NOTHING : [onOperand("coerce", node)];
    case Kind.ComputedPropertyName:
      return [onOperand("coerce", node)];
    case Kind.SpreadElement:
    case Kind.SpreadAssignment:
      // In `[a, ...rest] = items` this is no spread. `ofAssignedPattern` covers it.
      if (isWritten((node as ts.SpreadElement).expression)) return NOTHING;
      return [onOperand(node.kind === Kind.SpreadElement ? "iterate" : "copy", node)];
    case Kind.JsxSpreadAttribute:
      return [onOperand("copy", node)];
    case Kind.ObjectBindingPattern:
    case Kind.ArrayBindingPattern:
      return ofPattern(node as ts.BindingPattern);
    case Kind.ObjectLiteralExpression:
    case Kind.ArrayLiteralExpression:
      return isWritten(node) ? ofAssignedPattern(node as ts.ObjectLiteralExpression) : NOTHING;
    case Kind.HeritageClause:
      return (node as ts.HeritageClause).types.map((base) => onOperand("test", base));
    case Kind.ForInStatement:
      return [onOperand("keys", node)];
    case Kind.ForOfStatement:
      return [
        onOperand("iterate", node),
        ...((node as ts.ForOfStatement).awaitModifier ? [onOperand("await", node)] : []),
      ];
    case Kind.AwaitExpression:
      return [onOperand("await", node)];
    case Kind.YieldExpression:
      return ofYield(node as ts.YieldExpression);
    case Kind.VariableDeclarationList:
      return ofDeclarations(node as ts.VariableDeclarationList);
    case Kind.ThrowStatement:
      return [{ kind: "throw", node: node as ts.ThrowStatement }];
    default:
      return ts.isToken(node) || ONLY_RUN_THEIR_PARTS.has(node.kind) ? NOTHING : [{ kind: "unknown", node }];
  }
}

/** Syntax with no action of its own. What is neither here nor in `actionsOf` is `unknown`: decorators and `with`. */
const ONLY_RUN_THEIR_PARTS: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.SourceFile, Kind.Block, Kind.EmptyStatement, Kind.ExpressionStatement, Kind.DebuggerStatement],
  ...[Kind.IfStatement, Kind.DoStatement, Kind.WhileStatement, Kind.ForStatement, Kind.LabeledStatement],
  ...[Kind.SwitchStatement, Kind.CaseBlock, Kind.CaseClause, Kind.DefaultClause, Kind.TryStatement, Kind.CatchClause],
  ...[Kind.BreakStatement, Kind.ContinueStatement, Kind.ReturnStatement, Kind.ExportAssignment],
  ...[Kind.VariableStatement, Kind.VariableDeclaration, Kind.Parameter, Kind.BindingElement],
  ...[Kind.FunctionDeclaration, Kind.FunctionExpression, Kind.ArrowFunction, Kind.MethodDeclaration],
  ...[Kind.ClassDeclaration, Kind.ClassExpression, Kind.ExpressionWithTypeArguments],
  ...[Kind.Constructor, Kind.GetAccessor, Kind.SetAccessor, Kind.PropertyDeclaration, Kind.IndexSignature],
  ...[Kind.ClassStaticBlockDeclaration, Kind.SemicolonClassElement],
  ...[Kind.EnumDeclaration, Kind.EnumMember, Kind.ModuleDeclaration, Kind.ModuleBlock],
  ...[Kind.PropertyAssignment, Kind.ShorthandPropertyAssignment, Kind.OmittedExpression, Kind.MetaProperty],
  ...[Kind.ParenthesizedExpression, Kind.ConditionalExpression, Kind.TemplateExpression],
  ...[Kind.TypeOfExpression, Kind.VoidExpression, Kind.DeleteExpression],
  ...[Kind.AsExpression, Kind.TypeAssertionExpression, Kind.SatisfiesExpression, Kind.NonNullExpression],
  ...[Kind.JsxElement, Kind.JsxClosingElement, Kind.JsxFragment, Kind.JsxOpeningFragment, Kind.JsxClosingFragment],
  ...[Kind.JsxAttributes, Kind.JsxAttribute, Kind.JsxExpression, Kind.JsxNamespacedName],
]);

function onOperand(kind: ObjectAction["kind"], node: ts.Node): Action {
  return { kind, node, object: (node as ts.AwaitExpression).expression };
}

function ofAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): Action[] {
  const access = { node, object: node.expression, key: keyOfAccess(node) };
  const actions: Action[] = ts.isElementAccessExpression(node)
    ? [{ kind: "coerce", node, object: node.argumentExpression }]
    : [];
  const isOnlyWritten = isBinary(node.parent, Kind.EqualsToken) && node.parent.left === node;
  if (!isOnlyWritten) actions.push({ kind: "get", ...access });
  if (!callOf(node) && isWritten(node)) actions.push({ kind: "set", ...access });
  return actions;
}

function ofBinary(node: ts.BinaryExpression): readonly Action[] {
  const { left, right, operatorToken } = node;
  const coercions = (): Action[] => [left, right].map((object) => ({ kind: "coerce", node, object }));
  switch (operatorToken.kind) {
    case Kind.EqualsToken:
    case Kind.CommaToken:
    case Kind.EqualsEqualsEqualsToken:
    case Kind.ExclamationEqualsEqualsToken:
    case Kind.AmpersandAmpersandToken:
    case Kind.AmpersandAmpersandEqualsToken:
    case Kind.BarBarToken:
    case Kind.BarBarEqualsToken:
    case Kind.QuestionQuestionToken:
    case Kind.QuestionQuestionEqualsToken:
      return NOTHING;
    case Kind.EqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
      return absentLiteral(left) || absentLiteral(right) ? NOTHING : coercions();
    case Kind.InstanceOfKeyword:
      return [{ kind: "test", node, object: right }];
    case Kind.InKeyword:
      return [{ kind: "keys", node, object: right }, ...(ts.isPrivateIdentifier(left) ? [] : coercions().slice(0, 1))];
    default:
      return coercions();
  }
}

/** `yield*` iterates its operand, and an async generator awaits what it yields. */
function ofYield(node: ts.YieldExpression): Action[] {
  const actions: Action[] = [{ kind: "yield", node }];
  const generator = enclosingFunction(node);
  if (node.asteriskToken) actions.push(onOperand("iterate", node));
  if (node.expression && generator && isAsync(generator)) actions.push(onOperand("await", node));
  return actions;
}

function ofPattern(pattern: ts.BindingPattern): Action[] {
  const { parent } = pattern;
  const object = (ts.isVariableDeclaration(parent) && parent.initializer) || pattern;
  if (ts.isArrayBindingPattern(pattern)) return [{ kind: "iterate", node: pattern, object }];
  if (pattern.elements.length === 0) return [{ kind: "keys", node: pattern, object }];
  return pattern.elements.map((node) =>
    node.dotDotDotToken
      ? { kind: "copy", node, object }
      : { kind: "get", node, object, key: keyOf(node.propertyName ?? node.name) },
  );
}

/**
 * Destructuring assignment, as in `[a, b] = pair`. It is `unknown` in a loop's head or inside another pattern, where no
 * expression names the value.
 */
function ofAssignedPattern(pattern: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression): Action[] {
  const { parent } = pattern;
  if (!isBinary(parent, Kind.EqualsToken) || isWritten(parent)) return [{ kind: "unknown", node: pattern }];
  const object = parent.right;
  if (ts.isArrayLiteralExpression(pattern)) return [{ kind: "iterate", node: pattern, object }];
  return pattern.properties.map((node) =>
    node.name ? { kind: "get", node, object, key: keyOf(node.name) } : { kind: "copy", node, object },
  );
}

function ofDeclarations(list: ts.VariableDeclarationList): Action[] {
  if (!(list.flags & ts.NodeFlags.Using)) return [];
  const isAwaited = (list.flags & ts.NodeFlags.BlockScoped) === Number(ts.NodeFlags.AwaitUsing);
  const kinds: ObjectAction["kind"][] = isAwaited ? ["dispose", "await"] : ["dispose"];
  // The disposal happens where the block ends.
  return list.declarations.flatMap(({ name }) => kinds.map((kind) => ({ kind, node: list, object: name })));
}

/** Whether the identifier reads or writes a variable, and is no property, label, tag or name that is being declared. */
function namesVariable(name: ts.Node): boolean {
  const { parent } = name;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  const { name: declared, label, tagName } = parent as { name?: ts.Node; label?: ts.Node; tagName?: ts.Node };
  if (tagName === name) return !/^[a-z]/.test(name.getText());
  return declared !== name && label !== name && !isPropertyName(name);
}

/** Whether the node runs no code at its own position: a type, an import, or an `export { … }`. */
function isErased(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === Kind.ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  return (
    ts.isTypeParameterDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isExportDeclaration(node)
  );
}

function isInstanceField(node: ts.Node): node is ts.PropertyDeclaration {
  return ts.isPropertyDeclaration(node) && !hasModifier(node, Kind.StaticKeyword);
}

function partsRunAtDefinition(member: ts.SignatureDeclaration | ts.PropertyDeclaration): ts.Node[] {
  const decorators = (ts.canHaveDecorators(member) && ts.getDecorators(member)) || [];
  return member.name && ts.isComputedPropertyName(member.name) ? [...decorators, member.name] : [...decorators];
}
