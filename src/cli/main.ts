import fs from "node:fs";
import path from "node:path";
import { Command } from "commander";
import type { SiteKind } from "../codemods/migration.js";
import { UserError } from "../user-error.js";
import { vendoredSource } from "../vendor/index.js";
import { migrate, type MigrateOptions } from "./migrate.js";

export async function main(args: readonly string[]): Promise<number> {
  let status = 0;
  const program = new Command("result-migrate")
    .argument("[paths...]")
    .option("--json")
    .option("--check")
    .option("--dry-run")
    .option("--verbose")
    .option("--include-public")
    .option("--only <kinds>", "", (list) => list.split(",") as SiteKind[])
    .option("--project <tsconfig>")
    .option("--core <file>")
    .action(async (paths: string[], flags: MigrateOptions & { json?: boolean; check?: boolean }) => {
      const report = await migrate({ ...flags, paths, dryRun: flags.dryRun ?? flags.check });
      console.log(flags.json ? JSON.stringify(report, null, 2) : `${report.changedFiles.length} files changed`);
      if (flags.check && report.changedFiles.length > 0) status = 1;
    });
  program.command("init").action(async () => {
    const { defaultCorePath } = await import("../workspace/index.js");
    const file = defaultCorePath({ ...program.opts(), cwd: process.cwd() });
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (!fs.existsSync(file)) fs.writeFileSync(file, vendoredSource());
  });
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    console.error(error.message);
    return 2;
  }
}
