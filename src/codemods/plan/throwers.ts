import { callTaking } from "../../compiler/callbacks.js";
import { catchingTry, namedDeclarationOf, isFixed, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  findOwn,
  type FunctionNode,
  hasOwn,
  isAsync,
  isConstant,
  isWritten,
  skipParentheses,
} from "../../compiler/nodes.js";
import { calleeOf, functionNamedBy } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { isNever, returnedBy } from "../catalog/types.js";
import { canComplete } from "../flow/completion.js";
import { classValueAt } from "./class-values.js";
import { describeErrors, type ErrorType, isSameError } from "./error-types.js";
import type { Cause, Reference } from "./failures.js";
import type { Context } from "./plan.js";

/** The calls of throwers: functions such as `fail(): never`, which stay as they are and always end in `throw new …`. */
export function throwerCalls(context: Context): Cause[] {
  const { catalog } = context;
  const throwers = new Map<FunctionNode | undefined, ts.NewExpression[]>();
  for (const node of catalog.functions.filter(mayBeThrower)) {
    const thrown = thrownBy(catalog, node, []);
    if (thrown && staysAsItIs(context, node)) throwers.set(node, thrown);
  }
  const names = new Set(
    [...throwers.keys()].flatMap((node) => (node && namedDeclarationOf(node)?.name?.getText()) ?? []),
  );
  return [...names]
    .flatMap((text) => catalog.names.get(text) ?? [])
    .flatMap((name): Cause | [] => {
      const callee = catalog.isSelected(name) ? plainReferenceAt(name) : undefined;
      const call = callee && (directCallOf(callee) ?? catchTaking(callee));
      const thrower = call && functionNamedBy(catalog, callee);
      const thrown = throwers.get(thrower);
      const classes = call && thrown?.map((one) => classAt(context, one, call));
      if (!call || !thrower || !thrown || !classes?.every((one) => one !== undefined)) return [];
      const { wrap } = catalog.targetAt(call);
      const core = catalog.workspace.coreFor(call.getSourceFile().fileName);
      if (core && !core.has(wrap.filter ?? wrap.callee)) return [];
      const isCalled = call.expression === callee;
      const { parent } = call;
      const isStatement =
        ts.isExpressionStatement(parent) || ts.isReturnStatement(parent) || ts.isThrowStatement(parent);
      const whole = isStatement ? parent : call;
      const distinct = classes.filter((one, index) => classes.findIndex((other) => isSameError(one, other)) === index);
      const needsThis = isCalled && !isFree(namedDeclarationOf(thrower) ?? thrower);
      return { kind: "thrower", node: isCalled ? whole : callee, call, callee, thrown, classes: distinct, needsThis };
    });
}

/** Whether every path through the function ends in a throw, whatever its type says. */
export function onlyThrows(catalog: Catalog, node: FunctionNode): boolean {
  const { body } = node;
  return ts.isBlock(body) && !hasOwn(body, ts.isReturnStatement) && !canComplete(catalog, body.statements);
}

/** `fail`, `this.fail` or `errors.fail`. */
function plainReferenceAt(name: ts.Node): Reference | undefined {
  const { parent } = name;
  if (!ts.isPropertyAccessExpression(parent) || parent.name !== name) return ts.isIdentifier(name) ? name : undefined;
  return ts.isIdentifier(parent.expression) || parent.expression.kind === ts.SyntaxKind.ThisKeyword
    ? parent
    : undefined;
}

function directCallOf(callee: Reference): ts.CallExpression | undefined {
  const call = callOf(callee);
  return call?.expression === callee && !ts.isOptionalChain(call) ? call : undefined;
}

function catchTaking(handler: Reference): ts.CallExpression | undefined {
  const call = callTaking(handler);
  return call?.expression.name.text === "catch" ? call : undefined;
}

/**
 * A quick check by syntax. A function with a parameter of type `never` is an exhaustiveness check, and not a thrower.
 */
function mayBeThrower(node: FunctionNode): boolean {
  const { body, type, parameters } = node;
  const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
  const endsInFailure = type?.kind === ts.SyntaxKind.NeverKeyword || (last !== undefined && ts.isThrowStatement(last));
  const isPlain =
    !isAsync(node) && !node.asteriskToken && !node.typeParameters && namedDeclarationOf(node) !== undefined;
  return endsInFailure && isPlain && !parameters.some((one) => one.type?.kind === ts.SyntaxKind.NeverKeyword);
}

/**
 * Whether the function is not converted itself, and nothing can run in its place, such as a method of the same name.
 */
function staysAsItIs({ catalog, groups }: Context, node: FunctionNode): boolean {
  const { type } = returnedBy(catalog, node);
  const named = namedDeclarationOf(node);
  if (!named?.name || !(isNever(type) || type.flags & ts.TypeFlags.Any)) return false;
  const isRival = ({ parent }: ts.Node): boolean =>
    parent !== named && (ts.isClassElement(parent) || ts.isObjectLiteralElement(parent) || isWritten(parent));
  const hasNoRival = isFree(named) ? isFixed(named) : !catalog.names.get(named.name.getText())?.some(isRival);
  return hasNoRival && groups.of(node).refusal !== undefined;
}

/**
 * The `new` expressions that the function throws, directly or through other throwers. Undefined if it can end
 * otherwise.
 */
function thrownBy(
  catalog: Catalog,
  node: FunctionNode,
  callers: readonly FunctionNode[],
): ts.NewExpression[] | undefined {
  const { body } = node;
  if (callers.includes(node) || !ts.isBlock(body)) return undefined;
  const behind = (value: ts.Expression | undefined): ts.NewExpression[] | undefined => {
    const callee = value && ts.isCallExpression(value) ? calleeOf(catalog, value) : undefined;
    return callee && mayBeThrower(callee) ? thrownBy(catalog, callee, [...callers, node]) : undefined;
  };
  const returned = findOwn(body, ts.isReturnStatement).map(({ expression }) => behind(expression));
  if (returned.includes(undefined) || canComplete(catalog, body.statements)) return undefined;
  const thrown = [
    ...returned.flat(),
    ...findOwn(body, ts.isExpressionStatement).flatMap(({ expression }) => behind(expression) ?? []),
    ...findOwn(body, ts.isThrowStatement)
      .filter((one) => !catchingTry(one))
      .map(({ expression }) => constructionOf(catalog, expression)),
  ];
  return thrown.length > 0 && thrown.every((one) => one !== undefined) ? thrown : undefined;
}

function constructionOf(catalog: Catalog, thrown: ts.Expression): ts.NewExpression | undefined {
  const [variable] = ts.isIdentifier(thrown) ? catalog.declarationsAt(thrown) : [];
  const stored =
    variable && ts.isVariableDeclaration(variable) && isConstant(variable) ? variable.initializer : undefined;
  const value = skipParentheses(stored ?? thrown);
  return ts.isNewExpression(value) ? value : undefined;
}

/** The name by which code at this place can catch the error: that of its class, or else of a base class. */
function classAt(context: Context, thrown: ts.NewExpression, place: ts.Node): ErrorType | undefined {
  const { catalog } = context;
  let [error] = describeErrors(catalog, catalog.typeOf(thrown), thrown);
  const isInScope = (one: ErrorType): boolean => {
    const value = classValueAt(context, one, place);
    return value !== undefined && !value.from;
  };
  while (error && !isInScope(error)) error = error.wider;
  return error;
}
