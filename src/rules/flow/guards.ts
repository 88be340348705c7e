import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { asMethodCall, innermost, memberName } from "../syntax/expressions.js";
import { enclosingFunction } from "../syntax/functions.js";
import { extend, type Path, pathOf } from "../syntax/paths.js";
import { returnedBy } from "../syntax/tree.js";
import { variableOf } from "../syntax/variables.js";
import { isUnit, propertyType } from "../types/checker.js";
import { GUARDS, opposite, type Side } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";
import { functionAt, runsAtOnce } from "./callbacks.js";
import { type Fact, factsAt, split } from "./facts.js";
import { canBeReplaced, writesBetween } from "./writes.js";

type Node = TSESTree.Node;

/**
 * The side that a guard proves `path` to be on at `use`. The compiler knows this for a union, but not inside a
 * callback, nor for a field whose check has a name, nor for a type whose one class serves both sides.
 */
export function guardedSide(
  file: TypedFile,
  path: Path,
  use: Node,
  read: (fact: Fact) => Side | undefined,
): Side | undefined {
  for (let place: Node | undefined = use; place; place = outerPlace(file, path, use, place)) {
    for (const fact of factsAt(file, place)) {
      const side = read(fact);
      if (side) return writesBetween(file, path, fact, use).length === 0 ? side : undefined;
    }
  }
  return undefined;
}

/** The callback around `place`, if what was known of `path` where it is written still holds when it runs. */
function outerPlace(file: TypedFile, path: Path, use: Node, place: Node): Node | undefined {
  const fn = enclosingFunction(place);
  if (!fn || fn.type === AST_NODE_TYPES.FunctionDeclaration) return undefined;
  if (path.root === "this" && fn.type !== AST_NODE_TYPES.ArrowFunctionExpression) return undefined;
  return runsAtOnce(file, fn) || !canBeReplaced(file, use) ? fn : undefined;
}

type Condition = Pick<Fact, "test" | "holds">;
type Matcher = (subject: Path | undefined) => boolean;

/** The side that a condition proves for the place that `isWanted` accepts, itself or through a predicate of this file. */
export function sideTested(
  file: TypedFile,
  condition: Condition,
  isWanted: Matcher,
  entered: readonly Node[] = [],
): Side | undefined {
  return sideAskedIn(file, condition, isWanted) ?? sideByCallee(file, condition, isWanted, entered);
}

function sideByCallee(
  file: TypedFile,
  { test, holds }: Condition,
  isWanted: Matcher,
  entered: readonly Node[],
): Side | undefined {
  const { sourceCode } = file;
  if (test.type !== AST_NODE_TYPES.CallExpression) return undefined;
  const fn = functionAt(file, test.callee);
  const [answer, ...others] = fn && !fn.async && !entered.includes(fn) ? returnedBy(sourceCode, fn) : [];
  if (!fn || !answer || others.length > 0) return undefined;
  const isWantedInside = (path: Path | undefined): boolean => {
    if (!path) return false;
    const position = fn.params.findIndex((parameter) => variableOf(sourceCode, parameter) === path.root);
    const given = path.root === "this" ? asMethodCall(test)?.receiver : test.arguments[position];
    if (!given) return isWanted(path);
    const outside = pathOf(sourceCode, given);
    return outside !== undefined && isWanted(extend(outside, path.keys));
  };
  return [...split(file, answer, holds)]
    .map((fact) => sideTested(file, fact, isWantedInside, [...entered, fn]))
    .find((side) => side !== undefined);
}

/** Reads `saved.isOk()`, `saved.ok` and `saved.tag === "Ok"`. */
function sideAskedIn(file: TypedFile, { test, holds }: Condition, isWanted: Matcher): Side | undefined {
  const comparison =
    test.type === AST_NODE_TYPES.BinaryExpression && /^[!=]==?$/.test(test.operator) ? test : undefined;
  const asked = innermost(comparison?.left ?? test);
  const isCall = asked.type === AST_NODE_TYPES.CallExpression;
  const member = isCall ? innermost(asked.callee) : asked;
  if (member.type !== AST_NODE_TYPES.MemberExpression || !isWanted(pathOf(file.sourceCode, member.object)))
    return undefined;
  const name = memberName(member) ?? "";
  const side = comparison
    ? sideWith(file, member.object, name, file.typeOf(comparison.right))
    : sideAskedFor(file, member, name, isCall);
  const isAffirmed = comparison?.operator.startsWith("!") ? !holds : holds;
  return side && (isAffirmed ? side : opposite(side));
}

function sideAskedFor(
  file: TypedFile,
  member: TSESTree.MemberExpression,
  name: string,
  isCall: boolean,
): Side | undefined {
  if (isCall) return GUARDS.get(name);
  if (file.typeOf(member).getCallSignatures().length > 0) return undefined;
  return GUARDS.get(name) ?? sideWith(file, member.object, name, file.checker.getTrueType());
}

/** The one side on which the property `name` has the literal `value`. */
function sideWith(file: TypedFile, subject: Node, name: string, value: ts.Type): Side | undefined {
  const { checker } = file;
  if (!isUnit(checker, value)) return undefined;
  const sides = new Set<Side | undefined>();
  for (const { type, side } of file.wrappersOf(subject)) {
    const property = propertyType(checker, type, name);
    if (!property || !isUnit(checker, property)) return undefined;
    if (checker.isTypeAssignableTo(value, property)) sides.add(side);
  }
  return sides.size === 1 ? [...sides][0] : undefined;
}
