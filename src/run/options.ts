import path from "node:path";
import { LIBRARY_NAMES, type LibraryName, targetNamed } from "../libraries/index.js";
import { SITE_KINDS, type OptIns, type Picked, type SiteKind } from "../model/migration.js";
import type { FileSettings } from "../model/workspace.js";
import { UserError } from "../shared/user-error.js";
import { isClassName } from "../workspace/class-names.js";
import { type FileSystem, NODE_FILE_SYSTEM } from "../workspace/disk/file-system.js";
import { isTypeScript, resolve } from "../workspace/paths.js";
import { pickOf } from "./picks.js";
import { type Invocation, parseCommand } from "./verify/command-line.js";

export type Progress = "load" | "index" | "plan" | "rewrite" | "verify" | "format" | "write";

/** Where an option that is also a setting is left out, package.json decides. */
export interface MigrateOptions extends OptIns {
  /** What relative paths start from, here and in the report. Default: the process's working directory. */
  readonly cwd?: string | undefined;
  /** The files and folders to convert, or `file:line[:column]` or `file:name`. Callers are updated anywhere. Default: `cwd`. */
  readonly paths?: readonly string[] | undefined;
  /** The kinds of site to convert. Default: all. */
  readonly only?: readonly SiteKind[] | undefined;
  /** Only throws of these classes and their subclasses are failures. */
  readonly errors?: readonly string[] | undefined;
  /** Convert whatever can be converted safely, whether or not it pays. */
  readonly all?: boolean | undefined;
  /** Also change what a package publishes through its entry points. */
  readonly includePublic?: boolean | undefined;
  /** The tsconfig to use. Default: the nearest one to each path. */
  readonly project?: string | undefined;
  /** Whose Result to use. Default: a vendored module that is there, else neverthrow if the package depends on it. */
  readonly library?: LibraryName | undefined;
  /** The vendored file. Default: an existing vendored module, else result.ts in the source root. */
  readonly core?: string | undefined;
  /** Report what would change, and write nothing. */
  readonly dryRun?: boolean | undefined;
  /** Write nothing, and report the work as `steps`, with its `blockers`. */
  readonly plan?: boolean | undefined;
  /** With `plan`: how many files a step may change. Default: 25. */
  readonly maxFiles?: number | undefined;
  /** A command to run before and after. Whatever makes it fail is kept. */
  readonly verify?: string | undefined;
  /** The seconds that one run of that command may take. Default: 600. */
  readonly verifyTimeout?: number | undefined;
  /** Called as each run of that command begins. */
  readonly onTrial?: ((trial: Trial) => void) | undefined;
  /** Called as each stage begins. */
  readonly onProgress?: ((stage: Progress) => void) | undefined;
}

/** A run of the command given to `verify`. */
export interface Trial {
  /** Counted from 1. */
  readonly run: number;
  /** Such as "with 8 of 16 changes". */
  readonly subject: string;
}

export interface Verification {
  readonly text: string;
  readonly commands: readonly Invocation[];
  readonly seconds: number;
}

/** Options that have been checked, with the defaults filled in. */
export interface Settings extends Pick<MigrateOptions, "project" | "core" | "library" | "onProgress" | "onTrial"> {
  /** Absolute and real, like the paths it is compared with. */
  readonly cwd: string;
  /** The `wholePaths` and the files of the `picks`. */
  readonly paths: readonly string[];
  readonly wholePaths: readonly string[];
  readonly picks: readonly Picked[];
  /** What is left undefined here comes from package.json. */
  readonly overrides: FileSettings;
  readonly maxFiles: number;
  readonly verification: Verification | undefined;
}

export const DEFAULT_MAX_FILES = 25;
export const DEFAULT_VERIFY_SECONDS = 600;
/** Timers count milliseconds in 31 bits. */
const MOST_SECONDS = 2_000_000;

export function settle(options: MigrateOptions, fileSystem: FileSystem = NODE_FILE_SYSTEM): Settings {
  const { cwd = ".", paths: typed = [], project, core, library, onProgress, onTrial } = options;
  if (fileSystem.kindOf(resolve(cwd)) !== "folder") throw new UserError(`${path.resolve(cwd)} is not a folder.`);
  // An unset shell variable must not come to mean the whole project.
  if (typed.includes("")) throw new UserError('A path is empty. Write "." for the current folder.');
  if (core !== undefined && !isTypeScript(core)) {
    throw new UserError(`--core takes a TypeScript file, such as src/result.ts, not "${core}".`);
  }
  if (library !== undefined && !targetNamed(library)) {
    throw new UserError(`--library takes ${LIBRARY_NAMES.join(" or ")}, not "${library}".`);
  }
  const picked = typed.map((one) => pickOf(cwd, one));
  const picks = picked.filter((pick) => pick !== undefined);
  if (options.plan && picks[0]) throw new UserError(`--plan takes files and folders, not ${picks[0].typed}.`);
  return {
    cwd: fileSystem.realPath(resolve(cwd)),
    paths: typed.map((one, index) => picked[index]?.path ?? one),
    wholePaths: typed.filter((_one, index) => !picked[index]),
    picks,
    overrides: overridesOf(options),
    maxFiles: maxFilesOf(options),
    verification: verificationOf(options),
    project,
    core,
    library,
    onProgress,
    onTrial,
  };
}

function overridesOf(options: MigrateOptions): FileSettings {
  const { only, errors, all, includePublic, trustTypes, knownFailures, nameErrors } = options;
  const unknown = only?.length === 0 ? "" : only?.find((kind) => !SITE_KINDS.includes(kind));
  if (unknown !== undefined) {
    throw new UserError(`--only takes a comma-separated list of ${SITE_KINDS.join(", ")}, not "${unknown}".`);
  }
  const malformed = errors?.find((name) => !isClassName(name));
  if (malformed !== undefined) {
    throw new UserError(`--errors takes a comma-separated list of class names, not "${malformed}".`);
  }
  return { only, errors, all, includePublic, trustTypes, knownFailures, nameErrors };
}

function maxFilesOf({ plan, maxFiles }: MigrateOptions): number {
  if (maxFiles === undefined) return DEFAULT_MAX_FILES;
  if (!plan) throw new UserError("--max-files works only with --plan.");
  if (!Number.isInteger(maxFiles) || maxFiles < 1) throw new UserError("--max-files takes a whole number above 0.");
  return maxFiles;
}

function verificationOf({ verify, verifyTimeout, dryRun, plan }: MigrateOptions): Verification | undefined {
  if (verify === undefined) {
    if (verifyTimeout !== undefined) throw new UserError("--verify-timeout works only with --verify.");
    return undefined;
  }
  if (dryRun || plan) throw new UserError("--verify has to write, so it does not work with --dry-run or --plan.");
  const seconds = verifyTimeout ?? DEFAULT_VERIFY_SECONDS;
  if (!(seconds > 0)) throw new UserError("--verify-timeout takes a number of seconds above 0.");
  return { text: verify, commands: parseCommand(verify), seconds: Math.min(seconds, MOST_SECONDS) };
}
