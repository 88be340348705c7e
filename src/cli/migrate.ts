import fs from "node:fs";
import path from "node:path";
import { SITE_KINDS, type SiteKind } from "../codemods/migration.js";
import { vendoredSource } from "../vendor/index.js";
import { createReport, type Report } from "./report.js";

export interface MigrateOptions {
  readonly cwd?: string;
  readonly paths?: readonly string[];
  readonly only?: readonly SiteKind[];
  readonly includePublic?: boolean;
  readonly project?: string;
  readonly core?: string;
  readonly dryRun?: boolean;
}

export async function migrate(options: MigrateOptions = {}): Promise<Report> {
  const { loadWorkspace } = await import("../workspace/index.js");
  const { runCodemods } = await import("../codemods/index.js");
  const cwd = fs.realpathSync(options.cwd ?? ".");
  const coreSource = vendoredSource();
  const workspace = loadWorkspace({ ...options, cwd, paths: options.paths ?? [], coreSource });
  const kinds = new Set(options.only ?? SITE_KINDS);
  const migration = runCodemods(workspace, { kinds, includePublic: options.includePublic ?? false });
  const writes = new Map<string, Buffer | string>();
  for (const file of migration.coreFiles) if (!fs.existsSync(file)) writes.set(file, coreSource);
  for (const change of migration.changes) writes.set(change.path, workspace.source(change.path).encode(change.edits));
  for (const [file, bytes] of options.dryRun ? [] : writes) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, bytes);
  }
  return createReport(cwd, migration, [...writes.keys()], workspace.notices);
}
