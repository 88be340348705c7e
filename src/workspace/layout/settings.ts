// The "result-migrate" field of package.json. Later releases must go on reading it: docs/cli.md describes the format.
import { Minimatch } from "minimatch";
import { LIBRARY_NAMES, type LibraryName, targetNamed } from "../../libraries/index.js";
import { SITE_KINDS } from "../../model/migration.js";
import type { FileSettings } from "../../model/workspace.js";
import { memoize } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import { isClassName } from "../class-names.js";
import type { Disk } from "../disk/disk.js";
import { childOf, folderOf, isTypeScript, isWithin, relative, upwards } from "../paths.js";
import { nearestWord } from "../spelling.js";
import { isRecord, readManifest } from "./manifest.js";

interface Stored extends FileSettings {
  readonly ignore?: readonly string[];
  readonly core?: string;
  readonly library?: LibraryName;
}

interface Expectation {
  readonly wanted: string;
  readonly holds: (value: unknown) => boolean;
}

/** A value that is relative to the folder of the package.json in which it stands. */
export interface Located<Value> {
  readonly value: Value;
  readonly folder: string;
}

const FIELD = "result-migrate";

const listOf = (test: (item: string) => boolean, least: number) => (value: unknown) =>
  Array.isArray(value) && value.length >= least && value.every((item) => typeof item === "string" && test(item));
const BOOLEAN: Expectation = { wanted: "true or false", holds: (value) => typeof value === "boolean" };

const KEYS: Readonly<Record<keyof Stored, Expectation>> = {
  all: BOOLEAN,
  includePublic: BOOLEAN,
  trustTypes: BOOLEAN,
  knownFailures: BOOLEAN,
  nameErrors: BOOLEAN,
  only: {
    wanted: `a list of one or more of ${SITE_KINDS.map((kind) => `"${kind}"`).join(", ")}`,
    holds: listOf((item) => SITE_KINDS.some((kind) => kind === item), 1),
  },
  errors: { wanted: 'a list of class names, such as ["AppError"]', holds: listOf(isClassName, 0) },
  ignore: {
    wanted: 'a list of globs, such as ["src/legacy/**"]',
    holds: listOf((item) => item !== "" && item !== "!", 0),
  },
  library: {
    wanted: `one of ${LIBRARY_NAMES.map((name) => `"${name}"`).join(", ")}`,
    holds: (value) => targetNamed(value) !== undefined,
  },
  core: {
    wanted: 'a TypeScript file, such as "src/result.ts"',
    holds: (value) => typeof value === "string" && isTypeScript(value),
  },
};

/** Each key comes from the nearest package.json that has it, up to the root. */
export class StoredSettings {
  constructor(
    private readonly disk: Disk,
    private readonly root: string,
    private readonly cwd: string,
  ) {}

  readonly in: (folder: string) => FileSettings = memoize((folder) => ({
    all: this.find(folder, "all")?.value,
    includePublic: this.find(folder, "includePublic")?.value,
    trustTypes: this.find(folder, "trustTypes")?.value,
    knownFailures: this.find(folder, "knownFailures")?.value,
    nameErrors: this.find(folder, "nameErrors")?.value,
    only: this.find(folder, "only")?.value,
    errors: this.find(folder, "errors")?.value,
  }));

  find<Key extends keyof Stored>(start: string, key: Key): Located<NonNullable<Stored[Key]>> | undefined {
    for (const folder of isWithin(this.root, start) ? upwards(start, this.root) : []) {
      const value = this.read(folder)[key];
      if (value !== undefined) return { value, folder };
    }
    return undefined;
  }

  /** A glob that matches a folder covers all that is in it, and the last glob that matches decides. */
  ignores(file: string): boolean {
    const ignore = this.find(folderOf(file), "ignore");
    if (!ignore) return false;
    const paths = [...upwards(file, ignore.folder)].slice(0, -1).map((path) => relative(ignore.folder, path));
    const matches = (glob: string): boolean => paths.some((path) => this.matcher(glob).match(path));
    return ignore.value.findLast(matches)?.startsWith("!") === false;
  }

  /** How an error about a key begins. */
  describe(folder: string, key?: string): string {
    return `${relative(this.cwd, childOf(folder, "package.json"))}: "${key === undefined ? FIELD : `${FIELD}.${key}`}"`;
  }

  private readonly matcher = memoize(
    (glob: string) => new Minimatch(glob.replace(/^!?(?:\.?\/)?|\/$/g, ""), { dot: true, nocomment: true }),
  );

  private readonly read = memoize((folder: string): Stored => {
    const stored = readManifest(this.disk, folder).manifest[FIELD];
    if (stored === undefined) return {};
    if (!isRecord(stored)) throw new UserError(`${this.describe(folder)} must be an object.`);
    for (const [key, value] of Object.entries(stored)) {
      const fault = faultOf(key, value);
      if (fault) throw new UserError(`${this.describe(folder, key)} ${fault}`);
    }
    return stored;
  });
}

function faultOf(key: string, value: unknown): string | undefined {
  if (key === "verify") return "is not a setting: a checkout never chooses a command to run. Pass --verify.";
  const known = Object.keys(KEYS);
  if (!known.includes(key)) return `is not a setting. The nearest is "${nearestWord(key, known)}".`;
  const { wanted, holds } = KEYS[key as keyof Stored];
  return holds(value) ? undefined : `must be ${wanted}, not ${JSON.stringify(value)}.`;
}
