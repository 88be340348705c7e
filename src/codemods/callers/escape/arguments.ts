import { ts } from "../../../compiler/index.js";
import { isStandardLibrary, skipTransparent } from "../../../compiler/nodes.js";
import { giveToBuiltIn, passThrough } from "./built-in-calls.js";
import { useBy } from "./built-in-uses.js";
import { handOutside } from "./outside.js";
import { alternativesOf, isOpaque } from "./shapes.js";
import type { Call, Tracing } from "./tracing.js";
import { type Held, typesAt } from "./tracked.js";

/** The object is in an argument of this call. */
export function handOver(tracing: Tracing, call: Call, argument: ts.Node, held: Held): void {
  const { trail, catalog } = tracing;
  const index = indexOf(call, argument);
  const builtIn = tracing.builtInOf(call);
  const use = builtIn === undefined ? undefined : useBy(builtIn, index);
  if (use && ts.isCallOrNewExpression(call)) return giveToBuiltIn(tracing, call, index, held, use);

  const signature = catalog.checker(call).getResolvedSignature(call);
  const declaration = signature?.declaration;
  const expected = declaration && signature.getTypeParameterAtPosition(index);
  const bodies = declaration ? tracing.implementationsOf(declaration) : [];
  // After a spread, an argument may land in any parameter.
  const isSpread = ts.isCallOrNewExpression(call) && call.arguments?.slice(0, index + 1).some(ts.isSpreadElement);
  for (const body of isSpread ? bodies : [])
    for (const one of body.parameters.keys()) trail.intoParameter(body, one, held);
  trail.forSakeOf(expected ? trail.lostIn(expected, held, argument) : [held.type], held, () => {
    for (const body of bodies) trail.intoParameter(body, index, held);
    followBeyondBodies(tracing, call, argument, expected, held);
  });
}

/** Where else an argument can go whose parameter's type hides it: back to the caller, or to code that is not known. */
function followBeyondBodies(
  tracing: Tracing,
  call: Call,
  argument: ts.Node,
  expected: ts.Type | undefined,
  held: Held,
): void {
  const { trail, catalog } = tracing;
  const declaration = catalog.checker(call).getResolvedSignature(call)?.declaration;
  const promise = promiseSettledBy(tracing, call);
  // A rejection reaches its handler untyped.
  if (promise) {
    trail.release(held, argument);
    return trail.from(promise, held);
  }
  // Generic code may hand back what it was given under a type argument that is as blind.
  if (declaration && isGeneric(declaration) && ts.isCallOrNewExpression(call))
    passThrough(tracing, call, expected, held);
  if (declaration && tracing.implementationsOf(declaration).length > 0) return;
  if (!declaration && ts.isCallExpression(call) && tracing.isFromImport(call)) return trail.release(held, argument);

  const isUnnamed = !expected || (typesAt(expected, held.path)?.flatMap(alternativesOf).some(isOpaque) ?? true);
  const isUnknownBuiltIn = declaration !== undefined && isStandardLibrary(declaration) && isUnnamed;
  const mayBeAnyFunction = declaration ? tracing.isOwnCode(declaration) : callsParameter(tracing, call);
  if (isUnknownBuiltIn || mayBeAnyFunction) trail.expose(held, argument);
  else handOutside(tracing, call, argument, expected, held);
}

function indexOf(call: Call, argument: ts.Node): number {
  if (ts.isCallOrNewExpression(call)) return call.arguments?.indexOf(argument as ts.Expression) ?? 0;
  return ts.isTemplateSpan(argument) ? argument.parent.templateSpans.indexOf(argument) + 1 : 0;
}

function isGeneric(declaration: ts.Node): boolean {
  return ts.findAncestor(declaration, (up) => "typeParameters" in up && up.typeParameters !== undefined) !== undefined;
}

function callsParameter({ catalog }: Tracing, call: Call): boolean {
  const callee = ts.isCallOrNewExpression(call) ? skipTransparent(call.expression) : undefined;
  return callee !== undefined && ts.isIdentifier(callee) && catalog.declarationsAt(callee).some(ts.isParameter);
}

/** The `new Promise` whose `resolve` or `reject` this calls. */
function promiseSettledBy(tracing: Tracing, call: Call): ts.NewExpression | undefined {
  const [callee] = ts.isCallExpression(call) ? tracing.catalog.declarationsAt(call.expression) : [];
  const made = callee && ts.isParameter(callee) ? callee.parent.parent : undefined;
  return made && ts.isNewExpression(made) && tracing.builtInOf(made) === "Promise" ? made : undefined;
}
