import type { ts } from "../../compiler/index.js";
import type { MethodCall } from "../../compiler/nodes.js";
import type { FileChange, TextEdit } from "../../model/migration.js";
import { append, once } from "../../shared/collections.js";
import { type FilePlan, splitByFile } from "../emit/file-plan.js";
import { withoutMarks } from "../emit/marks.js";
import { Writer } from "../emit/writer.js";
import { OPTION_BRIDGES } from "../flow/library.js";
import { bridgesIn } from "../plan/calls.js";
import type { BridgeAt, Context, Plan } from "../plan/plan.js";
import { returnsAwaited, rewriteCalls } from "./calls/index.js";
import { rewriteTries } from "./closures/index.js";
import { Aliases } from "./functions/aliases.js";
import { Exits } from "./functions/exits.js";
import { rewriteMocks } from "./functions/mocks.js";
import { rewriteReturns } from "./functions/returns.js";
import { rewriteSignatures } from "./functions/signatures.js";
import { ThrownErrors } from "./functions/thrown-errors.js";
import { rewriteThrowsTags } from "./functions/throws-tags.js";
import { copiesOf, rewriteHandlers } from "./handlers/index.js";
import { hoistAll } from "./hoist/hoists.js";
import { Hoisting } from "./hoist/order.js";
import { rewriteHoists, rewriteLoopHeads } from "./hoist/statements.js";
import type { Job } from "./job.js";
import { removableBridges } from "./options/bridges.js";

export interface RewrittenFile extends FileChange {
  readonly source: ts.SourceFile;
  readonly plan: FilePlan;
  /** The bridges that this run adds. */
  readonly bridges: readonly BridgeAt[];
  /** The `toNullable()` and `toUndefined()` calls of earlier runs, whose surroundings may have been rewritten. */
  readonly reusedBridges: readonly ts.Expression[];
  readonly leavesTypesInferred: boolean;
  /**
   * The signatures with a `@throws` tag that may describe an error which is now returned, and that could not be
   * reworded.
   */
  readonly staleDocs: readonly ts.SignatureDeclaration[];
}

/** Turns the plan into the new text of each file. It decides how the code reads, and never what is converted. */
export function rewrite(context: Context, plan: Plan): RewrittenFile[] {
  const earlierBridges = new Map<ts.SourceFile, MethodCall[]>();
  const bridges = context.options.kinds.has("nullable")
    ? bridgesIn(context.catalog, Object.values(OPTION_BRIDGES))
    : [];
  const hasOption = (bridge: ts.Node): boolean => context.catalog.targetAt(bridge).hasOption;
  for (const bridge of bridges.filter(hasOption)) append(earlierBridges, bridge.getSourceFile(), bridge);
  const shared = { aliases: new Aliases(context, plan), thrownErrors: new ThrownErrors(context, plan) };
  return [...splitByFile(context.catalog, plan, earlierBridges.keys())]
    .map(([source, file]) => rewriteFile(context, source, file, earlierBridges.get(source) ?? [], shared))
    .filter(({ source, text }) => text !== source.text)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

function rewriteFile(
  context: Context,
  source: ts.SourceFile,
  file: FilePlan,
  earlierBridges: readonly MethodCall[],
  { aliases, thrownErrors }: { aliases: Aliases; thrownErrors: ThrownErrors },
): RewrittenFile {
  const writer = new Writer(context, source, file);
  const exits = new Exits(context, file);
  const hoisted = [...file.failures.values()].filter(
    (one) => !exits.passedOn.has(one) && !exits.throughOk.has(one) && !exits.chains.has(one),
  );
  const job: Job = {
    context,
    file,
    writer,
    copies: copiesOf(writer, file),
    exits,
    hoisting: new Hoisting(context.catalog, file, hoisted),
    hoistAll: (hoists) => hoistAll(job, hoists),
    bridges: [],
    earlierBridges: removableBridges(context, earlierBridges),
    optionReturns: new Map(),
    returnsAwaited: once(() => returnsAwaited(context, source)),
    voidReturns: new Set(),
    alreadyOptions: new Set(),
    optionConditionals: new Set(),
    optionChoices: new Map(),
  };
  const leavesTypesInferred = rewriteSignatures(job, aliases);
  const staleDocs = rewriteThrowsTags(job, thrownErrors);
  rewriteReturns(job);
  rewriteCalls(job);
  rewriteHoists(job);
  rewriteTries(job);
  rewriteHandlers(job);
  rewriteMocks(job);
  rewriteLoopHeads(job);

  const marked = writer.composer.edits();
  const imports = writer.imports.edits(marked.map(({ text }) => text).join(" "));
  const inOrder = [...imports.edits, ...marked].sort((a, b) => a.start - b.start);
  const edits = withoutMarks(inOrder, writer.marks).filter(
    ({ start, end, text }) => source.text.slice(start, end) !== text,
  );
  return {
    path: source.fileName,
    source,
    plan: file,
    edits,
    text: applyEdits(source.text, edits),
    bridges: job.bridges,
    reusedBridges: earlierBridges,
    core: imports.usesCore ? context.catalog.workspace.coreFor(source.fileName)?.path : undefined,
    dropsCore: imports.dropsCore,
    leavesTypesInferred,
    staleDocs,
  };
}

export function applyEdits(original: string, edits: readonly TextEdit[]): string {
  let [text, position] = ["", 0];
  for (const edit of edits) {
    if (edit.start < position) throw new Error("Two edits overlap");
    text += original.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return text + original.slice(position);
}
