/** A function as code calls it: an export, or a member of one, such as `Result.try`. */
export type Callee = string;

/** What the core calls its helpers for a collection's methods, whose callback gives a Result. */
export type CollectionHelper =
  "traverse" | "flatMap" | "forEach" | "filter" | "find" | "findIndex" | "some" | "every" | "reduce";

/** Runs a closure and gives what it throws as an Err. It takes a second function that maps the error. */
export interface Attempt {
  readonly callee: Callee;
  /** It gives a function, which has yet to be called. */
  readonly isCurried?: true;
  /** The closure's type has to be that of a real promise. */
  readonly needsPromise?: true;
  /** The first version of the library that has it. */
  readonly since?: string;
}

/**
 * A library of Results: how each operation is spelled in it, and which it lacks. The rewrites write code from this,
 * and the analysis recognises that code by it. Every library has `isOk`, `isErr`, `value`, `error`, `map`, `mapErr`,
 * `andThen` and `unwrapOr`.
 */
export interface Target {
  /** What `--library` and the settings call it. */
  readonly name: string;
  /** The package that the user installs, if any, with those of its exports that are named below. */
  readonly package?: { readonly name: string; readonly oldest: string; readonly exports: readonly string[] };
  /** The file that is vendored into the project, and that exports all the other names. */
  readonly module: {
    /** Follows `// result-migrate` in its header. A stored format. */
    readonly mark: string;
    readonly description: string;
    /** What a reviewer who meets the new file is told that it holds. */
    readonly contents: string;
    /** For a new file, the best first. */
    readonly fileNames: readonly string[];
    /** The comments under its header. */
    readonly preamble: string;
    /** Where its source lies in this package: a file, or a folder of files to join. */
    readonly source: string;
    /** The parts that every copy has; a migration adds those that its code uses. Without a list, a copy is whole. */
    readonly basics?: readonly string[];
  };
  /** What an export is imported as where its name is taken, if not with `core` in front. */
  readonly aliases: Readonly<Record<string, string>>;

  readonly type: string;
  readonly ok: Callee;
  readonly err: Callee;
  /** The argument of `ok` where there is no value. */
  readonly nothing: string;
  /** Each case has the other's type too, so a checked Result is made anew to be returned. */
  readonly casesCarryBothTypes: boolean;
  /** Whether it has the core's Option. Without one, nullable returns stay. */
  readonly hasOption: boolean;

  /**
   * Gives the value, or throws the very error. Where a function cannot be imported, the method `byCases` is given one
   * callback for the value and one for the error.
   */
  readonly bridge: { readonly method: string } | { readonly callee: Callee; readonly byCases: string };
  readonly attempt: Attempt;
  /** The first that the installed version has is used. */
  readonly attemptAsync: readonly [...Attempt[], Attempt];
  /** Takes a promise and a function that maps its rejection. */
  readonly fromPromise?: Callee;
  /** Whether its users map a caught error in the attempt, and not with `mapErr`. */
  readonly mapsErrorInAttempt: boolean;
  /** Makes a function give the errors of some classes as an Err: by taking them, or a `filter` made of them. */
  readonly wrap: { readonly callee: Callee; readonly filter?: Callee };
  /** Takes an array of classes and a closure, runs the closure, and gives only errors of those classes as an Err. */
  readonly catching: Callee;
  /** The same for a closure that is awaited. It gives a promise of a Result. */
  readonly catchingAsync: Callee;
  /** `allAsync` is `Promise.all` up to the first Err. */
  readonly helpers: Readonly<Record<CollectionHelper | "allAsync", Callee>>;
  /** The methods that not every library has. */
  readonly methods: { readonly flatten?: string; readonly unwrapOrElse?: string };
}

/** The name under which the callee is declared. */
export function memberOf(callee: Callee): string {
  return callee.slice(callee.lastIndexOf(".") + 1);
}

/** What an export is imported as where its own name is taken. */
export function aliasOf({ aliases }: Target, name: string): string {
  return aliases[name] ?? prefixed("core", name);
}

/** A longer name that starts in the same case. */
export function prefixed(prefix: string, name: string): string {
  const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  return (capitalised(name) === name ? capitalised(prefix) : prefix) + capitalised(name);
}
