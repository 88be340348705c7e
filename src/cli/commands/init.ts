import type { Target } from "../../libraries/target.js";
import { partsMissingFrom, vendoredSource } from "../../libraries/vendoring.js";
import { readIfPresent } from "../../run/disk/files.js";
import { refuseIfUnsettled, withLock } from "../../run/disk/lock.js";
import { findStore } from "../../run/disk/store.js";
import { writeAll } from "../../run/disk/transaction.js";
import { settle, type MigrateOptions } from "../../run/options.js";
import { realPath } from "../../run/paths.js";
import { coreWrite, exemptionNotices, inspectCore } from "../../run/tools/core-module.js";
import { keepFormatted } from "../../run/tools/format.js";
import { UserError } from "../../shared/user-error.js";
import { defaultCore, upgradeErrors } from "../../workspace/index.js";
import { relative } from "../../workspace/paths.js";
import { painterFor, printable } from "../output/terminal.js";
import { noticeLines, paragraphs } from "../output/wording.js";

export async function initCommand(flags: Pick<MigrateOptions, "project" | "core" | "library">): Promise<void> {
  const { cwd, project, core, library } = settle(flags);
  const store = findStore(cwd);
  const lines = await withLock(store, (ownLock) => {
    refuseIfUnsettled(store, ownLock);
    const { path, target } = defaultCore({ cwd, project, core, library });
    return vendor(realPath(path), target);
  });
  process.stdout.write(paragraphs([lines]));

  async function vendor(file: string, target: Target): Promise<string[]> {
    const name = printable(relative(cwd, file));
    const before = readIfPresent(file);
    const state = before && inspectCore(file, before.toString());
    if (state === "newer") return [`${name} comes from a newer result-migrate, and was left as it is.`];
    if (state === "edited")
      throw new UserError(`${name} has been edited, and was left as it is. Move it away to get a fresh copy.`);
    if (state === "foreign")
      throw new UserError(`${name} is a file of your own. Choose another place with --core <file>.`);
    if (state === "current" && partsMissingFrom(String(before), target).length === 0) return [`${name} is up to date.`];
    if (before) refuseIfBreaking(file, target);
    // The whole text is new, so it does not matter whether the old one was formatted.
    const { writes, notices } = await keepFormatted([
      coreWrite({ path: file, target, parts: undefined }, before ? [before] : []),
    ]);
    writeAll(
      store,
      writes.map((write) => ({ ...write, before })),
    );
    return [
      `${before ? "Updated" : "Created"} ${name}.`,
      ...noticeLines([...exemptionNotices(file), ...notices], painterFor(process.stdout)),
    ];
  }

  function refuseIfBreaking(file: string, target: Target): void {
    const errors = upgradeErrors({ cwd, project }, file, vendoredSource([], target));
    if (errors.length === 0) return;
    const lines = errors.map((error) => `  ${relative(cwd, error.file)}:${error.line} ${error.message}`);
    const advice =
      "Change them so that they compile with either version, as a type annotation may, and run init again.";
    const cause = `${relative(cwd, file)} was left as it is, because bringing it up to date would break these lines:`;
    throw new UserError([cause, ...lines, advice].join("\n"));
  }
}
