import { diffArrays } from "diff";
import { ts } from "../compiler.js";
import type { Change, Context, Plan } from "../plan/plan.js";
import type { RewrittenFile } from "../rewrite/index.js";
import { findAll, isFunctionNode } from "../syntax/nodes.js";
import type { Fault } from "./faults.js";

/** The smallest changes that could have caused the fault. If withdrawing them does not help, the next round looks wider. */
export function culpritsOf(context: Context, plan: Plan, fault: Fault, file: RewrittenFile | undefined): Change[] {
  const { source, message } = fault;
  const range =
    fault.isInNewText && file ? originalRange(file, fault.position) : { pos: fault.position, end: fault.position + 1 };
  const touches = (node: ts.Node): boolean => node.getStart() < range.end && node.end > range.pos;
  const owner = findAll(source, isFunctionNode).findLast(
    (node) => node.getStart() <= range.pos && node.end >= range.end,
  );
  const isNearby = (node: ts.Node): boolean => !owner || (node.pos >= owner.pos && node.end <= owner.end);
  const statementOf = (node: ts.Node): ts.Node => ts.findAncestor(node, ts.isStatement) ?? node;

  const tries = [...(file?.plan.tries.values() ?? [])].map(({ node }) => node);
  const calls = [...(file?.plan.calls.values() ?? [])];
  const signatures = [...(file?.plan.signatures ?? [])];
  const uses = [
    ...[...(file?.plan.failures.values() ?? [])].flatMap(({ node }) => (ts.isExpression(node) ? node : [])),
    ...calls.filter((call) => file?.plan.shapeOf(call).option).map(({ value }) => value),
    ...(file?.reusedBridges ?? []),
  ];
  const families = [...plan.shapes.keys(), ...plan.widened];
  const words = new Set(`${message} ${source.text.slice(range.pos, range.end)}`.match(/[\w$#]+/g));
  const imported = new Set(context.graph.importsOf(source));

  const suspects: (() => readonly Change[])[] = [
    () => tries.filter(touches).slice(-1),
    () => uses.filter((node) => touches(statementOf(node))),
    () => calls.filter(({ node }) => touches(node)).map(({ family }) => family),
    () => tries.filter(isNearby),
    () => signatures.filter(([node]) => node === owner || (!owner && touches(node))).map(([, family]) => family),
    () => uses.filter(isNearby),
    () => calls.filter(({ node }) => isNearby(node)).map(({ family }) => family),
    () => families.filter(({ name }) => words.has(name)),
    () => [...tries, ...uses, ...calls.map(({ family }) => family), ...signatures.map(([, family]) => family)],
    () => families.filter((family) => family.signatures.some((one) => imported.has(one.getSourceFile()))),
    () => families,
  ];
  for (const find of suspects) {
    const found = find().filter((change) => !context.withdrawn.has(change));
    if (found.length > 0) return found;
  }
  return [];
}

/** The old lines that became the line holding this position of the new text. */
function originalRange({ source, text }: RewrittenFile, position: number): ts.TextRange {
  const lines = (whole: string): string[] => whole.split(/(?<=\n)/);
  let [before, after, removed] = [0, 0, 0];
  const [oldLines, newLines] = [lines(source.text), lines(text)];
  for (const part of diffArrays(oldLines, newLines)) {
    for (const line of part.value) {
      const isHit = !part.removed && position < after + line.length;
      if (isHit && part.added) return { pos: before - removed, end: removed > 0 ? before : before + 1 };
      if (isHit) return { pos: before + line.search(/\S|$/), end: before + line.length };
      if (!part.added) [before, removed] = [before + line.length, part.removed ? removed + line.length : 0];
      if (!part.removed) after += line.length;
    }
  }
  return { pos: before - 1, end: before };
}
