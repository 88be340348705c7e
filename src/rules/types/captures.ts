import path from "node:path";
import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName } from "../syntax/expressions.js";
import { awaited, callSignaturesOf } from "./checker.js";
import { helperNamedBy } from "./helpers.js";
import { type Capture, CAPTURES_BY_CLASS, PACKAGES, VENDORED } from "./libraries.js";
import type { TypedFile } from "./typed-file.js";

const CAPTURE_NAMES = new Set([VENDORED, ...PACKAGES.values()].flatMap(({ captures }) => [...captures.keys()]));

/** The vendored helpers for another library. `attemptAsync` is for versions of neverthrow that lack `fromAsyncThrowable`. */
const HELPER_CAPTURES: Record<string, Capture> = { attemptAsync: { awaits: true }, ...CAPTURES_BY_CLASS };

/** A helper's import is given a prefix if its name is taken. */
const HELPER_NAME = new RegExp(`(${Object.keys(HELPER_CAPTURES).join("|")})$`, "i");

/** Recognises `Result.try` and its equivalents: a library's own function that runs a callback and catches for it. */
export function captureCalledBy(file: TypedFile, call: TSESTree.CallExpression): Capture | undefined {
  const name = calleeName(call);
  const helper = name !== undefined && HELPER_NAME.test(name) ? helperNamedBy(file, call.callee) : undefined;
  if (helper) return HELPER_CAPTURES[helper];
  if (name === undefined || !CAPTURE_NAMES.has(name)) return undefined;
  const returned = file.typeOf(call);
  // `wrap` and its like return a function that returns the Result.
  const produced = callSignaturesOf(file.checker, returned)[0]?.getReturnType() ?? returned;
  const settled = awaited(file.checker, produced);
  const result = file.wrappersIn(settled).find(({ kind }) => kind === "result");
  const declaration = file.signatureCalledBy(call)?.declaration;
  if (!result || !declaration) return undefined;
  if (path.dirname(declaration.getSourceFile().fileName) !== path.dirname(result.declaredIn.fileName)) return undefined;
  const capture = result.library.captures.get(name);
  return capture && (settled === produced ? capture : { awaits: true, byClass: capture.byClass });
}
