// Suggestions that add an `if (result.isErr())` where a Result was dropped or returned unchecked.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { calleeName, errorGivenTo, innermost, isReference } from "../syntax/expressions.js";
import { enclosingFunction, isCaught } from "../syntax/functions.js";
import { statementList } from "../syntax/statements.js";
import { freshName } from "../syntax/variables.js";
import { awaited, isThenable } from "../types/checker.js";
import type { Wrapper } from "../types/recogniser.js";
import { canBe, payloadName } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { guardFor } from "./propagation.js";
import { asArgument, asReceiver, losesComments, semicolonOf, statementGap } from "./text.js";

type Node = TSESTree.Node;
type Fix = TSESLint.ReportFixFunction;

/** How a library spells the check and the error: `isErr()` and `error`. */
interface Spelling {
  readonly guard: string;
  readonly error: string;
  readonly isPending: boolean;
  readonly alwaysFails: boolean;
}

/**
 * `return save(id)` becomes `const saveResult = save(id); if (saveResult.isErr()) throw saveResult.error; return
 * saveResult`. The Ok is returned as it is, so that the type of what the caller gets stays the same.
 */
export function throwInsteadOfReturn(file: TypedFile, value: Node): Fix | undefined {
  const { sourceCode } = file;
  const fn = enclosingFunction(value);
  const spelling = spellingFor(file, value);
  // A `catch` around the return would take the new throw.
  if (!fn || !spelling || isCaught(value)) return undefined;
  const { guard, error, isPending, alwaysFails } = spelling;
  const needsAsync = isPending && !fn.async;
  if (needsAsync && (fn.returnType || fn.type !== AST_NODE_TYPES.ArrowFunctionExpression)) return undefined;

  const isNamed = !isPending && isReference(value) && innermost(value) === value;
  const name = isNamed ? sourceCode.getText(value) : nameForResult(file, value);
  const initial = isPending ? `await ${asReceiver(sourceCode, value)}` : asArgument(sourceCode, value);
  const declaration = isNamed ? [] : [`const ${name} = ${initial}`];
  const check = alwaysFails
    ? [`throw ${name}.${error}`]
    : [`if (${name}.${guard}) throw ${name}.${error}`, `return ${name}`];
  const built = alwaysFails ? errorGivenTo(value) : undefined;
  const replace = replaceUse(file, value, built ? [`throw ${sourceCode.getText(built)}`] : [...declaration, ...check]);
  return replace && ((fixer) => [...(needsAsync ? [fixer.insertTextBefore(fn, "async ")] : []), replace(fixer)]);
}

/** `save(id)` becomes `const saveResult = save(id); if (saveResult.isErr()) console.error(saveResult.error)`. */
export function logFailure(file: TypedFile, value: Node): Fix | undefined {
  const { sourceCode } = file;
  const spelling = spellingFor(file, value);
  if (!spelling || value.parent?.type === AST_NODE_TYPES.ReturnStatement) return undefined;
  const name = nameForResult(file, value);
  const check = `if (${name}.${spelling.guard}) console.error(${name}.${spelling.error})`;
  if (!spelling.isPending) return replaceUse(file, value, [`const ${name} = ${asArgument(sourceCode, value)}`, check]);
  // An `await` would hold up the code that follows, which does not wait today.
  return (fixer) => fixer.replaceText(value, `void ${asReceiver(sourceCode, value)}.then((${name}) => { ${check}; })`);
}

/** `saveResult` for `await save(id)`. */
export function nameForResult({ sourceCode }: TypedFile, value: Node): string {
  const inner = innermost(value);
  const node = inner.type === AST_NODE_TYPES.AwaitExpression ? innermost(inner.argument) : inner;
  const callee = node.type === AST_NODE_TYPES.CallExpression ? calleeName(node) : undefined;
  return freshName(sourceCode, value, callee !== undefined && /^[a-z]\w*$/.test(callee) ? `${callee}Result` : "result");
}

function spellingFor(file: TypedFile, value: Node): Spelling | undefined {
  const type = file.typeOf(value);
  const settled = awaited(file.checker, type);
  const wrappers = file.certainWrapper(settled) ? file.wrappersIn(settled) : [];
  const failure = wrappers.find((wrapper) => wrapper.kind === "result" && canBe(file, wrapper, "failure"));
  const guard = failure && guardFor(file, failure, "failure");
  const error = failure && errorMember(failure);
  if (!guard || !error) return undefined;
  const alwaysFails = wrappers.every((wrapper) => !canBe(file, wrapper, "success"));
  return { guard, error, alwaysFails, isPending: isThenable(file.checker, type) };
}

function errorMember(wrapper: Wrapper): string | undefined {
  const field = payloadName(wrapper, "failure");
  // oxide.ts has one class for both sides, and no field for the error.
  if (!wrapper.side) return wrapper.type.getProperty("unwrapErr") && "unwrapErr()";
  return wrapper.type.getProperty(field) && field;
}

/** Puts `statements` in place of the statement or the arrow's body that consists of `value`. */
function replaceUse(
  { sourceCode }: TypedFile,
  value: Node,
  statements: readonly string[],
): ((fixer: TSESLint.RuleFixer) => TSESLint.RuleFix) | undefined {
  const { parent } = value;
  const block = `{ ${statements.join("; ")}; }`;
  if (parent?.type === AST_NODE_TYPES.ArrowFunctionExpression) {
    const isBare = parent.range[1] === value.range[1];
    return isBare ? (fixer) => fixer.replaceText(value, block) : undefined;
  }
  const isWhole =
    parent?.type === AST_NODE_TYPES.ReturnStatement || parent?.type === AST_NODE_TYPES.ExpressionStatement;
  if (!isWhole || losesComments(sourceCode, parent, value)) return undefined;
  if (statements.length > 1 && !statementList(parent)) return (fixer) => fixer.replaceText(parent, block);
  const semicolon = semicolonOf(sourceCode, parent);
  const gap = statementGap(sourceCode, parent);
  const separator = gap === " " ? "; " : semicolon + gap;
  return (fixer) => fixer.replaceText(parent, statements.join(separator) + semicolon);
}
