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

/** Whether an arrow could take the place of this use of a function's name, with neither it nor its taker the wiser. */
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

/** How many parameters the type that is expected here lets an arrow have. */
function declaredArity(catalog: Catalog, use: ts.Expression): number {
  const checker = catalog.checker(use);
  const [expected] = checker.getContextualType(use)?.getNonNullableType().getCallSignatures() ?? [];
  const hasRest = expected?.declaration?.parameters.some((one) => ts.isParameter(one) && one.dotDotDotToken);
  return hasRest ? Infinity : (expected?.parameters.length ?? 0);
}

/** The most arguments with which the function that is passed here gets called, if nothing else is done with it. */
export function arityAt(catalog: Catalog, use: ts.Node, takers: readonly ts.Node[] = []): number | undefined {
  if (!isArgument(use)) return undefined;
  const { parent: call } = use;
  const index = call.arguments.indexOf(use);
  if (call.arguments.some(ts.isSpreadElement)) return undefined;
  const builtIn = builtInName(catalog, call.expression);
  if (builtIn !== undefined) return index === 0 ? callbackArityOf(builtIn, call) : undefined;

  const taker = fixedCallee(catalog, call);
  const parameter = taker?.parameters.filter(({ name }) => name.getText() !== "this")[index];
  if (!taker || !parameter || !ts.isIdentifier(parameter.name) || parameter.dotDotDotToken) return undefined;
  // Handed round in a circle, it meets no use that is not being looked at already.
  if (takers.includes(parameter)) return 0;
  if (catalog.mentions("arguments", taker).length > 0 || !isTypedAsFunction(catalog, parameter)) return undefined;
  const arities = catalog
    .usesOf(parameter)
    .map((one) => arityOfCall(one) ?? arityAt(catalog, one, [...takers, parameter]));
  return arities.every((one) => one !== undefined) ? Math.max(0, ...arities) : undefined;
}

function isArgument(node: ts.Node): node is ts.Identifier & { readonly parent: ts.CallExpression } {
  return ts.isIdentifier(node) && ts.isCallExpression(node.parent) && node.parent.expression !== node;
}

/** A function of the project's that is not a method, and so has no override. */
function fixedCallee(catalog: Catalog, call: ts.CallExpression): FunctionNode | undefined {
  const callee = calleeOf(catalog, call);
  const holder = callee && namedDeclarationOf(callee);
  return holder && isFixed(holder) && catalog.declarationsAt(call.expression).length === 1 ? callee : undefined;
}

/** Only then do the arrow's parameters get types. Behind a bare type parameter, its own type would change. */
function isTypedAsFunction(catalog: Catalog, parameter: ts.ParameterDeclaration): boolean {
  const type = catalog.checker(parameter).getNonNullableType(catalog.typeOf(parameter));
  const isGeneric = (type.flags & ts.TypeFlags.TypeParameter) !== 0;
  return !isGeneric && type.getCallSignatures().length === 1 && type.getProperties().length === 0;
}

/** For `run(a)`, `run.call(self, a)` and `run.apply(self, list)`. */
function arityOfCall(use: ts.Identifier): number | undefined {
  const { parent } = use;
  const indirect = isMethodCall(parent.parent, "call", "apply") && parent.parent.expression === parent;
  const call = indirect ? (parent.parent as MethodCall) : callOf(use);
  if (!call || !ts.isCallExpression(call)) return undefined;
  if (call.arguments.some(ts.isSpreadElement) || (indirect && isMethodCall(call, "apply"))) return Infinity;
  return call.arguments.length - Number(indirect);
}
