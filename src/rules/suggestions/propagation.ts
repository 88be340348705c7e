import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { enclosingFunction, isInFinally } from "../syntax/functions.js";
import { isBooleanLiteral, propertyType } from "../types/checker.js";
import { FLAGS, GUARDS, type Side } from "../types/libraries.js";
import type { Wrapper } from "../types/recogniser.js";
import { payloadName, payloadOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { failureConstructorAt } from "./failure-constructor.js";

export interface EarlyReturn {
  /** `if (name.isErr()) return name`, without a semicolon. */
  readonly text: string;
  readonly addImport: (fixer: TSESLint.RuleFixer) => TSESLint.RuleFix[];
}

/** The statement that passes the failure of `name` to the caller, where the enclosing function can return it. */
export function earlyReturnAt(
  file: TypedFile,
  node: TSESTree.Node,
  name: string,
  type: ts.Type,
): EarlyReturn | undefined {
  const fn = enclosingFunction(node);
  const failure = file.certainWrapper(type) && file.wrappersIn(type).filter(({ side }) => side === "failure");
  const [first] = failure ?? [];
  // A return in a `finally` would replace whatever the function was returning.
  if (!fn || isInFinally(node)) return undefined;
  if (!failure || !first || first.timing) return undefined;
  const returned = fn.async ? file.outcomeOf(fn) : file.signatureOf(fn)?.getReturnType();
  const accepted = file.wrappersIn(returned).filter(({ kind, timing }) => kind === first.kind && !timing);
  const guard = guardFor(file, first, "failure");
  if (!returned || !guard || !accepted.some(({ library }) => library === first.library)) return undefined;

  const condition = `if (${name}.${guard})`;
  if (!fn.returnType || failure.every((wrapper) => file.checker.isTypeAssignableTo(wrapper.type, returned))) {
    return { text: `${condition} return ${name}`, addImport: () => [] };
  }
  // Most libraries put the value's type on the failure too, so it has to be built anew.
  const fits = failure.every((wrapper) => acceptsError(file, accepted, payloadOf(file, wrapper, "failure")));
  const constructor = fits ? failureConstructorAt(file, node, first.library) : undefined;
  const error = `${name}.${payloadName(first, "failure")}`;
  return constructor && { ...constructor, text: `${condition} return ${constructor.text}(${error})` };
}

export function acceptsError(file: TypedFile, results: readonly Wrapper[], error: ts.Type | undefined): boolean {
  return results.some((wrapper) => {
    const accepted = wrapper.side === "success" ? undefined : payloadOf(file, wrapper, "failure");
    return error && accepted && file.checker.isTypeAssignableTo(error, accepted);
  });
}

/** How the wrapper's library asks for a side: `isOk()`, `isNone()`, or a property such as `isJust`. */
export function guardFor(file: TypedFile, wrapper: Wrapper, side: Side): string | undefined {
  for (const [name, trueOn] of GUARDS) {
    const type = trueOn === side ? propertyType(file.checker, wrapper.type, name) : undefined;
    if (type) return type.getCallSignatures().length > 0 ? `${name}()` : name;
  }
  const isFlag = (name: string): boolean => {
    const type = propertyType(file.checker, wrapper.type, name);
    return type !== undefined && isBooleanLiteral(file.checker, type);
  };
  return [...FLAGS].find(([name, trueOn]) => trueOn === side && isFlag(name))?.[0];
}
