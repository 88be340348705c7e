import { TARGETS } from "../libraries/index.js";
import { ts } from "./index.js";
import { isMethodCall, type MethodCall } from "./nodes.js";

/**
 * Whether the call is the bridge for files that cannot import:
 * `result.match((value) => value, (error) => { throw error; })`.
 */
export function isInlineBridge(call: ts.CallExpression): call is MethodCall {
  const isNamed = TARGETS.some(({ bridge }) => "byCases" in bridge && isMethodCall(call, bridge.byCases));
  if (!isNamed) return false;
  const cases = call.arguments.map((one) => one.getText().replace(/[\s();]/g, ""));
  return /^(\w+)=>\1,(\w+)=>\{throw\2\}$/.test(cases.join());
}

/** Whether the `throw` is the one inside such a bridge. It is not a site to convert. */
export function endsInlineBridge({ parent: block }: ts.ThrowStatement): boolean {
  const call = block.parent?.parent;
  return call !== undefined && ts.isCallExpression(call) && isInlineBridge(call);
}
