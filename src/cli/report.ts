import path from "node:path";
import type { Migration, Place } from "../codemods/migration.js";
import type { Notice } from "../workspace/types.js";

/** What a run did or would do. Paths are relative to the working directory, with forward slashes. */
export interface Report extends Pick<Migration, "sites" | "bridges" | "staleDocs" | "planned" | "withdrawn"> {
  readonly version: 1;
  readonly changedFiles: readonly string[];
  readonly notices: readonly Notice[];
}

export function createReport(cwd: string, migration: Migration, changed: string[], notices: readonly Notice[]): Report {
  const show = (file: string): string => path.relative(cwd, file).split(path.sep).join("/");
  const relative = <T extends Pick<Place, "file">>(place: T): T => ({ ...place, file: show(place.file) });
  return {
    version: 1,
    changedFiles: changed.map(show).sort(),
    sites: migration.sites.map((site) => relative(site.because ? { ...site, because: relative(site.because) } : site)),
    bridges: migration.bridges.map(relative),
    staleDocs: migration.staleDocs.map(relative),
    notices: notices.map((notice) => (notice.file ? { ...notice, file: show(notice.file) } : notice)),
    planned: migration.planned,
    withdrawn: migration.withdrawn,
  };
}
