import { TARGETS } from "../libraries/index.js";
import { ts } from "./index.js";
import { isMethodCall, type MethodCall } from "./nodes.js";

/** `result.match((value) => value, (error) => { throw error; })`, for where nothing can be imported. */
export function isInlineBridge(call: ts.CallExpression): call is MethodCall {
  const isNamed = TARGETS.some(({ bridge }) => "byCases" in bridge && isMethodCall(call, bridge.byCases));
  if (!isNamed) return false;
  const cases = call.arguments.map((one) => one.getText().replace(/[\s();]/g, ""));
  return /^(\w+)=>\1,(\w+)=>\{throw\2\}$/.test(cases.join());
}

/** Whether the statement is the second half of such a bridge, and so no site. */
export function endsInlineBridge({ parent: block }: ts.ThrowStatement): boolean {
  const call = block.parent?.parent;
  return call !== undefined && ts.isCallExpression(call) && isInlineBridge(call);
}
