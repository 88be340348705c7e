// What `require("result-migrate")` gets. Its functions are asynchronous anyway, so they can wait for the ES module.
import type { MigrateOptions, MigrateProjectOptions, MorphProject, Report } from "./index.js" with {
  "resolution-mode": "import",
};

export type {
  Bridge,
  Ending,
  MigrateOptions,
  MigrateProjectOptions,
  MorphProject,
  Notice,
  Place,
  Progress,
  Reason,
  Report,
  Site,
  SiteKind,
} from "./index.js" with {
  "resolution-mode": "import",
};

export async function migrate(options?: MigrateOptions): Promise<Report> {
  return (await import("./index.js")).migrate(options);
}

export async function migrateProject(project: MorphProject, options?: MigrateProjectOptions): Promise<Report> {
  return (await import("./index.js")).migrateProject(project, options);
}
