// What `require("result-migrate")` gets. `migrate` is asynchronous anyway, so it can wait for the ES module.
import type { MigrateOptions, Report } from "./index.js" with { "resolution-mode": "import" };

export type { Bridge, MigrateOptions, Notice, Place, Progress, Reason, Report, Site, SiteKind } from "./index.js" with {
  "resolution-mode": "import",
};

export async function migrate(options?: MigrateOptions): Promise<Report> {
  return (await import("./index.js")).migrate(options);
}
