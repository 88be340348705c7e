import { reachable } from "../../collections.js";
import { returnedBy, wrapperOf } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { Family } from "../survey/families.js";
import { catchingTry, holderOf, isReturned, runningFunction, wholeConditional } from "../syntax/functions.js";
import { dottedName, type FunctionNode, isMethodCall, withParentheses } from "../syntax/nodes.js";
import { callsTo } from "./calls.js";
import type { Call, Context } from "./plan.js";

/** The `E` of a `Result<T, E>` annotation. */
export function errorAnnotation(catalog: Catalog, signature: ts.SignatureDeclaration): ts.TypeNode | undefined {
  const { annotation } = returnedBy(catalog, signature);
  const isResult =
    annotation &&
    ts.isTypeReferenceNode(annotation) &&
    catalog.declarationsAt(annotation.typeName).some((one) => catalog.isCore(one));
  return isResult ? annotation.typeArguments?.[1] : undefined;
}

/**
 * A function that already returns a Result may return what it used to throw only if nobody can tell: every Err has to
 * be passed up until it is thrown again or joins a `Result.try`. Gives each family on that way with those it passes to.
 */
export function wideningOf(context: Context, start: Family): Map<Family, Family[]> | undefined {
  const { catalog, families, withdrawn } = context;
  const callers = new Map<Family, Family[]>();
  let isSafe = true;
  reachable([start], (family) => {
    const isFit = (one: ts.SignatureDeclaration): boolean =>
      one.type
        ? errorAnnotation(catalog, one) !== undefined
        : wrapperOf(catalog, returnedBy(catalog, one).type) === "Result";
    isSafe &&= !family.refusal && !withdrawn.has(family) && family.signatures.every(isFit);
    const next = (isSafe ? callsTo(context, family) : []).flatMap((call) => {
      const receiver = receiverOf(call);
      if (!receiver) isSafe = false;
      return receiver && receiver !== "rethrown" ? families.of(receiver) : [];
    });
    callers.set(family, next);
    return next;
  });
  return isSafe ? callers : undefined;
}

function receiverOf({ value, timing }: Call): FunctionNode | "rethrown" | undefined {
  const node = withParentheses(value);
  const chained = node.parent.parent;
  if (timing === "now" && isMethodCall(chained, "unwrapOrThrow") && chained.arguments.length === 0) return "rethrown";
  if (
    isMethodCall(chained, "then") &&
    /^\(?(\w+)\)? => \1\.unwrapOrThrow\(\)/.test(chained.arguments[0]?.getText() ?? "")
  )
    return "rethrown";
  const owner = runningFunction(node);
  if (!owner || catchingTry(node) || !(isReturned(wholeConditional(node)) || isPassedUp(wholeConditional(node))))
    return undefined;
  return holderOf(owner) ? owner : isFlattenedTry(owner) ? "rethrown" : undefined;
}

function isPassedUp({ parent: declaration }: ts.Expression): boolean {
  if (!ts.isVariableDeclaration(declaration) || !ts.isVariableStatement(declaration.parent.parent)) return false;
  const statement = declaration.parent.parent;
  const { statements } = statement.parent as Partial<ts.Block>;
  const guard = statements?.[statements.indexOf(statement) + 1]?.getText().replace(/[\s;{}]/g, "");
  const name = declaration.name.getText();
  return guard === `if(${name}.isErr())return${name}`;
}

function isFlattenedTry({ parent: call }: FunctionNode): boolean {
  if (
    !ts.isCallExpression(call) ||
    call.arguments.length > 1 ||
    !/^Result\.try(Async)?$/.test(dottedName(call.expression) ?? "")
  )
    return false;
  return isMethodCall(withParentheses(ts.isAwaitExpression(call.parent) ? call.parent : call).parent.parent, "flatten");
}
