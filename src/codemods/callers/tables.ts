import { namedDeclarationOf, isFree, isReturned, returnedExpressions, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  enclosingFunction,
  type FunctionNode,
  isAsync,
  isBinary,
  isConstant,
  isMethodCall,
  skipTransparent,
  withParentheses,
} from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import { append, memoize } from "../../shared/collections.js";
import { builtInName } from "../catalog/built-ins.js";
import type { Survey } from "../flow/survey.js";
import type { Exposure } from "./exposure.js";
import { entryTypeOf, isExported, usesOfAlias, usesOfThis } from "./table-entries.js";

/** A place that takes an entry out of a table: `repo.find`, `handlers[kind]`, `{ find } = repo`, `spyOn(repo, "find")`. */
export interface Read {
  readonly node: ts.Node;
  /** The entries that it may take. Only a computed key has more than one. */
  readonly entries: readonly ts.ObjectLiteralElementLike[];
}

/** An object literal whose type is inferred from its functions, with all the reads of its entries. */
export interface Table {
  readonly reads: ReadonlyMap<ts.Node, readonly Read[]>;
  /** The variables, default exports and functions through which other code gets the object. */
  readonly holders: readonly ts.Declaration[];
  /** The type that all entries are declared to have, and that changes with them. */
  readonly entryType?: ts.FunctionTypeNode | undefined;
  /** Why there may be more reads than these. */
  readonly refusal: Refusal | undefined;
}

/** Where the table's value goes next, or why it cannot be followed. */
type Step = readonly ts.Node[] | Refusal;

const KEEPS_OBJECT = /^Object\.(freeze|seal|preventExtensions)$/;
const LOOKS_AT_KEYS = /^(Object\.(keys|hasOwn|getOwnPropertyNames)|Reflect\.(has|ownKeys))$/;

/**
 * Finds all uses of a table, which is an object literal of functions, by syntax alone. Its type is inferred, so its
 * functions can change as long as it only goes into constants, exports and other tables, or is returned by a factory.
 *
 *     export default { findById, create };
 *     export const tokens = Object.freeze({ sign });
 *     const steps: Record<Kind, (text: string) => number> = { parse, count };
 *     const createCart = () => ({ add(item: Item) { … } });
 */
export class Tables {
  private readonly inProgress = new Set<ts.Node>();

  constructor(
    private readonly catalog: Survey,
    private readonly exposure: Exposure,
  ) {}

  of(literal: ts.ObjectLiteralExpression): Table {
    // Two tables can hold each other by way of a factory.
    if (this.inProgress.has(literal)) return { reads: new Map(), holders: [], refusal: escapeAt(literal) };
    return this.followed(literal);
  }

  private readonly followed = memoize((literal: ts.ObjectLiteralExpression): Table => {
    this.inProgress.add(literal);
    const table = new TableWalk(this.catalog, this.exposure, this, literal).run();
    this.inProgress.delete(literal);
    return table;
  });
}

class TableWalk {
  private readonly reads = new Map<ts.Node, Read[]>();
  private readonly holders: ts.Declaration[] = [];
  private readonly entries = new Map<string, ts.ObjectLiteralElementLike[]>();
  private entryType: ts.FunctionTypeNode | undefined;

  constructor(
    private readonly catalog: Survey,
    private readonly exposure: Exposure,
    private readonly tables: Tables,
    private readonly literal: ts.ObjectLiteralExpression,
  ) {}

  run(): Table {
    const refusal = this.follow([this.literal]) ?? this.refusalOfEntries();
    return { reads: this.reads, holders: this.holders, entryType: this.entryType, refusal };
  }

  private follow(starts: readonly ts.Node[]): Refusal | undefined {
    const places = new Set(starts);
    for (const place of places) {
      const step = this.stepFrom(place);
      if ("reason" in step) return step;
      for (const next of step) places.add(next);
    }
    return undefined;
  }

  private stepFrom(node: ts.Node): Step {
    const { parent } = node;
    if (this.givesSameObject(parent, node)) return [parent];
    if (this.looksAtKeys(parent, node)) return [];
    if (ts.isQualifiedName(parent)) return this.read(parent, parent.right.text);
    if (ts.isPropertyAccessExpression(parent)) return this.read(parent, parent.name.text);
    if (ts.isElementAccessExpression(parent) && parent.expression === node) return this.readByKey(parent);
    if (isMethodCall(parent, "spyOn") && parent.arguments[0] === node) {
      const [, key] = parent.arguments;
      if (key && ts.isStringLiteralLike(key)) return this.read(parent, key.text);
    }
    if (ts.isSatisfiesExpression(parent)) return this.declareAs(parent.type) ?? [parent];
    if (ts.isVariableDeclaration(parent)) return this.intoVariable(parent);
    if (ts.isExportAssignment(parent) && !parent.isExportEquals) return this.usesOf(parent, "default");
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.intoOuterTable(parent) ?? this.lostAt(node);
    return (isReturned(node as ts.Expression) ? this.outOfFactory(node) : undefined) ?? this.lostAt(node);
  }

