import { isVoid } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { withParentheses } from "../syntax/nodes.js";
import type { Job } from "./job.js";
import { destinationOf, nounOf, qualifiedByArgument, subjectOf } from "./names.js";

export function resultNames({ context: { catalog } }: Job, value: ts.Expression): (string | undefined)[] {
  const destination = destinationOf(value);
  const isUsed = !ts.isExpressionStatement(withParentheses(value).parent) && !isVoid(catalog.typeOf(value));
  const noun = isUsed ? nounOf(value) : undefined;
  const subject = `${destination ?? noun ?? subjectOf(value) ?? "step"}Result`.replace(
    /ResultResult$|^resultResult$/,
    (doubled) => (doubled.startsWith("R") ? "Outcome" : "outcome"),
  );
  const isProperty = ts.isPropertyAssignment(withParentheses(value).parent);
  return [
    isProperty ? destination : destination ? undefined : noun,
    subject,
    qualifiedByArgument(value, subject),
    subject,
  ];
}

export function spillNames({ context: { catalog } }: Job, value: ts.Expression): (string | undefined)[] {
  const { parent } = withParentheses(value);
  const subject = subjectOf(value) ?? "operand";
  const isRead = !ts.isCallExpression(value) && !ts.isAwaitExpression(value);
  const parameters =
    ts.isCallExpression(parent) || ts.isNewExpression(parent)
      ? catalog.checker(value).getResolvedSignature(parent)?.parameters
      : undefined;
  const parameter = parameters?.[(parent as ts.CallExpression).arguments.indexOf(withParentheses(value))]?.name;
  const fallback = isRead ? `previous${subject.charAt(0).toUpperCase()}${subject.slice(1)}` : `${subject}Value`;
  const destination = ts.isPropertyAssignment(parent) ? destinationOf(value) : undefined;
  return [
    destination,
    isRead ? subject : nounOf(value),
    parameter,
    fallback,
    qualifiedByArgument(value, fallback),
    fallback,
  ];
}
