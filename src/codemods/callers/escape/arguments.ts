import { ts } from "../../../compiler/index.js";
import { isStandardLibrary, skipTransparent } from "../../../compiler/nodes.js";
import { giveToBuiltIn, passThrough } from "./built-in-calls.js";
import { useBy } from "./built-in-uses.js";
import { handOutside } from "./outside.js";
import { alternativesOf, isOpaque } from "./shapes.js";
import type { Call, Tracing } from "./tracing.js";
import { type TrackedObject, typesAt } from "./tracked.js";

/** Follows an object that is in an argument of this call: into a built-in, the callee's bodies, or a library. */
export function handOver(tracing: Tracing, call: Call, argument: ts.Node, tracked: TrackedObject): void {
  const { tracker, catalog } = tracing;
  const index = indexOf(call, argument);
  const builtIn = tracing.builtInOf(call);
  const use = builtIn === undefined ? undefined : useBy(builtIn, index);
  if (use && ts.isCallOrNewExpression(call)) return giveToBuiltIn(tracing, call, index, tracked, use);

  const signature = catalog.checker(call).getResolvedSignature(call);
  const declaration = signature?.declaration;
  const expected = declaration && signature.getTypeParameterAtPosition(index);
  const bodies = declaration ? tracing.implementationsOf(declaration) : [];
  // After a spread, an argument may land in any parameter.
  const isSpread = ts.isCallOrNewExpression(call) && call.arguments?.slice(0, index + 1).some(ts.isSpreadElement);
  for (const body of isSpread ? bodies : [])
    for (const one of body.parameters.keys()) tracker.intoParameter(body, one, tracked);
  tracker.followLost(expected ? tracker.lostIn(expected, tracked, argument) : [tracked.type], tracked, () => {
    for (const body of bodies) tracker.intoParameter(body, index, tracked);
    followBeyondBodies(tracing, call, argument, expected, tracked);
  });
}

/** Besides into the callee's body, a hidden argument may go back to the caller, or on to code that cannot be read. */
function followBeyondBodies(
  tracing: Tracing,
  call: Call,
  argument: ts.Node,
  expected: ts.Type | undefined,
  tracked: TrackedObject,
): void {
  const { tracker, catalog } = tracing;
  const declaration = catalog.checker(call).getResolvedSignature(call)?.declaration;
  const promise = promiseSettledBy(tracing, call);
  // The callee may be `reject`, whose argument reaches a handler untyped, so the object is released too.
  if (promise) {
    tracker.release(tracked, argument);
    return tracker.from(promise, tracked);
  }
  // A generic function may return its argument under a type that still hides it: `identity<unknown>(store)`.
  if (declaration && isGeneric(declaration) && ts.isCallOrNewExpression(call))
    passThrough(tracing, call, expected, tracked);
  if (declaration && tracing.implementationsOf(declaration).length > 0) return;
  if (!declaration && ts.isCallExpression(call) && tracing.isFromImport(call))
    return tracker.release(tracked, argument);

  const isUnnamed = !expected || (typesAt(expected, tracked.path)?.flatMap(alternativesOf).some(isOpaque) ?? true);
  const isUnknownBuiltIn = declaration !== undefined && isStandardLibrary(declaration) && isUnnamed;
  const mayBeAnyFunction = declaration ? tracing.isOwnCode(declaration) : callsParameter(tracing, call);
  if (isUnknownBuiltIn || mayBeAnyFunction) tracker.expose(tracked, argument);
  else handOutside(tracing, call, argument, expected, tracked);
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

/** If the call is to the `resolve` or `reject` of a `new Promise`, that `new` expression. */
function promiseSettledBy(tracing: Tracing, call: Call): ts.NewExpression | undefined {
  const [callee] = ts.isCallExpression(call) ? tracing.catalog.declarationsAt(call.expression) : [];
  const made = callee && ts.isParameter(callee) ? callee.parent.parent : undefined;
  return made && ts.isNewExpression(made) && tracing.builtInOf(made) === "Promise" ? made : undefined;
}
