import { ts } from "../../compiler/index.js";
import { diffOfLines } from "../../compiler/lines.js";
import { findAll, isFunctionNode } from "../../compiler/nodes.js";
import type { Change, Context, Plan } from "../plan/plan.js";
import type { RewrittenFile } from "../transforms/index.js";
import type { Fault } from "./faults.js";

const WORD = /[\w$#]+/g;

/**
 * The changes to withdraw for a fault. `suspects` runs from the nearest to the widest, and the first that finds a
 * change not yet withdrawn wins. So if the fault remains, the next round withdraws more.
 */
export function culpritsOf(context: Context, plan: Plan, fault: Fault, file: RewrittenFile | undefined): Change[] {
  const { source, message } = fault;
  const range =
    fault.isInNewText && file ? originalRange(file, fault.position) : { pos: fault.position, end: fault.position + 1 };
  const touches = (node: ts.Node): boolean => node.getStart() < range.end && node.end > range.pos;
  const enclosing = findAll(source, isFunctionNode).findLast(
    (node) => node.getStart() <= range.pos && node.end >= range.end,
  );
  const isNearby = (node: ts.Node): boolean => !enclosing || (node.pos >= enclosing.pos && node.end <= enclosing.end);
  const statementOf = (node: ts.Node): ts.Node => ts.findAncestor(node, ts.isStatement) ?? node;

  const tries = [...(file?.plan.tries.values() ?? []), ...(file?.plan.handlers.values() ?? [])]
    .map(({ node }) => node)
    .sort((a, b) => a.pos - b.pos);
  const calls = [...(file?.plan.calls.values() ?? [])];
  const signatures = [...(file?.plan.signatures ?? [])];
  const uses = [
    ...[...(file?.plan.failures.values() ?? [])].flatMap(({ node }) => (ts.isExpression(node) ? node : [])),
    ...calls.filter((call) => file?.plan.shapeOf(call).option).map(({ value }) => value),
    ...(file?.reusedBridges ?? []),
  ];
  const groups = [...plan.shapes.keys(), ...plan.widened];
  const words = new Set(`${message} ${source.text.slice(range.pos, range.end)}`.match(WORD));
  const imported = new Set(context.graph.importsOf(source));

  const suspects: (() => readonly Change[])[] = [
    () => tries.filter(touches).slice(-1),
    () => uses.filter((node) => touches(statementOf(node))),
    () => calls.filter(({ node }) => touches(node)).map(({ group }) => group),
    () => tries.filter(isNearby),
    () => signatures.filter(([node]) => node === enclosing || (!enclosing && touches(node))).map(([, group]) => group),
    () => uses.filter(isNearby),
    () => calls.filter(({ node }) => isNearby(node)).map(({ group }) => group),
    () => groups.filter(({ name }) => words.has(name)),
    () => [...tries, ...uses, ...calls.map(({ group }) => group), ...signatures.map(([, group]) => group)],
    () => groups.filter((group) => group.signatures.some((one) => imported.has(one.getSourceFile()))),
    () => groups,
  ];
  for (const find of suspects) {
    const found = find().filter((change) => !context.withdrawn.has(change));
    if (found.length > 0) return found;
  }
  return [];
}

/** Maps a position in the new text to the old line that it came from, or to a range of lines if that is unclear. */
function originalRange({ source, text }: RewrittenFile, position: number): ts.TextRange {
  let [before, after] = [0, 0];
  let replaced: ts.TextRange[] = [];
  for (const { value: lines, added, removed } of diffOfLines(source.text, text)) {
    for (const line of lines) {
      const old = { pos: before + line.search(/\S|$/), end: before + line.length };
      if (!removed && position < after + line.length)
        return added ? likeliest(source.text, line, replaced, before) : old;
      if (removed) replaced.push(old);
      else if (!added) replaced = [];
      if (!added) before += line.length;
      if (!removed) after += line.length;
    }
  }
  return { pos: before - 1, end: before };
}

/** The replaced lines that share the most words with the new line, or the position `next` if it replaces none. */
function likeliest(original: string, line: string, candidates: readonly ts.TextRange[], next: number): ts.TextRange {
  const words = new Set(line.match(WORD));
  const likeness = ({ pos, end }: ts.TextRange): number =>
    [...new Set(original.slice(pos, end).match(WORD))].filter((word) => words.has(word)).length;
  const best = Math.max(0, ...candidates.map(likeness));
  const [first, ...others] = candidates.filter((one) => likeness(one) === best);
  return first ? { pos: first.pos, end: (others.at(-1) ?? first).end } : { pos: next, end: next + 1 };
}
