import type { Site } from "../../../model/migration.js";
import { hasTrait, type Reason } from "../../../model/reasons.js";
import { append } from "../../../shared/collections.js";

/** A place that keeps sites from being converted, and that the user could change by hand. */
export interface Blocker {
  readonly file: string;
  readonly line: number;
  readonly reason: Reason;
  readonly sites: number;
}

type Kept = Site & { readonly reason: Reason };

const SHOWN = 10;

/**
 * The root cause of each kept site, which is usually the site itself. For a `throw` that is kept because its `catch`
 * is, it is that `catch`.
 */
export function rootCausesOf(sites: readonly Site[]): Map<Kept, Kept> {
  const kept = sites.filter((site): site is Kept => site.reason !== undefined);
  const byFile = new Map<string, Kept[]>();
  for (const site of kept) append(byFile, site.file, site);

  /** The kept site because of which this one is kept. */
  const causeOf = ({ file, line, name, kind, reason, because }: Kept): Kept | undefined => {
    if (reason === "caught-locally") return byFile.get(file)?.find((one) => one.kind === "catch" && one.line >= line);
    if (reason === "rethrow" && kind === "throw")
      return byFile.get(file)?.findLast((one) => one.kind === "catch" && one.name === name && one.line <= line);
    if (reason !== "partial" || !because) return undefined;
    return byFile.get(because.file)?.find((one) => one.kind === "throw" && one.line === because.line);
  };
  const rootOf = (site: Kept): Kept => {
    const chain = new Set([site]);
    for (const link of chain) chain.add(causeOf(link) ?? link);
    return [...chain].at(-1) ?? site;
  };
  return new Map(kept.map((site) => [site, rootOf(site)]));
}

export function blockersOf(sites: readonly Site[]): Blocker[] {
  const blockers = new Map<string, Blocker>();
  for (const [site, root] of rootCausesOf(sites)) {
    if (!isWork(site)) continue;
    const { file, line } = root.because ?? root;
    // The sites of one function count as one blocker, since one change frees them all. Each `try` counts separately.
    const key = [file, root.because || root.kind === "catch" ? line : root.name, root.reason].join("\n");
    const known = blockers.get(key) ?? { file, line, reason: root.reason, sites: 0 };
    blockers.set(key, { ...known, sites: known.sites + 1 });
  }
  return [...blockers.values()].sort((one, other) => other.sites - one.sites).slice(0, SHOWN);
}

function isWork({ kind, reason }: Kept): boolean {
  const rendersNothing = kind === "nullable" && reason === "component";
  return !rendersNothing && !hasTrait(reason, "isMeantToStay");
}
