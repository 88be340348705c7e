import type { ts } from "../../../compiler/index.js";
import { isThenable, isVoid, partsOf } from "../../catalog/types.js";
import { operand } from "../../emit/writer.js";
import type { Job } from "../job.js";

/** Text that `.then` can follow: `Promise.resolve(send(to))`, unless `send(to)` is proved to be a promise. */
export function asPromise({ context }: Job, value: ts.Expression, text: string): string {
  return context.values.isPromise(value) ? operand(value, text) : `Promise.resolve(${text})`;
}

/** Text to put after `await`. A callback typed as `void` may give a promise, but linters refuse to await a `void`. */
export function asAwaitable({ context: { catalog } }: Job, value: ts.Expression, text: string): string {
  const type = catalog.typeOf(value);
  const looksPlain = partsOf(type).some(isVoid) && !isThenable(type, catalog.checker(value));
  return looksPlain ? `Promise.resolve(${text})` : operand(value, text);
}
