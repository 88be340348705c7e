import { ancestorsInFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  dottedName,
  isAssignment,
  isMethodCall,
  isShortCircuit,
  isWithin,
  skipTransparent,
  withParentheses,
} from "../../compiler/nodes.js";
import { append } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { bridgedBy, isOptionBridge } from "../flow/library.js";
import { camelCase, joined, nounIn } from "./words.js";

/** Prefixes for when every candidate is taken: `nextResult`, `otherResult`, and so on. */
const FURTHER = ["next", "other", "another", "further"];
const RESERVED = new Set(["arguments", "await", "eval", "undefined"]);

/** The name of what the expression calls, reads or constructs: `load` for `await store.load(id)`. */
export function subjectOf(expression: ts.Expression): string | undefined {
  const node = skipTransparent(expression);
  if (ts.isIdentifier(node)) return camelCase(node.text) || undefined;
  if (ts.isPropertyAccessExpression(node)) return camelCase(node.name.text) || undefined;
  if (isMethodCall(node, "all") && node.arguments[0]) return subjectOf(node.arguments[0]) ?? "all";
  const bridged = bridgedBy(node);
  if (bridged) return subjectOf(bridged);
  if (isOptionBridge(node) || isMethodCall(node, "then", "catch", "finally"))
    return subjectOf(node.expression.expression);
  if (ts.isConditionalExpression(node)) return subjectOf(node.whenTrue) ?? subjectOf(node.whenFalse);
  if (ts.isBinaryExpression(node)) return subjectOf(isShortCircuit(node) ? node.right : node.left);
  const hasOperand =
    ts.isCallExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isElementAccessExpression(node);
  return hasOperand ? subjectOf(node.expression) : undefined;
}

/** The name of the variable or property in which the value is stored. */
export function destinationOf(value: ts.Expression): string | undefined {
  const { parent } = withParentheses(value);
  // Look through a bridge from an earlier run: the destination is `user` in `const user = find(id).toNullable()`.
  if (isOptionBridge(parent.parent)) return destinationOf(parent.parent);
  const isNamed = ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent);
  if (isNamed) return ts.isIdentifier(parent.name) ? camelCase(parent.name.text) || undefined : undefined;
  return isAssignment(parent) && !ts.isElementAccessExpression(parent.left) ? subjectOf(parent.left) : undefined;
}

/** `user` for `getUser(id)`. */
export function nounOf(value: ts.Expression): string | undefined {
  const subject = subjectOf(value);
  return subject && nounIn(subject);
}

/** The call that produces the value, looking through `await`, casts and bridges. */
export function callIn(value: ts.Expression): ts.CallExpression | undefined {
  const node = skipTransparent(value);
  const inner = ts.isAwaitExpression(node) ? node.expression : bridgedBy(node);
  if (inner) return callIn(inner);
  return ts.isCallExpression(node) ? node : undefined;
}

/** The arguments and the receiver of the call that gives the value. */
export function inputsOf(value: ts.Expression): ts.Expression[] {
  const call = callIn(value);
  return call ? [...call.arguments, ...(isMethodCall(call) ? [call.expression.expression] : [])] : [];
}

/** A word for each input that is a name or a short string: `env` and `port` for `requireKey(env, "PORT")`. */
export function wordsFor(inputs: readonly ts.Expression[]): string[] {
  const wordOf = (node: ts.Expression): string | undefined => {
    if (ts.isStringLiteral(node)) return /^[a-z][\w-]{0,15}$/i.test(node.text) ? camelCase(node.text) : undefined;
    return dottedName(skipTransparent(node)) ? subjectOf(node) : undefined;
  };
  return inputs.flatMap((one) => wordOf(one) ?? []).filter((word) => word.length > 1);
}

/** Hands out names that neither clash with nor shadow any other. */
export class Names {
  private readonly given = new Map<string, ts.Node[]>();
  private readonly counts = new Map<ts.Node, Map<string, number>>();

  constructor(
    private readonly catalog: Catalog,
    /** Names that the file may import later, such as `Ok` and `Err`. */
    private readonly reserved: readonly string[],
    /**
     * Whether the node is a `try` that may be dissolved. A name inside one must also be free in the scope around it.
     */
    private readonly movesHandler: (node: ts.Node) => boolean,
  ) {}

  /** Reserves and returns the first candidate that is free in `scope`, or else a variation of the last one. */
  fresh(place: ts.Node, candidates: readonly (string | undefined)[], scope: ts.Node = this.scopeFor(place)): string {
    const names = candidates.filter((name) => name !== undefined);
    const base = names.at(-1) ?? "value";
    const owner = ts.findAncestor(scope, (up) => ts.isSourceFile(up.parent ?? up)) ?? scope;
    const key = (name: string): string => `${ts.isSourceFile(owner) ? "" : owner.pos} ${name}`;
    const overlaps = (other: ts.Node): boolean => isWithin(other, scope) || isWithin(scope, other);
    const isGiven = (name: string): boolean =>
      this.given.has(` ${name}`) || !!this.given.get(key(name))?.some(overlaps);
    const isInUse = (name: string): boolean =>
      this.catalog.mentions(name, scope).length > 0 ||
      this.catalog.checker(place).resolveName(name, place, ts.SymbolFlags.Value, true) !== undefined;
    const isFree = (name: string): boolean =>
      isIdentifier(name) && !this.reserved.includes(name) && !isGiven(name) && !isInUse(name);
    const counts = this.counts.get(scope) ?? new Map<string, number>();
    this.counts.set(scope, counts);
    let name = names.find(isFree);
    while (name === undefined) {
      const count = counts.get(base) ?? 0;
      counts.set(base, count + 1);
      name = [FURTHER[count] ? joined(FURTHER[count], base) : `${base}${count + 2}`].find(isFree);
    }
    append(this.given, key(name), scope);
    return name;
  }

  private scopeFor(place: ts.Node): ts.Node {
    const around = [...ancestorsInFunction(place)].findLast(([up]) => ts.isTryStatement(up) && this.movesHandler(up));
    return scopeOf(around?.[0] ?? place);
  }
}

/** The block in which a constant for this place would be declared. */
export function scopeOf(place: ts.Node): ts.Node {
  const isScope = (up: ts.Node): boolean =>
    ts.isBlock(up) || ts.isCaseBlock(up) || ts.isModuleBlock(up) || ts.isFunctionLike(up);
  const isBareBody = (up: ts.Node): boolean =>
    ts.isStatement(up) &&
    !ts.isIfStatement(up) &&
    (ts.isIfStatement(up.parent) || ts.isIterationStatement(up.parent, false));
  return ts.findAncestor(place, (up) => isBareBody(up) || (up !== place && isScope(up))) ?? place.getSourceFile();
}

function isIdentifier(name: string): boolean {
  if (!/^\p{ID_Start}\p{ID_Continue}*$/u.test(name) || RESERVED.has(name)) return false;
  const keyword = ts.identifierToKeywordKind(ts.factory.createIdentifier(name));
  return keyword === undefined || keyword > ts.SyntaxKind.LastFutureReservedWord;
}
