// A Result inside another Result, or inside an outcome of `Promise.allSettled`. Code that only asks how the outer
// value went takes the inner Err for success.
import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { ITEM_PARAMETERS } from "../flow/callbacks.js";
import { AST_NODE_TYPES, isFunction, keyName } from "../syntax/estree.js";
import { innermost, memberName, type MethodCall, methodCalledOn, outermost } from "../syntax/expressions.js";
import { declaratorOf, isShared, readsOf, valueNamedBy, variableOf } from "../syntax/variables.js";
import { GUARDS } from "../types/libraries.js";
import { lossOf, payloadOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { dropsIn } from "./dropped.js";

type Node = TSESTree.Node;

/** What tells how the outer value went, and gives nothing of the inner Result. */
const OUTER_MEMBERS = new Set<string | undefined>([
  ...GUARDS.keys(),
  "err",
  "error",
  "tag",
  "status",
  "reason",
  "length",
]);

/** The methods of a Result that give its value to their first callback alone. */
const VALUE_CONSUMERS = new Set<string | undefined>(["andThen", "map", "match"]);

/** The methods of a list whose outcome still has its items. */
const ITEM_KEEPERS = new Set(["filter", "find", "findLast", "sort", "toSorted"]);

/** Follows a value that has a Result inside through its uses. Any use that it does not know may read that Result. */
class Reader {
  /** The members that were asked instead, such as `isOk` or `status`. */
  readonly questions: Node[] = [];

  constructor(
    private readonly file: TypedFile,
    private readonly holdsResult: (type: ts.Type) => boolean,
  ) {}

  mayRead(value: Node): boolean {
    const node = outermost(value);
    const { parent } = node;
    // Narrowing may have left only the outer Err, or the rejection.
    if (!this.holdsResult(this.file.typeOf(node))) return false;
    switch (parent?.type) {
      case AST_NODE_TYPES.AwaitExpression:
        return this.mayRead(parent);
      case AST_NODE_TYPES.ExpressionStatement:
        return false;
      case AST_NODE_TYPES.VariableDeclarator:
        return this.mayReadThrough(parent.id);
      case AST_NODE_TYPES.ForOfStatement:
        return (
          parent.left.type !== AST_NODE_TYPES.VariableDeclaration || this.mayReadThrough(parent.left.declarations[0].id)
        );
      case AST_NODE_TYPES.MemberExpression:
        return parent.object !== node || this.mayReadMember(parent);
      default:
        return true;
    }
  }

  private mayReadMember(member: TSESTree.MemberExpression): boolean {
    const method = methodCalledOn(member.object);
    // In ts-results `ok` is a flag. Elsewhere it is a method that gives the value.
    if (OUTER_MEMBERS.has(memberName(member)) || (memberName(member) === "ok" && !method)) {
      this.questions.push(member);
      return false;
    }
    if (method) return this.mayReadInCall(method);
    return !member.computed || !this.holdsResult(this.file.typeOf(member)) || this.mayRead(member);
  }

  private mayReadInCall({ call, member, name, receiver }: MethodCall): boolean {
    if (this.file.wrappersOf(receiver).length > 0) {
      this.questions.push(member);
      return !ignoresValue(member);
    }
    const [callback] = call.arguments;
    const positions = name === "then" ? [0] : ITEM_PARAMETERS.get(name);
    if (!positions || !isFunction(callback)) return true;
    const isRead = positions.some((position) => this.mayReadThrough(callback.params[position]));
    return isRead || (ITEM_KEEPERS.has(name) && this.mayRead(call));
  }

  private mayReadThrough(pattern: Node | null | undefined): boolean {
    if (!pattern) return false;
    if (pattern.type === AST_NODE_TYPES.ArrayPattern) {
      return pattern.elements.some(
        (item) => item && this.holdsResult(this.file.typeOf(item)) && this.mayReadThrough(item),
      );
    }
    if (pattern.type === AST_NODE_TYPES.ObjectPattern) {
      this.questions.push(pattern);
      return pattern.properties.some(
        (entry) => entry.type !== AST_NODE_TYPES.Property || !OUTER_MEMBERS.has(keyName(entry)),
      );
    }
    const variable = variableOf(this.file.sourceCode, pattern);
    if (!variable || variable.name.startsWith("_") || isShared(variable)) return true;
    // Only later uses are followed, which ends the search among variables that are defined by each other.
    return readsOf(variable).some(
      ({ identifier }) => identifier.range[0] < pattern.range[1] || this.mayRead(identifier),
    );
  }
}

/** Whether `member` is the first question put to a Result of a Result, and nothing ever reads the inner one. */
export function hidesInnerResult(file: TypedFile, member: TSESTree.MemberExpression): boolean {
  const name = memberName(member) ?? "";
  const isQuestion = GUARDS.has(name) || name === "ok" || name === "err" || ignoresValue(member);
  const holdsResult = (type: ts.Type): boolean =>
    file.wrappersIn(type).some((wrapper) => {
      const value = wrapper.side === "failure" ? undefined : payloadOf(file, wrapper, "success");
      return value !== undefined && lossOf(file, value) !== undefined;
    });
  if (!isQuestion || !holdsResult(file.typeOf(member.object))) return false;
  const origin = originOf(file, member.object);
  if (!origin || isUnused(member) || dropsIn(file, origin).length === 0) return false;
  const reader = new Reader(file, holdsResult);
  return !reader.mayRead(origin) && reader.questions[0] === member;
}

/** Whether this is a `Promise.allSettled` of Results, whose outcomes are only asked whether they rejected. */
export function isReadOnlyByStatus(file: TypedFile, { call, name }: MethodCall): boolean {
  if (name !== "allSettled" || dropsIn(file, call).length === 0) return false;
  const reader = new Reader(file, (type) => lossOf(file, type) !== undefined);
  // With no question at all, the outcomes are dropped outright, which has its own report.
  return !reader.mayRead(call) && reader.questions.length > 0;
}

/** The call that made the value, or nothing for a parameter or a field, which someone else may read. */
function originOf({ sourceCode }: TypedFile, subject: Node): Node | undefined {
  const node = innermost(subject);
  const origin = declaratorOf(variableOf(sourceCode, node)) ? valueNamedBy(sourceCode, node) : node;
  const made = origin?.type === AST_NODE_TYPES.AwaitExpression ? origin.argument : origin;
  return made && innermost(made).type === AST_NODE_TYPES.CallExpression ? origin : undefined;
}

/** `outer.map(() => …)`, or a `match` whose handler for an Ok takes no parameter. */
function ignoresValue(member: TSESTree.MemberExpression): boolean {
  const first = VALUE_CONSUMERS.has(memberName(member)) ? methodCalledOn(member.object)?.call.arguments[0] : undefined;
  const handlers = first?.type === AST_NODE_TYPES.ObjectExpression ? first.properties : [];
  const onOk = handlers.find(
    (entry) => entry.type === AST_NODE_TYPES.Property && keyName(entry)?.toLowerCase() === "ok",
  );
  const callback = onOk?.type === AST_NODE_TYPES.Property ? onOk.value : first;
  return isFunction(callback) && callback.params.length === 0;
}

/** A question whose answer is dropped has its own report. */
function isUnused(member: TSESTree.MemberExpression): boolean {
  const question = methodCalledOn(member.object)?.call ?? member;
  return memberName(member) !== "match" && outermost(question).parent?.type === AST_NODE_TYPES.ExpressionStatement;
}
