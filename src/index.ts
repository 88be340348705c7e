export { migrate } from "./run/migrate.js";
export type { MigrateOptions, Progress, Trial } from "./run/options.js";
export type { Report, Step } from "./run/report.js";
export type { Bridge, Place, Site, SiteKind } from "./codemods/migration.js";
export type { Reason } from "./codemods/reasons.js";
export type { Blocker } from "./codemods/steps/blockers.js";
export { UserError } from "./user-error.js";
export type { LibraryName } from "./targets/index.js";
export type { ChosenLibrary, LibraryCause, Notice } from "./workspace/types.js";
