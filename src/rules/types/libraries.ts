export type Kind = "result" | "option" | "either";

/** Ok, Some and Right are the success side; Err, None and Left the failure side. */
export type Side = "success" | "failure";

export interface Shape {
  readonly kind: Kind;
  /** Absent where one class serves both sides. */
  readonly side?: Side;
  /** "async" is a running computation that can be awaited; "lazy" does nothing until it is collected. */
  readonly timing?: "async" | "lazy";
}

export interface Library {
  /** What each declared class or interface is. */
  readonly shapes: ReadonlyMap<string, Shape>;
  /** Functions that turn a callback's exception into an error value. */
  readonly captures: ReadonlyMap<string, Capture>;
  /** The ways to build a failure, the usual one first. */
  readonly failureConstructors: readonly string[];
  /** Whether iterating a wrapper goes through its value. Elsewhere the iterator is there for `yield*` alone. */
  readonly iteratesValue?: boolean;
}

export interface Capture {
  readonly awaits: boolean;
  /** The function to use for an async callback. */
  readonly instead?: string;
  /** Whether it catches only the classes that its first argument lists. */
  readonly byClass?: boolean;
}

const table = <T>(entries: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(entries));

const OK: Shape = { kind: "result", side: "success" };
const ERR: Shape = { kind: "result", side: "failure" };
const SOME: Shape = { kind: "option", side: "success" };
const NONE: Shape = { kind: "option", side: "failure" };
const ASYNC_RESULT: Shape = { kind: "result", timing: "async" };
const AWAITS: Capture = { awaits: true };
const sync = (instead: string): Capture => ({ awaits: false, instead });

/** The vendored module has these on `Result`, and the helpers for another library have them as functions. */
export const CAPTURES_BY_CLASS: Record<string, Capture> = {
  catching: { ...sync("catchingAsync"), byClass: true },
  catchingAsync: { ...AWAITS, byClass: true },
};

/** Its shapes go by a value's `tag` or brand rather than by a declared name, which a user may change. */
export const VENDORED: Library = {
  shapes: table({
    Ok: OK,
    Err: ERR,
    Some: SOME,
    None: NONE,
    Right: { kind: "either", side: "success" },
    Left: { kind: "either", side: "failure" },
    LazyResult: { kind: "result", timing: "lazy" },
    LazyOption: { kind: "option", timing: "lazy" },
  }),
  captures: table({
    try: sync("tryAsync"),
    wrap: sync("wrapAsync"),
    tryAsync: AWAITS,
    wrapAsync: AWAITS,
    ...CAPTURES_BY_CLASS,
  }),
  failureConstructors: ["Err"],
};

/** A type named in the settings, of which nothing else is known. */
export const CUSTOM: Library = { shapes: new Map(), captures: new Map(), failureConstructors: ["Err", "err"] };

export const PACKAGES = table<Library>({
  neverthrow: {
    shapes: table({ Ok: OK, Err: ERR, ResultAsync: ASYNC_RESULT }),
    captures: table({ fromThrowable: sync("fromAsyncThrowable"), fromAsyncThrowable: AWAITS }),
    failureConstructors: ["err"],
  },
  "true-myth": {
    shapes: table({
      Ok: OK,
      Err: ERR,
      ResultImpl: { kind: "result" },
      Just: SOME,
      Nothing: NONE,
      MaybeImpl: { kind: "option" },
      TaskImpl: ASYNC_RESULT,
    }),
    captures: table({
      tryOr: sync("task.tryOr"),
      tryOrElse: sync("task.tryOrElse"),
      safe: sync("task.safe"),
      safelyTry: AWAITS,
      safelyTryOr: AWAITS,
      safelyTryOrElse: AWAITS,
      safeNullable: AWAITS,
    }),
    failureConstructors: ["err", "Result.err"],
  },
  "ts-results-es": {
    shapes: table({
      OkImpl: OK,
      ErrImpl: ERR,
      SomeImpl: SOME,
      NoneImpl: NONE,
      AsyncResult: ASYNC_RESULT,
      AsyncOption: { kind: "option", timing: "async" },
    }),
    captures: table({ wrap: sync("wrapAsync"), wrapAsync: AWAITS }),
    failureConstructors: ["Err"],
    iteratesValue: true,
  },
  "ts-results": {
    shapes: table({ OkImpl: OK, ErrImpl: ERR, SomeImpl: SOME, NoneImpl: NONE }),
    captures: table({ wrap: sync("wrapAsync"), wrapAsync: AWAITS }),
    failureConstructors: ["Err"],
    iteratesValue: true,
  },
  "oxide.ts": {
    shapes: table({ ResultType: { kind: "result" }, OptionType: { kind: "option" }, Some: SOME }),
    // Its signature already refuses an async callback.
    captures: table({ safe: AWAITS }),
    failureConstructors: ["Err"],
    iteratesValue: true,
  },
  "better-result": {
    shapes: table({ Ok: OK, Err: ERR }),
    captures: table({ try: sync("tryPromise"), tryPromise: AWAITS }),
    failureConstructors: ["Result.err"],
  },
});

/** The installed package that a file belongs to. The compiler's paths use `/` on every system. */
export function packageOf(fileName: string): string | undefined {
  return /(?:^|.*\/)node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(fileName)?.[1];
}

/** The members that tell the sides apart, and the side on which each is true. */
export const GUARDS = table<Side>({
  isOk: "success",
  isSome: "success",
  isJust: "success",
  isRight: "success",
  isErr: "failure",
  isNone: "failure",
  isNothing: "failure",
  isLeft: "failure",
});

/** The boolean fields that serve as guards in ts-results. Other libraries have methods of these names. */
export const FLAGS = table<Side>({ ok: "success", some: "success", err: "failure", none: "failure" });

/** Methods that run a side effect, ignore what it returns, and hand back the Result that they were called on. */
export const OBSERVERS: ReadonlySet<string> = new Set(
  `tap tapErr tapError tapBoth tapAsync tapErrorAsync tapBothAsync
   andTee orTee inspect inspectErr inspectRejected`.split(/\s+/),
);

/** The members that throw on the wrong side, and the side that each needs. */
export const UNWRAPS = table<Side>({
  unwrap: "success",
  expect: "success",
  _unsafeUnwrap: "success",
  unwrapErr: "failure",
  unwrapLeft: "failure",
  expectErr: "failure",
  _unsafeUnwrapErr: "failure",
});

export function opposite(side: Side): Side {
  return side === "success" ? "failure" : "success";
}
