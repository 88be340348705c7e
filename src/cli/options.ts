import path from "node:path";
import { SITE_KINDS, type MigrationOptions, type SiteKind } from "../codemods/migration.js";
import { UserError } from "../user-error.js";
import { isTypeScript } from "../workspace/paths.js";
import { isFolder, realPath } from "./paths.js";

export type Progress = "load" | "index" | "plan" | "rewrite" | "verify" | "format" | "write";

export interface MigrateOptions {
  /** What relative paths start from, here and in the report. Default: the process's working directory. */
  readonly cwd?: string | undefined;
  /** The files and folders to convert. Their callers are updated wherever they are. Default: `cwd`. */
  readonly paths?: readonly string[] | undefined;
  /** The kinds of site to convert. Default: all. */
  readonly only?: readonly SiteKind[] | undefined;
  /** Convert whatever can be converted safely, whether or not it pays. */
  readonly all?: boolean | undefined;
  /** Also change what a package publishes through its entry points. */
  readonly includePublic?: boolean | undefined;
  /** The tsconfig to use. Default: the nearest one to each path. */
  readonly project?: string | undefined;
  /** The file that holds Result and Option. Default: an existing vendored module, else result.ts in the source root. */
  readonly core?: string | undefined;
  /** Report what would change, and write nothing. */
  readonly dryRun?: boolean | undefined;
  /** Called as each stage begins. */
  readonly onProgress?: ((stage: Progress) => void) | undefined;
}

/** Options that have been checked, with the defaults filled in. */
export interface Settings extends MigrationOptions, Pick<MigrateOptions, "project" | "core" | "onProgress"> {
  /** Absolute and real, like the paths it is compared with. */
  readonly cwd: string;
  readonly paths: readonly string[];
}

export function settle(options: MigrateOptions): Settings {
  const {
    cwd = ".",
    paths = [],
    only = SITE_KINDS,
    all = false,
    includePublic = false,
    project,
    core,
    onProgress,
  } = options;
  if (!isFolder(cwd)) throw new UserError(`${path.resolve(cwd)} is not a folder.`);
  // An unset shell variable must not come to mean the whole project.
  if (paths.includes("")) throw new UserError('A path is empty. Write "." for the current folder.');
  if (core !== undefined && !isTypeScript(core)) {
    throw new UserError(`--core takes a TypeScript file, such as src/result.ts, not "${core}".`);
  }
  const unknown = only.length === 0 ? "" : only.find((kind) => !SITE_KINDS.includes(kind));
  if (unknown !== undefined) {
    throw new UserError(`--only takes a comma-separated list of ${SITE_KINDS.join(", ")}, not "${unknown}".`);
  }
  return { cwd: realPath(cwd), paths, kinds: new Set(only), all, includePublic, project, core, onProgress };
}
