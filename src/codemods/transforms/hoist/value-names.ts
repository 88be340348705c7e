import { ts } from "../../../compiler/index.js";
import { dottedName, withParentheses } from "../../../compiler/nodes.js";
import { memoizeWeakly } from "../../../shared/collections.js";
import { isVoid } from "../../catalog/types.js";
import type { FilePlan } from "../../emit/file-plan.js";
import { callIn, destinationOf, inputsOf, nounOf, scopeOf, subjectOf, wordsFor } from "../../emit/names.js";
import { camelCase, checkIn, joined } from "../../emit/words.js";
import { isDropped } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";

type Candidates = (string | undefined)[];

/**
 * Candidate names for the Result of this value, the best first. They come from the variable, property or parameter that
 * receives the value, or from the callee (`user` for `getUser`). The fallback is `result`.
 */
export function resultNames(job: Job, value: ts.Expression): Candidates {
  const isUnused = isDropped(value) || isVoid(job.context.catalog.typeOf(value));
  const isProperty = ts.isPropertyAssignment(withParentheses(value).parent);
  const destination = ifInformative(destinationOf(value));
  const parameter = ifInformative(parameterOf(job, value));
  const noun = isUnused ? undefined : ifInformative(nounOf(value));
  return [
    isProperty ? destination : undefined,
    resultOf(destination),
    isUnused || destination ? undefined : amongTwins(job, value, noun ?? "result"),
    noun,
    parameter,
    resultOf(noun),
    resultOf(parameter),
    "result",
    calleeName(value) ?? "outcome",
  ];
}

/** `saveResult` for `save(user)`. Undefined for `query().execute()`, whose last method says little about the value. */
function calleeName(value: ts.Expression): string | undefined {
  const call = callIn(value);
  const callee = call && dottedName(call.expression) ? subjectOf(value) : undefined;
  return callee && (checkIn(callee) ?? resultOf(callee));
}

/** The name, unless it would say nothing or read badly before `.value`. */
function ifInformative(name: string | undefined): string | undefined {
  return name && !/^(value|val|result|res|.)$/.test(name) ? name : undefined;
}

function resultOf(name: string | undefined): string | undefined {
  if (name === "result") return "outcome";
  return name && (name.endsWith("Result") ? name.replace(/Result$/, "Outcome") : `${name}Result`);
}

/** `sourceAccount` for `loadAccount(source)`, if its block has other failing calls of `loadAccount`. */
function amongTwins({ file }: Job, value: ts.Expression, noun: string): string | undefined {
  const twins = twinsIn(file).get(twinKey(value));
  if (!twins || twins.calls.length < 2) return undefined;
  const timesGiven = (input: ts.Expression): number => twins.timesGiven.get(input.getText()) ?? 0;
  const rarestFirst = inputsOf(value).sort((a, b) => timesGiven(a) - timesGiven(b));
  const [qualifier] = wordsFor(rarestFirst);
  return qualifier && joined(qualifier, noun);
}

/** The failing calls of one function in one block. */
interface Twins {
  readonly calls: ts.Expression[];
  /** How many of the calls have each argument or receiver, keyed by its text. */
  readonly timesGiven: Map<string, number>;
}

const twinsIn = memoizeWeakly((file: FilePlan): ReadonlyMap<string, Twins> => {
  const all = new Map<string, Twins>();
  for (const { kind, node } of file.failures.values()) {
    if (kind !== "call" && kind !== "bridge") continue;
    const key = twinKey(node);
    const twins = all.get(key) ?? { calls: [], timesGiven: new Map<string, number>() };
    all.set(key, twins);
    twins.calls.push(node);
    for (const text of new Set(inputsOf(node).map((input) => input.getText())))
      twins.timesGiven.set(text, (twins.timesGiven.get(text) ?? 0) + 1);
  }
  return all;
});

function twinKey(call: ts.Expression): string {
  return `${scopeOf(call).pos} ${subjectOf(call)}`;
}

/** The name of the parameter that receives the value, if the callee is declared in the project. */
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
export function temporaryNames(job: Job, value: ts.Expression): Candidates {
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
    ...wordsFor(inputsOf(value)).map((qualifier) => joined(qualifier, fallback)),
    fallback,
  ];
}
