import { SparseCheckoutError, UserError } from "../../shared/user-error.js";
import type { Repository } from "../layout/repository.js";
import { isTypeScript, isWithin, relative } from "../paths.js";
import { isGenerated } from "./access.js";

/** There is no telling what an unreadable file calls, so nothing can be proven safe while there is one. */
export function refuseUnreadable(repository: Repository): void {
  const { disk, files, root, rules } = repository;
  for (const [path, code] of disk.unreadable) {
    const isIgnored = disk.isFolder(path) ? rules.isFolderIgnored(path) : rules.isIgnored(path);
    const isOwn = isWithin(root, path) && !isIgnored && !repository.isDependency(path);
    if (!isOwn && !files.has(path)) continue;
    const advice = disk.isFolder(path) ? ", or have git ignore it if it holds no code," : "";
    throw new UserError(
      `${repository.show(path)}: cannot be read (${code}), and may call what would change. ` +
        `Make it readable${advice} and run again.`,
    );
  }
}

/** A caller that is not on disk can be neither seen nor updated. */
export function refuseSparseCheckout(repository: Repository): void {
  const [first, ...others] = repository.rules.codeNotCheckedOut();
  if (first === undefined) return;
  const more = others.length > 0 ? ` (and ${others.length} more)` : "";
  throw new SparseCheckoutError(
    `${repository.show(first)}${more}: is outside this sparse checkout, and may call what would change. ` +
      "Migrate in a full checkout, or run `git sparse-checkout disable` first.",
  );
}

/** Even a file that the run leaves alone, or did not know of, may have gained a call to a function that it changes. */
export function refuseIfChanged(before: Repository, now: Repository, sourcesOnly: boolean): void {
  for (const file of new Set([...now.files, ...before.files])) {
    // A development server may be at work in its own hidden folder.
    const isToolsOwn = now.rules.isIgnored(file) && /(?:^|\/)\.[^/]+\//.test(relative(now.root, file));
    const isOverlooked = sourcesOnly && (!isTypeScript(file) || now.rules.isIgnored(file) || isGenerated(now, file));
    const change = isToolsOwn || isOverlooked ? undefined : changeOf(file, before, now);
    if (change === undefined) continue;
    throw new UserError(
      `${relative(now.root, file)} ${change} while result-migrate was running. Run it again.\nNothing was changed.`,
    );
  }
  refuseUnreadable(now);
}

function changeOf(file: string, before: Repository, now: Repository): string | undefined {
  if (!before.files.has(file)) return "appeared";
  if (!now.files.has(file)) return "was removed";
  return before.disk.text(file) === now.disk.text(file) ? undefined : "was edited";
}
