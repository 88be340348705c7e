import type { Reason } from "./reasons.js";

export const SITE_KINDS = ["throw", "catch", "nullable"] as const;
export type SiteKind = (typeof SITE_KINDS)[number];

/** Ways to convert more, each off unless the user asks for it. */
export const OPT_INS = ["trustTypes", "knownFailures", "nameErrors"] as const;

/**
 * In `MigrationOptions`, one is true if it is set for every file to convert. Packages can differ, so where the file
 * is known, its own `settings` come first.
 */
export interface OptIns {
  /** Believe declared types, except `any`, and drop the defences that only a wrong type could need. */
  readonly trustTypes?: boolean | undefined;
  /** Treat what `JSON.parse`, `fetch` and the like are documented to throw as failures. */
  readonly knownFailures?: boolean | undefined;
  /** Give each converted `throw new Error("…")` a class of its own. */
  readonly nameErrors?: boolean | undefined;
}

export interface MigrationOptions extends OptIns {
  readonly kinds: ReadonlySet<SiteKind>;
  readonly includePublic: boolean;
  /** Convert whatever is safe, whether or not it pays. */
  readonly all?: boolean;
  /** Narrows the files to convert down to some functions and statements. */
  readonly selection?: Selection | undefined;
  /** The ids of the parts that the user's own check objects to. */
  readonly heldBack?: ReadonlySet<string> | undefined;
}

/** A function or a `try`, given by a place or a name in its file. */
export type Picked = {
  readonly typed: string;
  /** The file as it was typed, and in full. */
  readonly path: string;
  readonly file: string;
} & ({ readonly line: number; readonly column: number | undefined } | { readonly name: string });

export interface Selection {
  readonly picks: readonly Picked[];
  /** Whether the file was given as well, by itself or in a folder. */
  readonly takesWhole: (file: string) => boolean;
}

/** A position in the text before migration, counted from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export function byPlace(one: Place, other: Place): number {
  if (one.file !== other.file) return one.file < other.file ? -1 : 1;
  return one.line - other.line || one.column - other.column;
}

export interface Site extends Place {
  /** The enclosing function or class. */
  readonly name: string;
  readonly kind: SiteKind;
  readonly status: "migrated" | "kept";
  readonly reason?: Reason;
  /** Where the cause lies, if not at the site. */
  readonly because?: Pick<Place, "file" | "line">;
}

/** A call whose Result or Option is turned back into an exception or a nullable value. */
export interface Bridge extends Place {
  readonly method: "unwrapOrThrow" | "toNullable" | "toUndefined";
}

/** A place where a migrated failure stops being passed up. */
export interface Ending extends Place {
  readonly name: string;
  /** `edge` is a bridge in code that the project itself does not call, and `inner` one in code that it does. */
  readonly kind: "handled" | "edge" | "inner";
}

/** Replaces `[start, end)` of the text before migration. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface FileChange {
  readonly path: string;
  /** Sorted, and never overlapping. */
  readonly edits: readonly TextEdit[];
  /** The text with those edits applied. */
  readonly text: string;
  /** The vendored module that the new code uses, if it does. */
  readonly core: string | undefined;
  /** Whether the edits take away the file's import of it. */
  readonly dropsCore: boolean;
}

/** A verified migration, as data. */
export interface Migration {
  readonly changes: readonly FileChange[];
  /** The core modules that the changed files import; those not on disk must be written with them. */
  readonly coreFiles: readonly string[];
  readonly sites: readonly Site[];
  readonly bridges: readonly Bridge[];
  readonly endings: readonly Ending[];
  /** The defences that `trustTypes` dropped. */
  readonly trusted: readonly (Place & { readonly name: string })[];
  /** `@throws` tags on functions that now return those errors. */
  readonly staleDocs: readonly (Place & { readonly name: string })[];
  /** Functions that return a Result, and can still throw one of the project's own failures. */
  readonly leaks: readonly (Place & { readonly name: string; readonly because: Pick<Place, "file" | "line"> })[];
  /** New Result functions whose error type is a plain `Error`, which hides the other classes that they fail with. */
  readonly plainErrors: readonly (Place & { readonly name: string })[];
  /** New Result functions that still throw what `knownFailures` would put in their signatures. */
  readonly unlistedFailures: readonly (Place & { readonly name: string })[];
  /** Changes (a signature group, or a `try`) that were planned, and those of them that verification withdrew. */
  readonly planned: number;
  readonly withdrawn: number;
}

export type Stage = "index" | "plan" | "rewrite" | "verify";

export interface Observer {
  readonly onStage?: ((stage: Stage) => void) | undefined;
  /** Told of each new error that makes verification withdraw a change. */
  readonly onFault?: (fault: { file: string; text: string; position: number; message: string }) => void;
}
