import { isFree, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  type FunctionNode,
  isFunctionNode,
  isMethodCall,
  isNegation,
  skipTransparent,
  withParentheses,
} from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { Catalog } from "../catalog/catalog.js";
import { partsOf } from "../catalog/types.js";
import type { Survey } from "../flow/survey.js";
import { declarationsOfValue, entryTypeOf, usesOfAlias } from "./table-entries.js";
import type { Table, Tables } from "./tables.js";

/** Plain functions and entries of tables that one call may run, and all uses of them. */
export interface FunctionGroup {
  /** The declarations whose signatures would change. One that turns out to have no signature leads to a refusal. */
  readonly declarations: readonly ts.Declaration[];
  /**
   * The uses, except those that only make an alias, such as `const run = parse`. The alias's uses are listed instead.
   */
  readonly uses: readonly ts.Expression[];
  /** `spyOn(table, "name")` */
  readonly spies: readonly ts.CallExpression[];
  /** The tables that hold the functions. */
  readonly tables: readonly Table[];
  /** Why there may be more uses than these. */
  readonly refusal: Refusal | undefined;
}

/**
 * Follows a function through the tables and constants that give it another name. A call by a computed key joins all
 * functions of its table, which then change together:
 *
 *     const renamers = { chat: renameChat, file: renameFile };
 *     renamers[kind](name);
 */
export function groupOf(catalog: Survey, tables: Tables, start: ts.Declaration): FunctionGroup {
  return new GroupWalk(catalog, tables).run(start);
}

/** The project's functions that a call through a table or a constant may run, going by the callee's type. */
export function functionsBehind(catalog: Catalog, call: ts.CallExpression): FunctionNode[] {
  const isOwn = (one: ts.Node): boolean => catalog.fileOf(one) !== undefined;
  const callee = skipTransparent(call.expression);
  // Asking for the type of a library's function would only cost time.
  if (!ts.isElementAccessExpression(callee) && !catalog.declarationsAt(callee).some(isOwn)) return [];
  return partsOf(catalog.typeOf(callee))
    .flatMap((type) => type.getSymbol()?.declarations ?? [])
    .filter(isOwn)
    .flatMap((one) => (ts.isFunctionTypeNode(one) ? entriesTypedAs(catalog, one) : one))
    .filter(isFunctionNode);
}

/** For the function type in `const table: Record<Kind, () => void> = { … }`, the functions in that table. */
function entriesTypedAs(catalog: Catalog, entryType: ts.FunctionTypeNode): ts.Node[] {
  const [use] = ts.isTypeAliasDeclaration(entryType.parent) ? catalog.usesOf(entryType.parent) : [entryType];
  const owner = use && ts.findAncestor(use.parent, (up) => !ts.isTypeNode(up));
  if (!owner || !ts.isVariableDeclaration(owner) || !owner.type || !owner.initializer) return [];
  const literal = skipTransparent(owner.initializer);
  if (entryTypeOf(catalog, owner.type) !== entryType || !ts.isObjectLiteralExpression(literal)) return [];
  return literal.properties
    .flatMap((entry) => declarationsOfValue(catalog, entry) ?? entry)
    .flatMap((one) => signatureOf(one) ?? []);
}

class GroupWalk {
  /** Functions and entries. The set grows while it is read. */
  private readonly members = new Set<ts.Declaration>();
  private readonly declarations = new Set<ts.Declaration>();
  private readonly seen = new Set<ts.Node>();
  private readonly uses: ts.Expression[] = [];
  private readonly spies: ts.CallExpression[] = [];
  private readonly found = new Set<Table>();
  private refusal: Refusal | undefined;

  constructor(
    private readonly catalog: Survey,
    private readonly tables: Tables,
  ) {}

  run(start: ts.Declaration): FunctionGroup {
    for (const member of this.members.add(start)) {
      if (ts.isObjectLiteralExpression(member.parent)) this.addEntry(member, member.parent);
      else this.addFunction(member);
    }
    const { uses, spies, refusal } = this;
    return { declarations: [...this.declarations], uses, spies, tables: [...this.found], refusal };
  }

