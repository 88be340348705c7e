/**
 * Rewrites callbacks that can fail: those of array methods, of `Promise.all` and of `.then`.
 *
 * ```ts before
 * function parseAll(texts: string[]): number[] {
 *   return texts.map((text) => parsePort(text));
 * }
 * ```
 * ```ts after
 * function parseAll(texts: string[]): Result<number[], RangeError> {
 *   return Result.traverse(texts, (text) => parsePort(text));
 * }
 * ```
 */
import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { findAll, isMethodCall, isVariable, isWritten, type MethodCall } from "../../../compiler/nodes.js";
import { arityAt } from "../../callers/passes.js";
import { isPromise } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import type { Render } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import { bridged } from "../../emit/writer.js";
import { returnsPromise } from "../../plan/calls.js";
import type { Call, Failure } from "../../plan/failures.js";
import { earlyReturn } from "../hoist/checks.js";
import type { Job } from "../job.js";
import { asPromise } from "./promises.js";

/** Makes a call such as `items.map(…)` or `Promise.all(…)` give one Result for all its callbacks or promises. */
export function gatherResults(job: Job, failure: Failure): void {
  if (failure.kind === "map") useHelper(job, failure);
  else if (failure.kind === "all") useAllAsync(job, failure.call, failure.source);
  else if (failure.kind === "chain" && isMethodCall(failure.call, "catch") && !job.file.handlers.has(failure.call))
    wrapUncaught(job, failure.call);
}

/** `items.filter(test)` becomes `Result.filter(items, test)`. */
function useHelper({ writer }: Job, { node, source: callback, helper }: Failure & { kind: "map" }): void {
  const { composer, spell, style } = writer;
  const { expression: items } = node.expression;
  const { text } = writer.source;
  const isBroken = text.slice(callback.pos, callback.getStart()).includes("\n");
  const comments = commentsIn(node)
    .filter(({ pos }) => pos >= items.end && pos < callback.pos)
    .map(
      ({ pos, end, hasTrailingNewLine }) =>
        ` ${text.slice(pos, end)}${hasTrailingNewLine ? style.eol + indentOf(callback) : ""}`,
    );
  const [type] = node.typeArguments ?? [];
  const [total] = type && ts.isFunctionLike(callback) ? callback.parameters : [];
  if (total && !total.type) composer.replace(total.name, LAYER.source, (name) => `${name()}: ${type?.getText()}`);
  composer.replace(node, LAYER.source, () => {
    const rest = composer.range(node, callback.pos, node.end);
    const collection = writer.parsed(composer.text(items)).bare();
    return `${spell.helper(helper)}(${collection},${comments.join("")}${isBroken ? "" : " "}${rest}`;
  });
}

function useAllAsync(job: Job, call: ts.CallExpression, source: ts.Node): void {
  const { context, file, writer } = job;
  const { composer, spell } = writer;
  composer.replace(call.expression, LAYER.source, () => spell.helper("allAsync"));
  for (const other of ts.isArrayLiteralExpression(source) ? source.elements : []) {
    if (ts.isSpreadElement(other) || file.failures.get(other)?.target === source) continue;
    composer.replace(other, LAYER.wrapInResult, (text) =>
      isPromise(context.catalog.typeOf(other))
        ? `${asPromise(job, other, text())}.then(${writer.arrow("value", spell.ok("value"))})`
        : writer.applied(spell.okName, other, text()),
    );
  }
}

/** `promise.catch(handler)` becomes `promise.then((value) => Ok(value), handler)`. */
function wrapUncaught({ writer }: Job, call: MethodCall): void {
  const { composer, spell } = writer;
  const { pos } = call.arguments;
  const gap = /^\s*\n\s*/.exec(writer.source.text.slice(pos, call.end))?.[0];
  composer.replace(call.expression.name, LAYER.source, () => "then");
  composer.splice(call, pos, pos, () => `${gap ?? ""}${writer.arrow("value", spell.ok("value"))},${gap ? "" : " "}`);
}

/**
 * Rewrites the callback of `promise.then(…)` to receive a Result, and to return early on an Err. If its body is an
 * expression, the opening statements are returned instead, for the caller to put into a new block.
 */
export function receiveResult(job: Job, callback: ts.ArrowFunction): Render | undefined {
  const { writer } = job;
  const { composer, names, statements } = writer;
  const {
    body,
    parameters: [parameter],
  } = callback;
  const own = parameter && ts.isIdentifier(parameter.name) ? `${parameter.name.text}Result` : undefined;
  if (!job.file.bodies.has(callback)) {
    const name = names.fresh(callback, ["result", own], callback);
    composer.replace(callback, LAYER.result, (text) => writer.arrow(name, `${name}.map(${text()})`));
    return undefined;
  }
  const name = names.fresh(callback, [own, "result"], callback);
  const { pos } = callback.parameters;
  if (parameter) composer.replace(parameter, LAYER.source, () => name);
  else composer.splice(callback, pos, pos, () => name);
  const variables = parameter ? findAll(parameter, isVariable) : [];
  const keyword = variables.some((one) => job.context.catalog.usesOf(one).some(isWritten)) ? "let" : "const";
  const binding =
    parameter &&
    `${keyword} ${parameter.name.getText()}${parameter.type ? `: ${parameter.type.getText()}` : ""} = ${name}.value`;
  const opening: Render = (base, rest) => [
    earlyReturn(job, name, false, base),
    ...(binding ? [statements.line(binding)] : []),
    ...rest,
  ];
  if (!ts.isBlock(body)) return opening;
  const base = indentOf(body);
  composer.replace(body, LAYER.statement, () => statements.block(opening(base, statements.contents(body, base)), base));
  return undefined;
}

/**
 * `texts.map(parse)` becomes `texts.map((text) => parse(text).unwrapOrThrow())`, passing each argument that `parse`
 * takes.
 */
export function bridgePassed({ context: { catalog }, writer }: Job, call: Call): void {
  const { value, group } = call;
  const [signature] = group.signatures;
  const parameters = (signature?.parameters ?? []).slice(0, arityAt(catalog, value));
  const names = parameters.map(({ name }) =>
    writer.names.fresh(value, [ts.isIdentifier(name) ? name.text : undefined, "item"], value),
  );
  const isPending = returnsPromise(catalog, group);
  const bridges = [writer.spell.bridge(call)];
  writer.composer.replace(value, LAYER.result, (text) => {
    const result = `${text()}(${names.join(", ")})`;
    const later = `${result}.then(${writer.arrow("result", bridged("result", bridges))})`;
    return writer.arrow(names.join(", "), isPending ? later : bridged(result, bridges));
  });
}
