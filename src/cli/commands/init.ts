import { readIfPresent } from "../../run/disk/files.js";
import { refuseIfUnsettled, withLock } from "../../run/disk/lock.js";
import { findStore } from "../../run/disk/store.js";
import { writeAll } from "../../run/disk/transaction.js";
import { settle, type MigrateOptions } from "../../run/options.js";
import { realPath } from "../../run/paths.js";
import { coreWrite, exemptionNotices, inspectCore } from "../../run/tools/core-module.js";
import { keepFormatted } from "../../run/tools/format.js";
import type { Target } from "../../targets/target.js";
import { UserError } from "../../user-error.js";
import { defaultCore } from "../../workspace/index.js";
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
    switch (before && inspectCore(file, before.toString())) {
      case "current":
        return [`${name} is up to date.`];
      case "newer":
        return [`${name} comes from a newer result-migrate, and was left as it is.`];
      case "edited":
        throw new UserError(`${name} has been edited, and was left as it is. Move it away to get a fresh copy.`);
      case "foreign":
        throw new UserError(`${name} is a file of your own. Choose another place with --core <file>.`);
    }
    // The whole text is new, so it does not matter whether the old one was formatted.
    const { writes, notices } = await keepFormatted([coreWrite(file, target, before ? [before] : [])]);
    writeAll(
      store,
      writes.map((write) => ({ ...write, before })),
    );
    return [
      `${before ? "Updated" : "Created"} ${name}.`,
      ...noticeLines([...exemptionNotices(file), ...notices], painterFor(process.stdout)),
    ];
  }
}