  /**
   * A literal that escapes before it has a name, as in `listen({ onError() {} })`, is reported as a set of callbacks.
   */
  private lostAt(node: ts.Node): Refusal {
    return this.holders.length === 0 ? { reason: "callback" } : escapeAt(node);
  }

  private givesSameObject(parent: ts.Node, node: ts.Node): boolean {
    if (ts.isAsExpression(parent)) return ts.isConstTypeReference(parent.type);
    if (ts.isCallExpression(parent)) return !parent.typeArguments && this.isFirstArgument(parent, node, KEEPS_OBJECT);
    return ts.isParenthesizedExpression(parent) || ts.isNonNullExpression(parent);
  }

  private looksAtKeys(parent: ts.Node, node: ts.Node): boolean {
    if (ts.isCallExpression(parent)) return this.isFirstArgument(parent, node, LOOKS_AT_KEYS);
    if (ts.isTypeQueryNode(parent))
      return ts.isTypeOperatorNode(parent.parent) && parent.parent.operator === ts.SyntaxKind.KeyOfKeyword;
    return isBinary(parent, ts.SyntaxKind.InKeyword) || ts.isForInStatement(parent) || ts.isExpressionStatement(parent);
  }

  private isFirstArgument(call: ts.CallExpression, node: ts.Node, builtIns: RegExp): boolean {
    if (call.arguments[0] !== node || !builtIns.test(dottedName(call.expression) ?? "")) return false;
    return builtInName(this.catalog, call.expression) !== undefined;
  }

  private intoVariable(variable: ts.VariableDeclaration): Step {
    const { name, type } = variable;
    const dictated = type && this.declareAs(type);
    if (dictated) return dictated;
    if (!isConstant(variable)) return this.lostAt(variable);
    if (ts.isIdentifier(name)) return this.usesOf(variable, name.text);
    if (ts.isArrayBindingPattern(name)) return escapeAt(name);
    for (const element of name.elements) {
      const key = element.propertyName ?? element.name;
      if (element.dotDotDotToken || !(ts.isIdentifier(key) || ts.isStringLiteral(key))) return escapeAt(element);
      this.read(element, key.text);
    }
    return [];
  }

  /**
   * An annotation can change with the functions only if it is the table's first, and nothing else uses its entry type.
   */
  private declareAs(type: ts.TypeNode): Refusal | undefined {
    const isFirst = this.holders.length === 0 && !this.entryType;
    this.entryType = isFirst ? entryTypeOf(this.catalog, type) : undefined;
    return this.entryType ? undefined : { reason: "dictated-signature", because: type };
  }

  private usesOf(holder: ts.Declaration, name: string): Step {
    this.holders.push(holder);
    const { uses, unresolved } = this.catalog.references.find(holder, [name]);
    if (unresolved) return { reason: "unanalysed-caller", because: unresolved };
    // A namespace is itself an object, which may be passed around.
    if (isExported(holder) && ts.findAncestor(holder, ts.isModuleDeclaration)) return escapeAt(holder);
    const [mock] = this.exposure.mocksOf(holder);
    return this.exposure.refusalFor(holder) ?? (mock ? { reason: "mocked", because: mock.node } : uses);
  }

  /** `export const db = { users }`: each `db.users` is the table again. */
  private intoOuterTable(entry: ts.PropertyAssignment | ts.ShorthandPropertyAssignment): Step | undefined {
    const { reads, holders, refusal } = this.tables.of(entry.parent);
    if (refusal) return refusal.reason === "callback" ? undefined : refusal;
    this.holders.push(...holders);
    const found = reads.get(entry) ?? [];
    const unclear = found.find(({ node, entries }) => entries.length > 1 || ts.isCallExpression(node));
    if (unclear) return escapeAt(unclear.node);
    const places: ts.Node[] = [];
    for (const { node } of found) {
      const step = ts.isBindingElement(node) ? (usesOfAlias(this.catalog, node) ?? escapeAt(node)) : [node];
      if ("reason" in step) return step;
      places.push(...step);
    }
    return places;
  }

