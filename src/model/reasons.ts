import type { ts } from "../compiler/index.js";

export interface Explanation {
  /** Completes "kept because ...". */
  readonly why: string;
  /** What the user can do about it. */
  readonly advice: string;
  /** The site is safe to convert but does not pay, so `--all` takes it. */
  readonly yieldsToAll?: true;
}

/** Every reason for keeping a site, the most fundamental first. Reports and docs draw on this table. */
export const REASONS = {
  ignored: {
    why: "a result-migrate-ignore comment spares it",
    advice: "Remove the comment and run again.",
  },
  hint: {
    why: "a comment for a linter, formatter or coverage tool could not stay on the code that it was written for",
    advice: "Move or remove the comment and run again.",
  },
  script: {
    why: "the file is a script, and an import would make it a module",
    advice: "Make the file a module, for example with `export {}`.",
  },
  serialised: {
    why: "the function runs as text in a browser page, a worker or a worklet, where the core module does not exist",
    advice: "Leave it, and wrap the call that sends it in `Result.tryAsync`.",
  },
  "import-cycle": {
    why: "through an import cycle it may run before its module has loaded the core",
    advice: "Break the cycle, or move that call out of the top level.",
  },
  "core-out-of-reach": {
    why: "the file's project would not compile the core module",
    advice: "Run `result-migrate init`, add the file to that tsconfig, or pass --core.",
  },
  "no-option": {
    why: "the library that the package uses has no Option",
    advice: "Leave it, and pass `--only throw,catch` to hear no more of it.",
  },
  "two-libraries": {
    why: "it is overridden, implemented or mocked in a package that uses another library of Results",
    advice: "Give both packages the same `library`.",
  },
  "strict-null-checks-off": {
    why: "strictNullChecks is off, so types do not say where null may appear",
    advice: "Turn on strictNullChecks and run again.",
  },
  assertion: {
    why: "an `asserts`, `never` or type-predicate function cannot return a Result",
    advice: "Leave it, or give the function an ordinary return type.",
  },
  unreachable: {
    why: "the branch is unreachable, so reaching it is a bug",
    advice: "Leave it.",
  },
  signal: {
    why: "what it throws steers a framework, as a redirect does, and is no failure",
    advice: "Leave it.",
  },
  "top-level": {
    why: "there is no function to return from",
    advice: "Move the code into a named function.",
  },
  constructor: {
    why: "a constructor cannot return a Result",
    advice: "Move the check into a static factory method.",
  },
  accessor: {
    why: "an accessor is used like a property",
    advice: "Turn it into a method.",
  },
  generator: {
    why: "a generator's callers expect an iterator, and `yield` cannot move into a closure",
    advice: "Move the part that fails into a function of its own.",
  },
  protocol: {
    why: "the language calls this method and dictates what it returns",
    advice: "Move the part that fails into a method of another name.",
  },
  component: {
    why: "React dictates how components and hooks are called and what they return",
    advice: "Move the part that fails into an ordinary function. --all converts a hook that fails after its last hook.",
  },
  decorated: {
    why: "a decorator may wrap or call the method",
    advice: "Move the body into an undecorated method.",
  },
  callback: {
    why: "the function is handed to other code, which expects the old behaviour",
    advice: "Move the body into a named function and call that from the callback.",
  },
  "dictated-signature": {
    why: "a type declared elsewhere dictates the signature",
    advice: "Move the body into a function of its own, or change that type by hand.",
  },
  convention: {
    why: "a framework or tool calls it or sends its value on, going by a name, a place or a directive",
    advice: "Move the body into a function that the framework does not load.",
  },
  published: {
    why: "the package publishes it",
    advice: "Pass --include-public, and release a major version.",
  },
  "outside-paths": {
    why: "a declaration that must change with it lies in a test or outside the given paths",
    advice: "Include that file in the paths, or change the method by hand.",
  },
  "used-as-value": {
    why: "the function is used as a value, so its callers cannot all be found",
    advice: "Pass an arrow that calls it instead, as in `(x) => f(x)`.",
  },
  "used-as-type": {
    why: "another type is derived from its signature",
    advice: "Give the returned type a name and use that.",
  },
  mocked: {
    why: "a test mocks it in a way that cannot be rewritten with it",
    advice: "Migrate the function and its mock together by hand.",
  },
  "dynamic-import": {
    why: "its module is loaded or passed around as an object",
    advice: "Import the function by name.",
  },
  "unanalysed-caller": {
    why: "a file that cannot be analysed or edited may call it",
    advice: "Have that file call a thin wrapper instead.",
  },
  reflection: {
    why: "its object reaches code that may call or replace it without naming it, or comes from a cast or a library",
    advice: "Call it by name on a typed value, or make it `#private`.",
  },
  structural: {
    why: "its object is used as another type that has this method, or the other way round",
    advice: "Declare the relation with `implements`, so that both change together.",
  },
  untraceable: {
    why: "its object can get to more untyped places than can be followed",
    advice: "Make it `#private` or a plain function, or migrate it by hand.",
  },
  "no-direct-caller": {
    why: "nothing calls the method directly, so something unseen may",
    advice: "Delete it if it is unused, or migrate it by hand.",
  },
  "inferred-from-context": {
    why: "a caller infers a type argument from where the value goes",
    advice: "Write the type argument at that call.",
  },
  "needs-return-type": {
    why: "the function is recursive, so a Result's type cannot be inferred for it",
    advice: "Give it a return type.",
  },
  "not-async": {
    why: "the function returns a promise without being `async`, so failing at once differs from rejecting",
    advice: "Make the function `async`.",
  },
  "shared-promise": {
    why: "it returns a promise that other code may hold or handle, and wrapping its value would make another one",
    advice: "Make the function `async`, or await it at every call.",
  },
  "open-ended": {
    why: "a value that contradicts its type would make the function run off its end",
    advice: "Add a `default` that throws, or a last `return`.",
  },
  "already-result": {
    why: "the function already reports failure or absence as a value, and a second wrapper would mislead its callers",
    advice: "Return the failure by hand and review the callers.",
  },
  "null-and-undefined": {
    why: "it may return null as well as undefined, and a caller could tell them apart",
    advice: "Return only one of them, for example with `?? null`.",
  },
  "value-may-be-absent": {
    why: "the value's own type may hold null or undefined",
    advice: "Constrain the type, as in `T extends {}`, and declare it on every signature.",
  },
  "too-many-bridges": {
    why: "the failure would spread to hundreds of calls that could only throw it again",
    advice: "Leave it if it reports misuse, move the check to where the input arrives, or pass --all.",
    yieldsToAll: true,
  },
  cleanup: {
    why: "cleanup code on the way out treats a throw differently from a return",
    advice: "Move the check before the `using` or the loop.",
  },
  "caught-locally": {
    why: "a `try` that stays catches it",
    advice: "Deal with the reason given for that `catch`.",
  },
  "needs-flags": {
    why: "the block jumps out in some cases and carries on in others",
    advice: "Narrow the `try` to the statements that can fail.",
  },
  "assigns-outer-variable": {
    why: "the block assigns a variable that the compiler could not follow into a closure",
    advice: "Narrow the `try` so that the assignment is its last statement.",
  },
  "loses-narrowing": {
    why: "the block relies on narrowing that a closure would lose",
    advice: "Copy the narrowed value into a `const` before the `try`.",
  },
  "unawaited-promise": {
    why: "the block returns a promise without awaiting it, so the `catch` misses its rejection",
    advice: "Write `return await` if the rejection should be caught.",
  },
  timing: {
    why: "an async closure would add a pause in which other code could see or change shared state",
    advice: "Narrow the `try` to one awaited call of an `async` function.",
  },
  "untyped-error": {
    why: "the handler relies on the caught value being implicitly `any`",
    advice: "Narrow the error before using it, as useUnknownInCatchVariables asks.",
  },
  "nothing-to-catch": {
    why: "nothing in the block can throw",
    advice: "Remove the `try`.",
  },
  "arm-cannot-move": {
    why: "its `catch` would mean something else next to the call, because of a `finally`, a loop, a name or a throw of its own",
    advice: "Put a `try` of its own around that call.",
  },
  net: {
    why: "its calls now handle their own errors, and the `try` stays for whatever else the block can throw",
    advice: "Leave it.",
  },
  boundary: {
    why: "the `try` guards several statements that may throw anything, and says that as briefly as a Result could",
    advice: "Narrow it to the call that can fail, or pass --all.",
    yieldsToAll: true,
  },
  rethrow: {
    why: "what it throws is an unknown value on its way through, and `Result<T, unknown>` would tell callers nothing",
    advice: "Throw an error of your own with that value as its cause, or pass --all.",
    yieldsToAll: true,
  },
  defect: {
    why: "the throw reports a bug, which no caller can handle",
    advice: "Leave it, or pass --all. With --errors, add its class to the list.",
    yieldsToAll: true,
  },
  partial: {
    why: "a throw that has to stay would still come out of it, so its Result would list only some failures",
    advice: "Deal with the reason given for that throw, or pass --all.",
    yieldsToAll: true,
  },
  "no-gain": {
    why: "its callers inside the project would mostly turn the value straight back",
    advice: "Make those callers handle the case, or pass --all.",
    yieldsToAll: true,
  },
  "verify-failed": {
    why: "the command given to --verify fails when it is converted",
    advice: "Put `// result-migrate-ignore` above the function, or mend what the command objects to.",
  },
  withdrawn: {
    why: "the rewritten code did not pass verification",
    advice: "Migrate it by hand, and please report the case.",
  },
} as const satisfies Record<string, Explanation>;

export type Reason = keyof typeof REASONS;

export interface Refusal {
  readonly reason: Reason;
  /** Where the cause lies, if not at the site. */
  readonly because?: ts.Node | { readonly file: string } | undefined;
}

const RANKS = Object.keys(REASONS);

/** The refusal that the user should hear of first. */
export function gravest(refusals: readonly (Refusal | undefined)[]): Refusal | undefined {
  const rank = ({ reason }: Refusal): number => RANKS.indexOf(reason);
  return refusals.filter((refusal) => refusal !== undefined).sort((a, b) => rank(a) - rank(b))[0];
}
