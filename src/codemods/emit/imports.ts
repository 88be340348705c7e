import { ts } from "../../compiler/index.js";
import { isWithin } from "../../compiler/nodes.js";
import type { TextEdit } from "../../model/migration.js";
import { append } from "../../shared/collections.js";
import { isModuleStatement, isTypeOnlyStatement } from "../catalog/imports.js";
import type { Context } from "../plan/plan.js";
import type { FilePlan } from "./file-plan.js";
import {
  canExtend,
  elementsOf,
  extended,
  type NamedImport,
  namedImportsIn,
  newImport,
  rewritten,
} from "./import-clauses.js";
import { ImportNames } from "./import-names.js";
import { compareNaturally } from "./import-order.js";
import { insertionsOf, type NewImport } from "./import-places.js";
import { withoutImport } from "./import-removal.js";
import type { Marks } from "./marks.js";
import type { Style } from "./style.js";

/**
 * What new code needs from one module: all the local `names`, and a specifier for each that is `missing` from the
 * imports.
 */
interface Need {
  readonly names: readonly string[];
  readonly missing: ReadonlyMap<string, string>;
}

/** What has to be done to a file's imports. */
interface Changes {
  readonly edits: TextEdit[];
  readonly added: NewImport[];
  readonly emptied: NamedImport[];
}

/** Hands out the names of imports while code is being written, and afterwards edits the imports to match that code. */
export class Imports {
  private readonly errorTypes = new Map<string | ts.SourceFile, string[]>();
  /** Those of `errorTypes` that are also used as values, and so cannot be imported with `type`. */
  private readonly errorClasses = new Set<string>();
  private readonly dropped: ts.Node[] = [];
  private readonly names: ImportNames;

  constructor(
    private readonly context: Context,
    private readonly source: ts.SourceFile,
    private readonly style: Style,
    private readonly marks: Marks,
    file: FilePlan,
  ) {
    this.names = new ImportNames(context.catalog, source, context.catalog.targetAt(source), file);
  }

  /**
   * The local name of a value that the library exports. It carries a mark, and is imported only if it ends up in the
   * file.
   */
  value(name: string): string {
    return this.marked(this.marks.coreValue, name);
  }

  type(name: string): string {
    return this.marked(this.marks.coreType, name);
  }

  /** Records that the node is deleted, so that library imports which only it used are removed. */
  drop(node: ts.Node): void {
    this.dropped.push(node);
  }

  addType(name: string, from: string | ts.SourceFile): void {
    if (!this.errorTypes.get(from)?.includes(name)) append(this.errorTypes, from, name);
  }

  /** Imports an error class as a value. The plan must have proved that loading its module is harmless. */
  addClass(name: string, from: string | ts.SourceFile): void {
    this.addType(name, from);
    this.errorClasses.add(name);
  }

  /** The edits that import each marked name in `written`, which is all the new text of the file. */
  edits(written: string): { edits: TextEdit[]; usesCore: boolean; dropsCore: boolean } {
    const { catalog, graph } = this.context;
    const marked = (mark: string): Set<string> =>
      new Set([...written.matchAll(new RegExp(`${mark}([\\w$]+)`, "g"))].map(([, name = ""]) => name));
    const values = marked(this.marks.coreValue);
    const used = [...new Set([...values, ...marked(this.marks.coreType)])].sort(compareNaturally);
    const isOfPackage = (local: string): boolean => this.names.isOfPackage(this.names.exportedAs.get(local) ?? local);
    const ofModule = used.filter((local) => !isOfPackage(local));
    const imports = namedImportsIn(this.source);
    const ofPackage = imports.filter((one) => this.names.isFromPackage(one));
    const moduleHosts = imports.filter((one) => this.names.isRewritable(one) && !ofPackage.includes(one));

    const changes: Changes = { edits: [], added: [], emptied: [] };
    this.importPackage(changes, this.needOf(used.filter(isOfPackage), values), ofPackage);
    const fromModule = this.needOf(ofModule, values);
    const core = fromModule.missing.size > 0 ? catalog.workspace.coreFor(this.source.fileName) : undefined;
    this.rewriteHosts(changes, fromModule, moduleHosts, core?.specifier);
    this.importErrorTypes(changes);
    const edits = [...changes.edits, ...insertionsOf(changes.added, this.source, graph, this.style)];
    return {
      edits: changes.emptied.reduce((all, one) => withoutImport(all, one, this.style.eol), edits),
      usesCore: ofModule.length > 0,
      dropsCore: moduleHosts.length > 0 && moduleHosts.every((one) => changes.emptied.includes(one)),
    };
  }

