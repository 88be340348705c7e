import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { factsAt } from "../flow/facts.js";
import { AST_NODE_TYPES, keyName } from "../syntax/estree.js";
import { errorGivenTo, innermost, isReference, memberName } from "../syntax/expressions.js";
import { isSamePath, pathOf } from "../syntax/paths.js";
import { declaratorOf, valueNamedBy, variableOf } from "../syntax/variables.js";
import { alternativesOf, awaited, isBuiltIn, isNever } from "../types/checker.js";
import { classBuiltBy, classOf, extendsClass } from "../types/classes.js";
import { payloadOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

export interface Undeclared {
  readonly error: ts.Symbol;
  /** The declared class whose shape it has. */
  readonly takenFor: ts.Symbol;
}

const ERROR_FIELDS = new Set<string | undefined>(["error", "val"]);

/** Each type that the Results in `type` can fail with, after awaiting it. */
export function errorsOf(file: TypedFile, type: ts.Type): ts.Type[] {
  const { checker } = file;
  const errors = file.wrappersIn(awaited(checker, type)).flatMap((wrapper) => {
    const canFail = wrapper.kind === "result" && wrapper.side !== "success";
    const payload = canFail ? payloadOf(file, wrapper, "failure") : undefined;
    return payload ? alternativesOf(checker, payload) : [];
  });
  return [...new Set(errors)].filter((error) => !isNever(checker, error));
}

/** The class that a declared error type promises. `Error` promises none: it is how people write "any error". */
export function promisedClass({ checker, program }: TypedFile, declared: ts.Type): ts.Symbol | undefined {
  const symbol = classOf(checker, declared);
  return symbol?.name === "Error" && isBuiltIn(program, symbol) ? undefined : symbol;
}

/** The classes that `value` can fail with, and that fit `declared` by their shape alone. */
export function undeclaredErrors(file: TypedFile, value: Node, declared: readonly ts.Type[]): Undeclared[] {
  const { checker } = file;
  // The usual `Err(new Declared())` is settled by its argument, which costs far less than resolving the call.
  const given = errorGivenTo(value);
  if (given && declared.includes(file.typeOf(given))) return [];
  return errorsOf(file, file.typeOf(value)).flatMap((actual) => {
    const error = declared.includes(actual) ? undefined : classOf(checker, actual);
    if (!error) return [];
    // Where nothing fits, the compiler has an error of its own.
    const fitting = declared.filter((one) => checker.isTypeAssignableTo(actual, one));
    const promised = fitting.map((one) => promisedClass(file, one));
    const isDeclared = promised.some(
      (one) => !one || extendsClass(checker, actual, one) || implementsClass(file, error, one),
    );
    const [takenFor] = promised;
    return !takenFor || isDeclared || isRuledOut(file, value, actual) ? [] : { error, takenFor };
  });
}

/** `class Fake implements Missing` says that the likeness is meant. */
function implementsClass({ checker }: TypedFile, error: ts.Symbol, wanted: ts.Symbol): boolean {
  const { heritageClauses = [] } = error.valueDeclaration as Partial<ts.ClassDeclaration>;
  return heritageClauses.some(({ types }) =>
    types.some((base) => extendsClass(checker, checker.getTypeAtLocation(base), wanted)),
  );
}

/** After `if (found.error instanceof Locked) return …` the type of `found` still lists `Locked`. */
function isRuledOut(file: TypedFile, result: Node, error: ts.Type): boolean {
  const { checker } = file;
  if (!isReference(result)) return false;
  return [...factsAt(file, result)].some(({ test, holds }) => {
    if (test.type !== AST_NODE_TYPES.BinaryExpression || test.operator !== "instanceof") return false;
    const tested = isErrorOf(file, test.left, result) ? classBuiltBy(checker, file.typeOf(test.right)) : undefined;
    return tested !== undefined && extendsClass(checker, error, tested) !== holds;
  });
}

/** Whether `subject` is `result.error`, or a constant that was taken from it. */
function isErrorOf(file: TypedFile, subject: Node, result: Node): boolean {
  const { sourceCode } = file;
  const path = pathOf(sourceCode, result);
  const isResult = (node: Node | null | undefined): boolean =>
    Boolean(node && path && isSamePath(pathOf(sourceCode, node), path));
  const node = innermost(valueNamedBy(sourceCode, subject) ?? subject);
  if (node.type === AST_NODE_TYPES.MemberExpression) return ERROR_FIELDS.has(memberName(node)) && isResult(node.object);
  const variable = variableOf(sourceCode, node);
  const binding = variable?.defs[0]?.name.parent;
  const isErrorField = binding?.type === AST_NODE_TYPES.Property && ERROR_FIELDS.has(keyName(binding));
  return isErrorField && isResult(declaratorOf(variable)?.init);
}
