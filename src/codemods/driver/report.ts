import { displayName } from "../../compiler/display-name.js";
import { ts } from "../../compiler/index.js";
import { isStandardLibrary } from "../../compiler/nodes.js";
import { byPlace, type Ending, type Migration, type Place, type Site } from "../../model/migration.js";
import type { Refusal } from "../../model/reasons.js";
import { type Caveat, swallowedUnions, unlistedKnownFailures } from "../plan/caveats.js";
import { isAtEdge } from "../plan/edges.js";
import { type Leak, leaksOf, resultsAround } from "../plan/leaks.js";
import type { Context, Plan } from "../plan/plan.js";
import type { RewrittenFile } from "../transforms/index.js";
import { droppedDefences } from "./trusted.js";

export function migrationOf(
  context: Context,
  plan: Plan,
  files: readonly RewrittenFile[],
): Omit<Migration, "planned" | "withdrawn"> {
  const unwrapped = files.flatMap(({ bridges }) =>
    bridges.flatMap(({ node, method }) => (method === "unwrapOrThrow" ? node : [])),
  );
  return {
    changes: files.map(({ path, edits, text, core, dropsCore }) => ({ path, edits, text, core, dropsCore })),
    coreFiles: [...new Set(files.flatMap(({ core }) => core ?? []))],
    sites: [...plan.sites]
      .filter(([node]) => context.choices.asksFor(node, kindOf(node)))
      .map(([node, refusal]) => siteOf(node, refusal))
      .sort(byPlace),
    bridges: files
      .flatMap(({ bridges }) => bridges.map(({ node, method }) => ({ ...placeOf(node), method })))
      .sort(byPlace),
    endings: endingsOf(context, plan, unwrapped).sort(byPlace),
    trusted: droppedDefences(context, plan, files)
      .map((node) => ({ ...placeOf(node), name: displayName(node) }))
      .sort(byPlace),
    staleDocs: files.flatMap(staleDocsOf).sort(byPlace),
    leaks: leaksOf(context, plan, resultsAround(context, unwrapped)).map(leakAt).sort(byPlace),
    plainErrors: swallowedUnions(plan).map(caveatAt).sort(byPlace),
    unlistedFailures: unlistedKnownFailures(context, plan).map(caveatAt).sort(byPlace),
  };
}

/** The calls at which a failure stops being passed up: in a handler, or as an exception again. */
function endingsOf(context: Context, plan: Plan, unwrapped: readonly ts.Node[]): Ending[] {
  const endingAt = (node: ts.Node, kind: Ending["kind"]): Ending => ({
    ...placeOf(node),
    name: displayName(node),
    kind,
  });
  const inClosures = plan.failures.filter(
    ({ kind, target }) => kind === "call" && plan.tries.has(target as ts.TryStatement),
  );
  const inArms = [...plan.handlers.values()].flatMap(({ calls }) => calls.map(({ failure }) => failure));
  return [
    ...[...inArms, ...inClosures].map(({ node }) => endingAt(node, "handled")),
    ...unwrapped.map((node) => endingAt(node, isAtEdge(context, node) ? "edge" : "inner")),
  ];
}

function caveatAt({ body, name }: Caveat): Place & { name: string } {
  return { ...placeOf(body), name };
}

function leakAt({ body, group, because }: Leak): Migration["leaks"][number] {
  const { file, line } = placeOf(because);
  return { ...placeOf(body), name: group.name, because: { file, line } };
}

function placeOf(node: ts.Node): Place {
  const source = node.getSourceFile();
  const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
  return { file: source.fileName, line: line + 1, column: character + 1 };
}

function kindOf(node: ts.Node): Site["kind"] {
  if (ts.isThrowStatement(node)) return "throw";
  return ts.isTryStatement(node) ? "catch" : "nullable";
}

function causeOf({ because }: Refusal): Omit<Place, "column"> | undefined {
  if (!because || !("kind" in because)) return because && { ...because, line: 1 };
  // The compiler's own library files are not on disk.
  return isStandardLibrary(because) ? undefined : placeOf(because);
}

function siteOf(node: ts.Node, refusal: Refusal | undefined): Site {
  const kind = kindOf(node);
  const place = placeOf(ts.isTryStatement(node) ? (node.catchClause ?? node) : node);
  const site = { ...place, name: displayName(node), kind } as const;
  if (!refusal) return { ...site, status: "migrated" };
  const { reason } = refusal;
  const { file, line } = causeOf(refusal) ?? place;
  const isElsewhere = file !== place.file || line !== place.line;
  return { ...site, status: "kept", reason, ...(isElsewhere && { because: { file, line } }) };
}

function staleDocsOf({ staleDocs, plan }: RewrittenFile): Migration["staleDocs"] {
  return staleDocs.map((signature) => ({ ...placeOf(signature), name: plan.signatures.get(signature)?.name ?? "" }));
}