  private marked(mark: string, name: string): string {
    const local = this.names.of(name);
    return local.includes(".") ? local : mark + local;
  }

  private needOf(names: readonly string[], values: ReadonlySet<string>): Need {
    const elements = namedImportsIn(this.source).flatMap(elementsOf);
    const isThere = (local: string): boolean =>
      elements.some((one) => one.name.text === local && !(values.has(local) && ts.isTypeOnlyImportDeclaration(one)));
    const specifierOf = (local: string): string => {
      const exported = this.names.exportedAs.get(local);
      return `${values.has(local) ? "" : "type "}${exported === local ? "" : `${exported} as `}${local}`;
    };
    return { names, missing: new Map(names.filter((one) => !isThere(one)).map((one) => [one, specifierOf(one)])) };
  }

  /**
   * Adds to the imports of the npm package. The user wrote those, so their order and layout are kept where possible.
   */
  private importPackage(changes: Changes, need: Need, imports: readonly NamedImport[]): void {
    const specifiers = [...need.missing.values()];
    const losesElement = imports.flatMap(elementsOf).some((one) => this.isLeftOut(one, need));
    const fitting = losesElement ? [] : imports.filter((one) => canExtend(one, specifiers));
    const host = fitting.find(isTypeOnlyStatement) ?? fitting[0];
    if (host) return void changes.edits.push(...specifiers.map((one) => extended(host, one, this.style)));
    const rewritable = imports.filter((one) => this.names.isRewritable(one));
    this.rewriteHosts(changes, need, rewritable, this.context.catalog.targetAt(this.source).package?.name);
  }

  /**
   * Adds the missing names to one of the existing imports (the `hosts`) or to a new one, and removes the unused names.
   */
  private rewriteHosts(changes: Changes, need: Need, hosts: readonly NamedImport[], from: string | undefined): void {
    const specifiers = from === undefined ? [] : [...need.missing.values()];
    const gainer = hosts.find((one) => elementsOf(one).some(({ name }) => need.missing.has(name.text))) ?? hosts[0];
    if (from && specifiers.length > 0 && !gainer) changes.added.push(newImport(specifiers, from, this.style));
    for (const host of hosts) {
      const gained = host === gainer ? specifiers : [];
      const kept = elementsOf(host).filter((one) => !this.isLeftOut(one, need));
      if (gained.length === 0 && kept.length === elementsOf(host).length) continue;
      if (gained.length + kept.length === 0) changes.emptied.push(host);
      else changes.edits.push(rewritten(host, kept, gained, this.style));
    }
  }

  /** Whether to remove this specifier: it is no longer used, or it imports as a type what is now needed as a value. */
  private isLeftOut(element: ts.ImportSpecifier, { names, missing }: Need): boolean {
    const { text } = element.name;
    return names.includes(text) ? missing.has(text) : this.isDropped(element);
  }

  private isDropped({ name }: ts.ImportSpecifier): boolean {
    const uses = this.context.catalog.mentions(name.text, this.source).filter((use) => use !== name);
    return uses.length > 0 && uses.every((use) => this.dropped.some((gone) => isWithin(use, gone)));
  }

  private importErrorTypes({ edits, added }: Changes): void {
    const { workspace } = this.context.catalog;
    for (const [from, names] of this.errorTypes) {
      const hasClass = names.some((name) => this.errorClasses.has(name));
      const host = namedImportsIn(this.source).find(
        (one) => this.importsFrom(one, from) && elementsOf(one).length > 0 && !(hasClass && isTypeOnlyStatement(one)),
      );
      const types = names
        .toSorted(compareNaturally)
        .map((name) => (this.errorClasses.has(name) ? name : `type ${name}`));
      if (host) edits.push(...types.map((one) => extended(host, one, this.style)));
      else {
        const specifier = typeof from === "string" ? from : workspace.specifierFor(from.fileName, this.source.fileName);
        added.push(newImport(types, specifier, this.style));
      }
    }
  }

  private importsFrom(declaration: NamedImport, from: string | ts.SourceFile): boolean {
    if (!isModuleStatement(declaration)) return false;
    const { text } = declaration.moduleSpecifier;
    return text === from || this.context.graph.resolve(text, declaration) === from;
  }
}
