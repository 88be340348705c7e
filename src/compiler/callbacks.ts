import type { CollectionHelper } from "../libraries/target.js";
import type { ts } from "./index.js";
import { isMethodCall, type MethodCall } from "./nodes.js";

/**
 * The array methods that call their callback synchronously, each with the core helper that does the same but stops at
 * the first Err.
 */
export const COLLECTION_HELPERS: ReadonlyMap<string, CollectionHelper> = new Map<string, CollectionHelper>([
  ["map", "traverse"],
  ...(["flatMap", "forEach", "filter", "find", "findIndex", "some", "every", "reduce"] as const).map(
    (name) => [name, name] as const,
  ),
]);

/** If the node is the sole callback of one of those methods, or of `then` or `catch`, that call. */
export function callTaking(callback: ts.Node): MethodCall | undefined {
  const { parent: call } = callback;
  if (!isMethodCall(call, ...COLLECTION_HELPERS.keys(), "then", "catch") || call.arguments[0] !== callback)
    return undefined;
  return call.arguments.length <= (call.expression.name.text === "reduce" ? 2 : 1) ? call : undefined;
}
