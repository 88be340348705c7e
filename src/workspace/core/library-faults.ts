import { isNewerVersion } from "../../libraries/header.js";
import { DEFAULT_TARGET } from "../../libraries/index.js";
import { UserError } from "../../shared/user-error.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { childOf, nearest } from "../paths.js";
import type { Notice } from "../types.js";
import type { Choice, Libraries } from "./libraries.js";

/** Those that have a Result of their own. */
const KNOWN_LIBRARIES = [
  ...["neverthrow", "true-myth", "ts-results", "ts-results-es", "better-result", "oxide.ts"],
  ...["effect", "fp-ts"],
];

const INSTALL_COMMANDS = new Map([
  ["pnpm-lock.yaml", "pnpm add"],
  ["yarn.lock", "yarn add"],
  ["bun.lock", "bun add"],
  ["bun.lockb", "bun add"],
]);

/** Whether code that imports the library's package would load, and find what it needs. */
export function isUsable({ target, version }: Choice): boolean {
  return !target.package || (version !== undefined && !isNewerVersion(target.package.oldest, version));
}

/** Stops the run unless the package's library is installed, and its vendored module has a place of its own. */
export function refuseUnusable(repository: Repository, libraries: Libraries, owner: Package): void {
  const choice = libraries.in(owner);
  const { target, version, because } = choice;
  libraries.placementOf(target).refuseOtherModule(owner);
  if (!target.package || isUsable(choice)) return;
  const { name, oldest } = target.package;
  const cause = version ? `${name} ${version} is too old, since ${oldest} is needed` : `${name} is not installed`;
  const command = `${installCommand(repository, owner)} ${name}${version ? "@latest" : ""}`;
  const otherwise = because === "flag" ? "" : `, or pass --library ${DEFAULT_TARGET.name}`;
  throw new UserError(`${repository.show(manifestOf(owner))}: ${cause}. Run \`${command}\` there${otherwise}.`);
}

/** What to tell the user about a package whose code changes. */
export function libraryNotices(libraries: Libraries, owner: Package): Notice[] {
  const { target } = libraries.in(owner);
  const file = manifestOf(owner);
  const own = target.package?.name;
  const hasItAlready = own ? libraries.dependsOn(owner, own) : libraries.placementOf(target).isThere(owner);
  const others = hasItAlready ? [] : KNOWN_LIBRARIES.filter((one) => one !== own && libraries.dependsOn(owner, one));
  const second = `depends on ${others.join(" and ")}, and is getting a second Result type`;
  const unlisted = `does not list ${own}, which the migrated code imports; add it to "dependencies"`;
  return [
    ...(others.length > 0 ? [{ file, message: second }] : []),
    ...(own && !hasItAlready ? [{ file, message: unlisted }] : []),
  ];
}

export function manifestOf({ folder }: Package): string {
  return childOf(folder, "package.json");
}

function installCommand({ disk, root }: Repository, { folder }: Package): string {
  const found = [...INSTALL_COMMANDS].find(([lockFile]) =>
    nearest(folder, (above) => disk.isFile(childOf(above, lockFile)), root),
  );
  return found?.[1] ?? "npm install";
}