  private addFunction(named: ts.NamedDeclaration): void {
    const { catalog } = this;
    const declarations = named.name ? catalog.declarationsAt(named.name) : [named];
    for (const one of declarations)
      if (!ts.isTypeAliasDeclaration(one) && !ts.isInterfaceDeclaration(one)) this.declarations.add(one);
    const { uses, unresolved } = catalog.references.find(named, [named.name?.getText() ?? "default"]);
    if (unresolved) this.refusal ??= { reason: "unanalysed-caller", because: unresolved };
    for (const use of [...uses, ...this.usesOfOwnName(named)]) this.addUse(use);
  }

  /** The uses of a function expression's own name: `visit` in `const walk = function visit() { visit(); }`. */
  private usesOfOwnName(named: ts.Declaration): ts.Identifier[] {
    const node = signatureOf(named);
    const mentions =
      node && ts.isFunctionExpression(node) && node.name ? this.catalog.mentions(node.name.text, node.body) : [];
    return mentions.filter((use) => this.catalog.declarationsAt(use).some((one) => one === node));
  }

  private addEntry(entry: ts.Declaration, literal: ts.ObjectLiteralExpression): void {
    const table = this.tables.of(literal);
    if (table.entryType && !this.found.has(table)) {
      this.declarations.add(table.entryType);
      for (const other of literal.properties) this.join(other, other);
    }
    this.found.add(table);
    this.refusal ??= table.refusal;
    if (signatureOf(entry)) this.declarations.add(entry);
    for (const use of this.usesOfOwnName(entry)) this.addUse(use);
    for (const { node, entries } of table.reads.get(entry) ?? []) {
      if (this.seen.has(node)) continue;
      if (entries.length > 1) for (const other of entries) this.join(other, node);
      if (isMethodCall(node, "spyOn")) this.spies.push(node);
      else if (ts.isBindingElement(node)) this.addAlias(node, node);
      else this.addUse(node as ts.Expression);
    }
  }

  /** Adds an entry that `access` may give, with the function that it names. */
  private join(entry: ts.Declaration, access: ts.Node): void {
    const isEntry = ts.isObjectLiteralExpression(entry.parent);
    const named = declarationsOfValue(this.catalog, entry) ?? [];
    const isKnown = (isEntry || isFree(entry)) && (signatureOf(entry) !== undefined || named.length > 0);
    if (!isKnown || !this.catalog.fileOf(entry)) {
      this.refusal ??= { reason: "used-as-value", because: access };
      return;
    }
    this.members.add(entry);
    for (const one of named) if (one !== entry && !ts.isTypeAliasDeclaration(one)) this.join(one, access);
  }

  private addUse(use: ts.Expression): void {
    if (this.seen.has(use)) return;
    this.seen.add(use);
    const { parent } = use;
    const isEntry = ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAssignment(parent);
    if (isEntry && this.isFollowed(parent.parent, use)) this.members.add(parent);
    else if (ts.isVariableDeclaration(parent) && parent.initializer === use) this.addAlias(parent, use);
    else this.uses.push(use);
  }

  /**
   * Whether to treat the literal as a table. One that escapes later still counts, so that the report can point at the
   * escape. One that is given away at once, or is in a test, makes this an ordinary use of the function as a value.
   */
  private isFollowed(literal: ts.ObjectLiteralExpression, use: ts.Node): boolean {
    const { refusal } = this.tables.of(literal);
    const isGivenAway = refusal?.reason === "callback" || refusal?.reason === "dictated-signature";
    return !isGivenAway && this.catalog.fileOf(use)?.isTest !== true;
  }

  private addAlias(alias: ts.VariableDeclaration | ts.BindingElement, place: ts.Node): void {
    const uses = usesOfAlias(this.catalog, alias);
    if (!uses) this.refusal ??= { reason: "used-as-value", because: place };
    for (const use of uses ?? []) if (!isTestedForPresence(use)) this.addUse(use);
  }
}

/** Whether the use only checks that there is a function, as in `if (!handler) return`. */
function isTestedForPresence(use: ts.Expression): boolean {
  const node = withParentheses(use);
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  return isNegation(parent) || ts.isIfStatement(parent) || ts.isTypeOfExpression(parent);
}
