import { namedDeclarationOf, isFixed } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  findAll,
  type FunctionNode,
  isFunctionNode,
  isMethodCall,
  type MethodCall,
} from "../../compiler/nodes.js";
import { builtInName, callbackArityOf } from "../catalog/built-ins.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";

/**
 * Whether a function that is passed by name could be wrapped in an arrow, without it or the receiver noticing:
 *
 *     ids.map(load)   becomes   ids.map((id) => load(id).unwrapOrThrow())
 */
export function isPassedToBeCalled(
  catalog: Catalog,
  use: ts.Expression,
  [signature, overload]: readonly ts.SignatureDeclaration[],
): boolean {
  const isPlainFunction =
    signature !== undefined && !overload && isFunctionNode(signature) && !signature.typeParameters;
  if (!isArgument(use) || !isPlainFunction) return false;
  const seesMore = (node: ts.Node): node is ts.Node =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    (ts.isIdentifier(node) && /^(arguments|this)$/.test(node.text)) ||
    (ts.isParameter(node) && node.parent === signature && node.dotDotDotToken !== undefined);
  const arity = catalog.isEditable(use) ? arityAt(catalog, use) : undefined;
  if (arity === undefined || findAll(signature, seesMore).length > 0) return false;
  return Math.min(arity, signature.parameters.length) <= declaredArity(catalog, use);
}

/** The most parameters that an arrow may declare here, going by the expected type. */
function declaredArity(catalog: Catalog, use: ts.Expression): number {
  const checker = catalog.checker(use);
  const [expected] = checker.getContextualType(use)?.getNonNullableType().getCallSignatures() ?? [];
  const hasRest = expected?.declaration?.parameters.some((one) => ts.isParameter(one) && one.dotDotDotToken);
  return hasRest ? Infinity : (expected?.parameters.length ?? 0);
}

/**
 * The most arguments with which the receiver calls the function passed here. Undefined if it may do anything else with
 * it.
 */
export function arityAt(catalog: Catalog, use: ts.Node, receivers: readonly ts.Node[] = []): number | undefined {
  if (!isArgument(use)) return undefined;
  const { parent: call } = use;
  const index = call.arguments.indexOf(use);
  if (call.arguments.some(ts.isSpreadElement)) return undefined;
  const builtIn = builtInName(catalog, call.expression);
  if (builtIn !== undefined) return index === 0 ? callbackArityOf(builtIn, call) : undefined;

  const receiver = fixedCallee(catalog, call);
  const parameter = receiver?.parameters.filter(({ name }) => name.getText() !== "this")[index];
  if (!receiver || !parameter || !ts.isIdentifier(parameter.name) || parameter.dotDotDotToken) return undefined;
  // Recursion: the uses of this parameter are being counted already.
  if (receivers.includes(parameter)) return 0;
  if (catalog.mentions("arguments", receiver).length > 0 || !isTypedAsFunction(catalog, parameter)) return undefined;
  const arities = catalog
    .usesOf(parameter)
    .map((one) => arityOfCall(one) ?? arityAt(catalog, one, [...receivers, parameter]));
  return arities.every((one) => one !== undefined) ? Math.max(0, ...arities) : undefined;
}

function isArgument(node: ts.Node): node is ts.Identifier & { readonly parent: ts.CallExpression } {
  return ts.isIdentifier(node) && ts.isCallExpression(node.parent) && node.parent.expression !== node;
}

/** The callee, if it is one of the project's plain functions. A method could be overridden. */
function fixedCallee(catalog: Catalog, call: ts.CallExpression): FunctionNode | undefined {
  const callee = calleeOf(catalog, call);
  const named = callee && namedDeclarationOf(callee);
  return named && isFixed(named) && catalog.declarationsAt(call.expression).length === 1 ? callee : undefined;
}

/**
 * Whether the parameter has a plain function type, from which an arrow's parameters get their types. If it were a type
 * parameter, passing an arrow would change what is inferred for it.
 */
function isTypedAsFunction(catalog: Catalog, parameter: ts.ParameterDeclaration): boolean {
  const type = catalog.checker(parameter).getNonNullableType(catalog.typeOf(parameter));
  const isGeneric = (type.flags & ts.TypeFlags.TypeParameter) !== 0;
  return !isGeneric && type.getCallSignatures().length === 1 && type.getProperties().length === 0;
}

/** The number of arguments in `run(a)`, `run.call(self, a)` or `run.apply(self, list)`. Undefined for any other use. */
function arityOfCall(use: ts.Identifier): number | undefined {
  const { parent } = use;
  const indirect = isMethodCall(parent.parent, "call", "apply") && parent.parent.expression === parent;
  const call = indirect ? (parent.parent as MethodCall) : callOf(use);
  if (!call || !ts.isCallExpression(call)) return undefined;
  if (call.arguments.some(ts.isSpreadElement) || (indirect && isMethodCall(call, "apply"))) return Infinity;
  return call.arguments.length - Number(indirect);
}
