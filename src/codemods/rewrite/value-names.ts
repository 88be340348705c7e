import { isDropped } from "../analysis/forks.js";
import { isVoid } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { enclosingFunction, isMethodCall, withParentheses } from "../syntax/nodes.js";
import type { Job } from "./job.js";
import { callIn, destinationOf, nounOf, qualifiersOf, subjectOf } from "./names.js";
import { actionOf, camelCase, headOf, joined } from "./words.js";

type Candidates = (string | undefined)[];

/** Names for the Result that holds this value, the best first. */
export function resultNames(job: Job, value: ts.Expression): Candidates {
  const { parent } = withParentheses(value);
  const isUnused = isDropped(value) || isVoid(job.context.catalog.typeOf(value));
  const destination = telling(destinationOf(value));
  const subject = subjectOf(value) ?? "";
  const noun = isUnused ? undefined : nounOf(value);
  const action = noun ? undefined : actionOf(subject, isUnused);
  const own = telling(
    noun ?? action ?? (isUnused || !callIn(value) ? undefined : (headOf(subject) ?? getterOf(value))),
  );
  const twins = twinsOf(job, value);
  const qualifiers = qualifiersOf(value, twins);
  const qualified = qualifiers.map((qualifier) => {
    if (!own) return resultOf(qualifier);
    return action && !isUnused ? joined(own, qualifier) : joined(qualifier, own);
  });
  const parameter = telling(parameterOf(job, value));
  const isStored = !ts.isPropertyAssignment(parent);
  return [
    isStored ? undefined : destination,
    resultOf(destination),
    job.file.failureAt(value)?.kind === "map" ? subject : undefined,
    // Where one function is called several times, its arguments tell the values apart.
    ...(twins.length > 0 ? qualified.slice(0, 1) : []),
    ...(noun ? [own, parameter] : [parameter, own]),
    action ? undefined : resultOf(own),
    resultOf(parameter),
    ...(own ? qualified : []),
    "result",
    ...qualifiers.map(resultOf),
    "outcome",
    own ?? (isUnused ? "step" : resultOf(subject || "step")),
  ];
}

/** `layer` for `walker.layer()`, which reads like a property. */
function getterOf(value: ts.Expression): string | undefined {
  const call = callIn(value);
  return call && isMethodCall(call) && call.arguments.length === 0 ? subjectOf(call) : undefined;
}

/** The name, unless it would say nothing or read badly before `.value`. */
function telling(name: string | undefined): string | undefined {
  return name && !/^(value|val|result|res|.)$/.test(name) ? name : undefined;
}

function resultOf(name: string | undefined): string | undefined {
  if (name === "result") return "outcome";
  return name && (name.endsWith("Result") ? name.replace(/Result$/, "Outcome") : `${name}Result`);
}

/** The other failing calls of the same function nearby. */
function twinsOf({ file }: Job, value: ts.Expression): ts.CallExpression[] {
  const call = callIn(value);
  const owner = enclosingFunction(value);
  const others = owner ? (file.failuresByTarget.get(owner) ?? []) : [];
  return others.flatMap((failure) => {
    const bridgedCall = failure.kind === "bridge" ? callIn(failure.result) : undefined;
    const other = failure.kind === "call" ? failure.call.node : bridgedCall;
    return other && other !== call && subjectOf(other) === subjectOf(value) ? other : [];
  });
}

/** The parameter to which the value is passed, if it is one of the project's own. */
export function parameterOf({ context: { catalog } }: Job, value: ts.Expression): string | undefined {
  const argument = withParentheses(value);
  const { parent } = argument;
  if (!ts.isCallOrNewExpression(parent)) return undefined;
  const { parameters } = catalog.checker(value).getResolvedSignature(parent) ?? {};
  const declaration = parameters?.[parent.arguments?.indexOf(argument) ?? -1]?.valueDeclaration;
  const isNamed =
    declaration && ts.isParameter(declaration) && !declaration.dotDotDotToken && catalog.fileOf(declaration);
  return isNamed && ts.isIdentifier(declaration.name) ? camelCase(declaration.name.text) : undefined;
}

/** Names for a value that has to be saved before a failing call runs. */
export function spillNames(job: Job, value: ts.Expression): Candidates {
  const { parent } = withParentheses(value);
  const subject = subjectOf(value) ?? "operand";
  const isRead = !ts.isCallExpression(value) && !ts.isAwaitExpression(value);
  const isTested = ts.isOptionalChain(parent) && parent.expression === value;
  const fallback = isRead ? joined(isTested ? "given" : "previous", subject) : `${subject}Value`;
  return [
    ts.isPropertyAssignment(parent) ? destinationOf(value) : undefined,
    isRead ? subject : nounOf(value),
    parameterOf(job, value),
    fallback,
    ...qualifiersOf(value, []).map((qualifier) => joined(qualifier, fallback)),
    fallback,
  ];
}
