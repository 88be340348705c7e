import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isMethodCall, isPropertyName } from "../../compiler/nodes.js";
import { reachable } from "../../shared/collections.js";
import { builtInCalledBy, isOfLanguage } from "../catalog/built-ins.js";
import { isUntyped } from "../catalog/types.js";
import type { Invocation } from "../flow/calls-and-accesses.js";
import type { Targets } from "../flow/dispatch.js";
import type { Survey } from "../flow/survey.js";

// What the search for errors may assume of a call whose callee is not traced to the project's own code.

/**
 * Whether the callee is part of the language but not in the table of built-ins, such as `toFixed` or Error's
 * `super(…)`.
 */
export function isLanguage({ outside, isOpen }: Targets): boolean {
  return !isOpen && [...outside].some(isOfLanguage);
}

/**
 * Whether this is a method call on an `any` that can run none of the project's functions, apart from the members of
 * that name, which are traced already. That holds if no string, export or variable has the name, since nothing else
 * could put a function under that key.
 */
export function isForeignMethod(catalog: Survey, call: Invocation): boolean {
  if (!isMethodCall(call) || !isUntyped(catalog.typeOf(call.expression.expression))) return false;
  const { text } = call.expression.name;
  const isBinding = (name: ts.Node): boolean => !isPropertyName(name) && !ts.isParameter(name.parent);
  return !catalog.strings.has(text) && !catalog.names.get(text)?.some(isBinding);
}

/** Whether the call may return a promise that was created elsewhere, as `cache.get(key)` does. */
export function mayGiveStoredValue(catalog: Survey, call: ts.CallExpression): boolean {
  const builtIn = builtInCalledBy(catalog, call);
  if (builtIn) return !builtIn.rejects && !isMethodCall(call, "map", "flatMap");
  const makesPromise = (one: ts.Node): boolean => !!signatureOf(one)?.type?.getText().includes("Promise");
  const { outside } = catalog.dispatch.calleesOf(call);
  return isMethodCall(call, "get", "peek", "pop", "shift") && outside.size > 0 && ![...outside].some(makesPromise);
}

/** The modules whose top-level code an `import()` may run. */
export function modulesLoadedBy({ graph, sources }: Survey, call: Invocation): Iterable<ts.SourceFile> {
  if (!ts.isCallExpression(call) || call.expression.kind !== ts.SyntaxKind.ImportKeyword) return [];
  const [specifier] = call.arguments;
  if (!specifier || !ts.isStringLiteralLike(specifier)) return sources;
  return reachable([graph.resolve(specifier.text, call) ?? []].flat(), graph.importsOf);
}
