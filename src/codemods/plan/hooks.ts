import type { ts } from "../../compiler/index.js";
import { findOwn, type FunctionNode } from "../../compiler/nodes.js";
import { isHook, isHookCall } from "../../compiler/react.js";
import type { Refusal } from "../../model/reasons.js";
import type { Context } from "./plan.js";

/** React shows a hook's failure through an error boundary, so only `--all` changes what a hook returns. */
export function hookRefusal({ choices }: Context, node: FunctionNode): Refusal | undefined {
  return isHook(node) && !choices.takesAll(node) ? { reason: "component" } : undefined;
}

/** React's rules of hooks allow a `throw` before a call of a hook, but not a `return`. */
export function earlyReturnRefusal(owner: FunctionNode, failure: ts.Node): Refusal | undefined {
  const because = isHook(owner) ? findOwn(owner.body, isHookCall).find(({ end }) => end > failure.end) : undefined;
  return because && { reason: "component", because };
}
