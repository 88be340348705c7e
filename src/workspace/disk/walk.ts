import { unique } from "../../shared/collections.js";
import { childOf, isCode, isTemplate, isWithin, nameOf } from "../paths.js";
import type { Disk } from "./disk.js";
import { holdsEmbeddedCode } from "./embedded-code.js";
import type { GitRules } from "./git-rules.js";

const NEVER_ENTERED = new Set(["node_modules", "bower_components", "jspm_packages", ".git", ".hg", ".svn", ".yarn"]);

/** Where build tools and frameworks write, beside a package.json. */
export const TOOL_OUTPUT = new Set([
  ...["dist", "coverage", "storybook-static", ".astro", ".cache", ".docusaurus", ".netlify", ".next", ".nuxt"],
  ...[".output", ".parcel-cache", ".serverless", ".svelte-kit", ".turbo", ".vercel", ".wrangler"],
]);

export const isConfigName = (file: string): boolean => /^[jt]sconfig(?:[.-].+)?\.json$/.test(nameOf(file));

export interface Walk {
  /** Code, templates, scripts, manifests and tsconfigs. A linked file is listed by the name of the link. */
  readonly files: readonly string[];
  /** Every link to a folder, or to one of those files. */
  readonly links: readonly string[];
  /** Submodules, clones and work trees below the root. */
  readonly repositories: readonly string[];
}

export function walk(disk: Disk, rules: GitRules, root: string): Walk {
  const files: string[] = [];
  const repositories: string[] = [];
  const links: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    const entries = disk.entries(folder);
    const isPackage = folder === root || entries.has("package.json");
    if (folder !== root && entries.has(".git")) repositories.push(folder);
    for (const [name, { kind, isLink }] of entries) {
      const path = childOf(folder, name);
      if (kind === "file") {
        if (!isWanted(disk, path)) continue;
        files.push(path);
        if (isLink) links.push(path);
      } else if (!NEVER_ENTERED.has(name) && !(isPackage && TOOL_OUTPUT.has(name))) {
        if (isLink) links.push(path);
        else if (!rules.isFolderIgnored(path)) folders.push(path);
      }
    }
  }
  const forced = rules
    .trackedDespiteRules()
    .filter((file) => !isInstalled(root, file) && disk.isFile(file) && isWanted(disk, file));
  return { files: unique([...files, ...forced]), links, repositories };
}

/** Whether a file belongs to a dependency. The root itself may lie in a node_modules folder. */
export function isInstalled(root: string, file: string): boolean {
  return file.includes("/node_modules/", isWithin(root, file) ? root.length - 1 : 0);
}

function isWanted(disk: Disk, file: string): boolean {
  const isSetting = isConfigName(file) || nameOf(file) === "package.json";
  return isCode(file) || isTemplate(file) || isSetting || holdsEmbeddedCode(disk, file);
}
