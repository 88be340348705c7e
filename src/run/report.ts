import type { Blocker } from "../codemods/driver/steps/blockers.js";
import { byPlace, type Migration, type Place } from "../model/migration.js";
import { relative } from "../workspace/paths.js";
import type { ChosenLibrary, Notice } from "../workspace/types.js";

/** One command of a plan. */
export interface Step {
  readonly args: readonly string[];
  /** How many it changes and converts. */
  readonly files: number;
  readonly sites: number;
}

/** A vendored module that a run writes. */
export interface ModuleChange {
  readonly file: string;
  readonly change: "added" | "updated";
  /** What it holds. */
  readonly description: string;
}

/** What a run did or would do. Paths are relative to the working directory, with forward slashes. */
export interface Report extends Pick<
  Migration,
  | "sites"
  | "bridges"
  | "endings"
  | "trusted"
  | "staleDocs"
  | "leaks"
  | "plainErrors"
  | "unlistedFailures"
  | "planned"
  | "withdrawn"
> {
  readonly version: 1;
  /** Core modules that the run creates are among them. */
  readonly changedFiles: readonly string[];
  /** One for each package in which a site is converted. */
  readonly libraries: readonly ChosenLibrary[];
  readonly modules: readonly ModuleChange[];
  readonly notices: readonly Notice[];
  /** With `plan`. */
  readonly steps?: readonly Step[];
  readonly blockers?: readonly Blocker[];
  /** With `verify`: how often the command ran. */
  readonly verifyRuns?: number;
}

export const EMPTY_REPORT: Report = {
  version: 1,
  changedFiles: [],
  sites: [],
  bridges: [],
  endings: [],
  trusted: [],
  staleDocs: [],
  leaks: [],
  plainErrors: [],
  unlistedFailures: [],
  libraries: [],
  modules: [],
  notices: [],
  planned: 0,
  withdrawn: 0,
};

export function createReport(
  cwd: string,
  migration: Migration,
  changedFiles: readonly string[],
  notices: readonly Notice[],
  libraries: readonly ChosenLibrary[],
  modules: readonly ModuleChange[] = [],
): Report {
  const show = (file: string): string => relative(cwd, file);
  const shown = <T extends Pick<Place, "file">>(place: T): T => ({ ...place, file: show(place.file) });
  const sites = migration.sites.map((site) => (site.because ? { ...site, because: shown(site.because) } : site));
  return {
    version: 1,
    changedFiles: changedFiles.map(show).sort(),
    sites: sites.map(shown).sort(byPlace),
    bridges: migration.bridges.map(shown).sort(byPlace),
    endings: migration.endings.map(shown).sort(byPlace),
    trusted: migration.trusted.map(shown).sort(byPlace),
    staleDocs: migration.staleDocs.map(shown).sort(byPlace),
    leaks: migration.leaks.map((leak) => ({ ...shown(leak), because: shown(leak.because) })).sort(byPlace),
    plainErrors: migration.plainErrors.map(shown).sort(byPlace),
    unlistedFailures: migration.unlistedFailures.map(shown).sort(byPlace),
    libraries: libraries.map(shown),
    modules: modules.map(shown),
    notices: notices.map((notice) => (notice.file ? { ...notice, file: show(notice.file) } : notice)),
    planned: migration.planned,
    withdrawn: migration.withdrawn,
  };
}

export function hasWork({ sites, changedFiles }: Report): boolean {
  return changedFiles.length > 0 || sites.some(({ status }) => status === "migrated");
}