  /** If a plain function returns the table and nothing else, each call of that function is the table again. */
  private outOfFactory(returned: ts.Node): Step | undefined {
    const factory = enclosingFunction(returned);
    const holder = factory && namedDeclarationOf(factory);
    if (!holder?.name || !factory || !isFree(holder) || !isInferredFactory(this.catalog, factory, holder))
      return undefined;
    const uses = this.usesOf(holder, holder.name.getText());
    if ("reason" in uses) return uses;
    const results = uses.map((use) => {
      const call = callOf(use as ts.Expression);
      const awaited = call && withParentheses(call).parent;
      if (!isAsync(factory)) return call;
      return awaited && ts.isAwaitExpression(awaited) ? awaited : undefined;
    });
    const other = uses.find((_, index) => !results[index]);
    return other ? escapeAt(other) : results.filter((one) => one !== undefined);
  }

  private read(node: ts.Node, key: string): Step {
    const entries = this.entryType ? this.literal.properties : this.entriesByKey().get(key);
    return this.record({ node, entries: entries ?? [] });
  }

  /** `table[key]` ties all entries together. The key must be a union of literals: a `string` could be `"toString"`. */
  private readByKey(access: ts.ElementAccessExpression): Step {
    const key = skipTransparent(access.argumentExpression);
    if (ts.isLiteralExpression(key)) return this.read(access, key.text);
    const type = this.catalog.typeOf(key);
    const bound = this.catalog.checker(key).getBaseConstraintOfType(type) ?? type;
    const isListed = (bound.isUnion() ? bound.types : [bound]).every((one) => one.isLiteral());
    return isListed ? this.record({ node: access, entries: this.literal.properties }) : escapeAt(access);
  }

  private record(read: Read): Step {
    for (const entry of read.entries) append(this.reads, entry, read);
    return [];
  }

  private entriesByKey(): ReadonlyMap<string, readonly ts.ObjectLiteralElementLike[]> {
    for (const entry of this.entries.size === 0 ? this.literal.properties : [])
      append(this.entries, this.keyOf(entry) ?? "", entry);
    return this.entries;
  }

  private keyOf({ name }: ts.ObjectLiteralElementLike): string | undefined {
    if (!name || !ts.isComputedPropertyName(name)) return name?.text;
    const type = this.catalog.typeOf(name.expression);
    return type.isStringLiteral() || type.isNumberLiteral() ? String(type.value) : undefined;
  }

  /**
   * Refuses a literal with a spread or an unknown key, which may replace an entry, or with `__proto__` or `then`, which
   * the language itself reads. Then follows `this`, which is one more way to reach the table.
   */
  private refusalOfEntries(): Refusal | undefined {
    const special = this.literal.properties.find((entry) => {
      const key = this.keyOf(entry);
      return key === undefined || key === "__proto__" || key === "then";
    });
    if (special) return { reason: "reflection", because: special };
    const uses = usesOfThis(this.catalog, this.literal);
    const unclear = uses.find(({ self, entry }) => !entry || !this.isCalledOnTable(entry, self));
    return unclear ? escapeAt(unclear.self) : this.follow(uses.map(({ self }) => self));
  }

  private isCalledOnTable(member: ts.Node, self: ts.Node): boolean {
    if (this.catalog.typeOf(self).flags & ts.TypeFlags.Any) return false;
    const isCalled = ({ node }: Read): boolean => ts.isExpression(node) && callOf(node) !== undefined;
    return ts.isAccessor(member) || (this.reads.get(member) ?? []).every(isCalled);
  }
}

function escapeAt(place: ts.Node): Refusal {
  return { reason: "used-as-value", because: place };
}

/** Whether the function's type is inferred from the one value that it returns, and no other function takes its place. */
function isInferredFactory(catalog: Survey, factory: FunctionNode, holder: ts.NamedDeclaration): boolean {
  const isPlain = ts.isFunctionDeclaration(holder) || (isConstant(holder) && signatureOf(holder) === factory);
  const isOverloaded = catalog.checker(factory).isImplementationOfOverload(factory) ?? false;
  const hasOwnName = ts.isFunctionExpression(factory) && factory.name !== undefined;
  if (!isPlain || isOverloaded || hasOwnName || factory.type || factory.asteriskToken) return false;
  return returnedExpressions(factory).length === 1;
}
