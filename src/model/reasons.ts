import type { ts } from "../compiler/index.js";

export interface Explanation {
  /** Completes "kept because ...". */
  readonly why: string;
  /** What the user can do about it. */
  readonly advice: string;
  /** The site is safe to convert but does not pay, so `--all` takes it. */
  readonly yieldsToAll?: true;
  /** No edit to another file can remove the reason, so later passes need not look at the site again. */
  readonly isSettled?: true;
  /** The reason may go away once more files are loaded. More files can only confirm the other reasons. */
  readonly isProvisional?: true;
  /** The code is right as it is, so the site is not reported as work that is left. */
  readonly isMeantToStay?: true;
}

/** Every reason for keeping a site, the most fundamental first. Reports and docs draw on this table. */
export const REASONS = {
  ignored: {
    why: "a result-migrate-ignore comment covers it",
    advice: "Remove the comment.",
    isSettled: true,
    isMeantToStay: true,
  },
  hint: {
    why: "converting it would separate a lint, format or coverage directive from its code",
    advice: "Move or remove that comment.",
  },
  script: {
    why: "the file is a script, and adding an import would make it a module",
    advice: "Make it a module, for example with `export {}`.",
    isSettled: true,
  },
  serialised: {
    why: "the function is sent as text to a page, worker or worklet, which cannot import Result",
    advice: "Leave it.",
    isSettled: true,
  },
  "import-cycle": {
    why: "an import cycle may run it before its file has imported Result",
    advice: "Break the cycle, or move the top-level call into a function.",
  },
  "core-out-of-reach": {
    why: "the file's tsconfig would not compile result.ts",
    advice: "Run `result-migrate init` and add the new file to that tsconfig, or choose its place with --core.",
    isSettled: true,
  },
  "no-option": {
    why: "the package's Result library has no Option",
    advice: "Leave it. `--only throw,catch` hides these sites.",
  },
  "two-libraries": {
    why: "the method is overridden, implemented or mocked in a package with another Result library",
    advice: "Give both packages the same `library` setting.",
  },
  "strict-null-checks-off": {
    why: "strictNullChecks is off, so types do not show where null can appear",
    advice: "Turn on strictNullChecks.",
    isSettled: true,
  },
  assertion: {
    why: "an `asserts`, `never` or type-predicate function cannot return a Result",
    advice: "Leave it, or give the function an ordinary return type.",
    isSettled: true,
    isMeantToStay: true,
  },
  unreachable: {
    why: "only a bug could reach this throw",
    advice: "Leave it.",
    isMeantToStay: true,
  },
  signal: {
    why: "the throw is an instruction to a framework, such as a redirect",
    advice: "Leave it.",
    isMeantToStay: true,
  },
  "top-level": {
    why: "the throw is outside any function",
    advice: "Leave it, or move the code into a named function.",
    isSettled: true,
  },
  constructor: {
    why: "a constructor cannot return a Result",
    advice: "Move the check into a static factory method.",
    isSettled: true,
  },
  accessor: {
    why: "a getter or setter cannot return a Result",
    advice: "Turn it into a method.",
    isSettled: true,
  },
  generator: {
    why: "a generator must return an iterator, and `yield` cannot go inside `Result.try`",
    advice: "Move the check into a function of its own, which callers run first.",
    isSettled: true,
  },
  protocol: {
    why: "JavaScript itself calls this method, as it does `toJSON`, and expects a plain value",
    advice: "Move the code that throws into an exported function, and call that.",
    isSettled: true,
  },
  component: {
    why: "React decides what components and hooks may return",
    advice:
      "Move the code that throws into an exported function, and call that. --all converts a hook that throws after its last hook call.",
    isSettled: true,
  },
  decorated: {
    why: "a decorator may wrap or call the method",
    advice: "Move the check into a function of its own, which callers run first.",
    isSettled: true,
  },
  callback: {
    why: "the function is a callback, and the code that calls it expects a plain value or a throw",
    advice: "Move the code that throws into an exported function, and call that.",
  },
  "dictated-signature": {
    why: "a type declared elsewhere fixes its signature",
    advice: "Remove that annotation, or move the code that throws into an exported function.",
  },
  convention: {
    why: "a framework or tool calls it because of its name, its file or a directive",
    advice: "Move the code that throws into a function in another file, and call that.",
    isSettled: true,
  },
  published: {
    why: "it is part of the package's published API",
    advice: "Pass --include-public, and release a major version.",
    isSettled: true,
  },
  "outside-paths": {
    why: "an override or declaration that must change with it is in a test or outside the given paths",
    advice: "Add that file to the paths. For a test, move the check into a function that callers run first.",
  },
  "used-as-value": {
    why: "the function is passed or stored as a value, so some callers cannot be found",
    advice: "Pass an arrow that calls it, as in `(x) => f(x)`.",
  },
  "used-as-type": {
    why: "another type is derived from its signature, as with `ReturnType<typeof f>`",
    advice: "Write that type out.",
  },
  mocked: {
    why: "a test mocks it in a way that cannot be updated, such as an automock or a mock that is reset",
    advice: "Give `vi.mock` a factory with `vi.fn(() => value)`, or convert it and its mock by hand.",
  },
  "dynamic-import": {
    why: "its module is loaded dynamically or used as an object",
    advice: "Import the function by name.",
    isProvisional: true,
  },
  "unanalysed-caller": {
    why: "a file that cannot be analysed or edited may call it",
    advice: "Have that file import a small wrapper from another module.",
  },
  reflection: {
    why: "the method may be called or replaced through a computed key, a proxy, a cast or a library",
    advice: "Call it by name on a typed value, or move the check into a function that callers run first.",
    isProvisional: true,
  },
  structural: {
    why: "its object is also used as an unrelated type that has the same method",
    advice: "Relate the two with `implements`, so that they change together.",
  },
  untraceable: {
    why: "its object passes through too much untyped code to find every caller",
    advice: "Move the check into a function of its own, which callers run first.",
  },
  "no-direct-caller": {
    why: "nothing in the project calls the method, so a framework may",
    advice: "Leave it if one does. It converts once your own code calls it.",
    isProvisional: true,
  },
  "inferred-from-context": {
    why: "a call infers its type argument from where the value is assigned",
    advice: "Write the type argument at that call.",
  },
  "needs-return-type": {
    why: "the function is recursive and has no declared return type",
    advice: "Declare its return type.",
  },
  "not-async": {
    why: "the function returns a promise but is not `async`, so its throw is not a rejection",
    advice: "Make the function `async`.",
  },
  "shared-promise": {
    why: "other code may hold the promise that it returns, and converting would replace that promise",
    advice: "Make the function `async`, and await it at every call.",
  },
  "open-ended": {
    why: "given a value outside its type, the function would end without returning a Result",
    advice: "Add a `default` that throws, or a final `return`.",
  },
  "already-result": {
    why: "the function already returns failure or absence as a value",
    advice: "Return this failure in the same way by hand, and check the callers.",
  },
  "null-and-undefined": {
    why: "it can return both null and undefined, and a caller may tell them apart",
    advice: "Return and declare only one of them, for example with `?? null`.",
  },
  "value-may-be-absent": {
    why: "the returned value may itself be null or undefined, as a plain `T` may",
    advice: "Constrain the type on every signature, as in `T extends {}`.",
  },
  "too-many-bridges": {
    why: "returning the error would add over 200 `unwrapOrThrow()` calls",
    advice: "Leave it if it reports misuse, or pass --all.",
    yieldsToAll: true,
  },
  cleanup: {
    why: "a `using` or an iterator's cleanup treats a throw differently from a return",
    advice: "Move the check before the loop. With `using`, move it into a function that callers run first.",
  },
  "caught-locally": {
    why: "a `try` that stays catches it",
    advice: "Follow the advice for that `catch`, which may be to pass --all.",
  },
  "needs-flags": {
    why: "the `try` block returns or breaks on some paths, and carries on after others",
    advice: "Keep only the call that can fail in the `try`, and branch outside it.",
  },
  "assigns-outer-variable": {
    why: "the `try` block assigns an outer variable, which the compiler would then see as unassigned",
    advice: "Make that assignment the only statement in the `try`.",
  },
  "loses-narrowing": {
    why: "the `try` block relies on a narrowed type, which the compiler would forget inside `Result.try`",
    advice: "Copy the checked property or `let` into a `const` before the `try`. Give `const list = []` a type.",
  },
  "unawaited-promise": {
    why: "the `try` block returns a promise without awaiting it, so the `catch` misses its rejection",
    advice: "Write `return await` if the rejection should be caught.",
  },
  timing: {
    why: "the code after the `try` block or in its `catch` would run a tick later, which other code could notice",
    advice:
      "Keep one awaited call in the `try`, compute its arguments first, and make the called function `async`. Leave it if that is a library's.",
  },
  "untyped-error": {
    why: "the `catch` uses its error as `any`",
    advice: "Narrow the error first, for example with `instanceof Error`.",
  },
  "nothing-to-catch": {
    why: "nothing in the `try` block can throw",
    advice: "Remove the `try` by hand.",
  },
  "arm-cannot-move": {
    why: "the `catch` code would behave differently next to the call, because of a `finally`, an inner loop, a shadowed variable or a throw in the `catch`",
    advice: "Put a `try` and `catch` directly around that call.",
  },
  net: {
    why: "your own errors are now handled at their calls, but the `try` stays as a safety net, since the line shown may throw too",
    advice:
      "Leave it, or pass --trust-types if that line throws only on a wrong type, as `name.length` does when `name` is undefined.",
  },
  boundary: {
    why: "the `try` guards several statements, or its `catch` only ignores or forwards the error, so a Result would read no better",
    advice: "Narrow it to the call whose error you handle, or pass --all.",
    yieldsToAll: true,
  },
  rethrow: {
    why: "a `catch` only throws the error on, or the thrown value has no known type",
    advice: "Throw an error of your own with that value as its `cause`, or pass --all.",
    yieldsToAll: true,
  },
  defect: {
    why: "the throw reports a bug, or --errors does not list its class",
    advice: "Leave it. Otherwise pass --all, or add its class to --errors.",
    yieldsToAll: true,
    isMeantToStay: true,
  },
  partial: {
    why: "another throw that has to stay also comes out of this function, so its Result would omit that error",
    advice: "Give that throw an error class of your own, follow the advice for it, or pass --all.",
    yieldsToAll: true,
  },
  "no-gain": {
    why: "its callers would mostly unwrap the new value straight away",
    advice: "Handle the failure or missing value in those callers, or pass --all.",
    yieldsToAll: true,
  },
  "verify-failed": {
    why: "the --verify command fails when it is converted",
    advice: "Leave it with `// result-migrate-ignore` above the function, or fix what fails.",
  },
  withdrawn: {
    why: "the converted code did not pass the tool's own checks",
    advice: "Convert it by hand, and please report the case.",
  },
} as const satisfies Record<string, Explanation>;

export type Reason = keyof typeof REASONS;

type Trait = Exclude<keyof Explanation, "why" | "advice">;

export function hasTrait(reason: Reason | undefined, trait: Trait): boolean {
  const explanation: Explanation | undefined = reason && REASONS[reason];
  return explanation?.[trait] ?? false;
}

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
