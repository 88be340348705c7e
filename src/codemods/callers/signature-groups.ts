import { type NamedFunctionDeclaration, namedDeclarationOf, isFree, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, type FunctionNode, hasModifier, isFunctionNode } from "../../compiler/nodes.js";
import { gravest, type Refusal } from "../../model/reasons.js";
import { firstOf, memoize, once } from "../../shared/collections.js";
import type { ImportGraph } from "../catalog/imports.js";
import { type Access, baseClassOf, Members } from "../catalog/members.js";
import { type Mock, mocksOfSpy, mocksThrough } from "../catalog/mocks.js";
import { isPrivate } from "../catalog/published.js";
import { isInType } from "../catalog/references.js";
import type { Survey } from "../flow/survey.js";
import { Callers } from "./escape/index.js";
import type { Proofs } from "./escape/proofs.js";
import { Exposure } from "./exposure.js";
import { groupOf } from "./function-groups.js";
import { isPassedToBeCalled } from "./passes.js";
import { placeRefusal, signatureRefusal } from "./signatures.js";
import { type Table, Tables } from "./tables.js";

/**
 * Signatures that change together or not at all: overloads, a method with all that it overrides and implements, or the
 * functions of a table that is called by a computed key.
 */
export interface SignatureGroup {
  readonly name: string;
  readonly signatures: readonly ts.SignatureDeclaration[];
  readonly bodies: readonly FunctionNode[];
  /** The calls. The list is complete only if there is no refusal. */
  readonly calls: readonly ts.CallExpression[];
  /** The values with which the tests' mocks of it answer, and which change with it. */
  readonly mocks?: readonly Mock[];
  /** The places where it is passed by name to code that only calls it, as in `ids.map(load)`. */
  readonly passes?: readonly ts.Expression[];
  /** The constants, default exports and factories through which other code gets a table that holds it. */
  readonly tableHolders?: readonly ts.Declaration[];
  /** Why the signatures have to stay as they are. */
  readonly refusal: Refusal | undefined;
}

/** Works out a function's signature group and callers when first asked, so that the cost follows the number of sites. */
export class SignatureGroups {
  private readonly known = new Map<ts.Node, SignatureGroup>();
  private readonly members: Members;
  private readonly exposure: Exposure;
  private readonly callers: Callers;
  private readonly tables: Tables;

  constructor(
    private readonly catalog: Survey,
    graph: ImportGraph,
    private readonly includePublic: (node: ts.Node) => boolean,
    proofs: Proofs,
  ) {
    this.members = new Members(catalog);
    this.exposure = new Exposure(catalog, graph, includePublic);
    this.tables = new Tables(catalog, this.exposure);
    this.callers = new Callers(catalog, graph, this.members, proofs);
  }

  of(node: FunctionNode): SignatureGroup {
    let group = this.known.get(node);
    if (!group) {
      group = this.find(node);
      for (const member of [node, ...group.bodies]) if (!this.known.has(member)) this.known.set(member, group);
    }
    return group;
  }

  /** The signature groups that have been asked for so far. */
  found(): SignatureGroup[] {
    return [...new Set(this.known.values())];
  }

  /** Whether changing the signature group could break a file that names none of its members. */
  reachesBeyondCallers({ name, bodies: [body] }: SignatureGroup): boolean {
    const named = body && namedDeclarationOf(body);
    if (!named || isFree(named)) return false;
    // Escape analysis covers values. A type-level test, like `Store extends Readable ? A : B`, may still change.
    return !isPrivate(named) && this.members.named(name).members.some(ts.isTypeElement);
  }

  private find(node: FunctionNode): SignatureGroup {
    const named = namedDeclarationOf(node);
    const name = named?.name && "text" in named.name ? named.name.text : "default";
    const refusal = placeRefusal(this.catalog, node) ?? signatureRefusal(this.catalog, node);
    if (refusal || !named) return { name, signatures: [node], bodies: [node], calls: [], refusal };
    const table = this.tableOf(named);
    if (isFree(named) || (table && !table.refusal)) return this.ofFunction(name, named);
    const obvious = this.obviousRefusal(name, named);
    if (!obvious) return this.ofMember(name, named);
    const calls = once(() =>
      (this.members.named(name).accessesTo.get(named) ?? []).flatMap(
        ({ node: access }) => callOf(access as ts.Expression) ?? [],
      ),
    );
    return {
      name,
      signatures: [node],
      bodies: [node],
      refusal: obvious,
      get calls() {
        return calls();
      },
    };
  }

  /** The refusals that can be found without resolving every call of that name, of which there may be thousands. */
  private obviousRefusal(name: string, named: NamedFunctionDeclaration): Refusal | undefined {
    const dictating = this.members.dictating(named, name);
    const refusal = gravest([named, ...dictating].map((one) => this.declarationRefusal(one)));
    if (refusal) return refusal;
    if (dictating.every((one) => one === named) && ts.isObjectLiteralExpression(named.parent))
      return this.tables.of(named.parent).refusal;
    const value = this.valueUses(name).get(named);
    return value && { reason: "used-as-value", because: value };
  }

  private readonly valueUses = memoize((name: string) => {
    const found = new Map<ts.Declaration, ts.Node>();
    for (const mention of this.catalog.names.get(name)?.toReversed() ?? []) {
      const { parent } = mention;
      const isRead = ts.isPropertyAccessExpression(parent) && parent.name === mention && !callOf(parent);
      if (!isRead || this.catalog.fileOf(parent)?.isTest) continue;
      for (const target of this.catalog.declarationsAt(mention)) found.set(target, parent);
    }
    return found;
  });

  /** The signature group of a plain function, or of an entry of a table whose uses are all known. */
  private ofFunction(name: string, named: NamedFunctionDeclaration): SignatureGroup {
    const { declarations, uses, spies, tables, refusal } = groupOf(this.catalog, this.tables, named);
    const answers = spies.map((spy) => mocksOfSpy(this.catalog, spy));
    const opaqueSpy = spies.find((_, index) => !answers[index]);
    const holders = tables.flatMap((table) => table.holders);
    const group = this.assemble(name, declarations, uses, () => {
      if (refusal) return refusal;
      if (opaqueSpy) return { reason: "mocked", because: opaqueSpy };
      // A table that only tests read probably exists for a tool that loads it.
      if (tables.some((table) => !this.isReadOutsideTests(table))) return { reason: "no-direct-caller" };
      return firstOf([...declarations, ...holders], (one) => this.hiddenCallerOf(one));
    });
    const mocks = [...(group.mocks ?? []), ...answers.flatMap((found) => found ?? [])];
    return { ...group, mocks, tableHolders: holders };
  }

  private isReadOutsideTests({ reads, holders }: Table): boolean {
    const isPublished = holders.some((one) => this.catalog.published.isExported(one));
    return isPublished || [...reads.values()].flat().some(({ node }) => !this.catalog.fileOf(node)?.isTest);
  }

  private hiddenCallerOf(declaration: ts.Declaration): Refusal | undefined {
    const namespace = ts.findAncestor(declaration, ts.isModuleDeclaration);
    const isExported = (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0;
    const escape = namespace && isExported ? this.escapeOf(namespace) : undefined;
    const name = ts.getNameOfDeclaration(declaration)?.getText() ?? "default";
    return escape ?? this.callers.refusalForFunction(name, declaration);
  }

  private ofMember(name: string, named: NamedFunctionDeclaration): SignatureGroup {
    const { relatives, accessesTo } = this.members.named(name);
    const members = relatives(named);
    const accesses = new Set<Access>([...members].flatMap((member) => accessesTo.get(member) ?? []));
    const uses = [...accesses].map(({ node }) => node as ts.Expression);
    const spies = this.spiesOn(name, members);
    const group = this.assemble(name, [...members], uses, () => {
      const isDeclared = [...members].some((member) => !ts.isObjectLiteralExpression(member.parent));
      const escape = isDeclared ? undefined : firstOf(members, (member) => this.tableOf(member)?.refusal);
      if (escape || name.startsWith("#")) return escape;
      const isUncalled = uses.length === 0 && !this.isForOutsideCallers(named);
      return (
        this.exposure.opaqueMention(name) ??
        this.callers.refusalForMethod(name, members, { spies: new Set(spies.keys()), isUncalled }) ??
        (isUncalled && !this.mayBeUnusedSoFar(name, named) ? { reason: "no-direct-caller" } : undefined)
      );
    });
    return { ...group, mocks: [...(group.mocks ?? []), ...[...spies.values()].flat()] };
  }

  /** The `spyOn` calls for these methods whose mocked values can be converted. */
  private spiesOn(name: string, members: ReadonlySet<ts.Declaration>): Map<ts.Node, Mock[]> {
    const spies = new Map<ts.Node, Mock[]>();
    for (const { parent: spy } of this.catalog.strings.get(name) ?? []) {
      const mocks = mocksOfSpy(this.catalog, spy);
      const [object] = mocks && ts.isCallExpression(spy) ? spy.arguments : [];
      const spied = object && this.catalog.typeOf(object).getProperty(name)?.declarations;
      if (mocks && spied?.every((one) => members.has(one))) spies.set(spy, mocks);
    }
    return spies;
  }

  private assemble(
    name: string,
    declarations: readonly ts.Declaration[],
    uses: readonly ts.Expression[],
    findHiddenCallers: () => Refusal | undefined,
  ): SignatureGroup {
    const signatures = declarations.flatMap((declaration) => signatureIn(declaration) ?? []);
    const calls = uses.flatMap((use) => callOf(use) ?? []);
    const passes = uses.filter((use) => isPassedToBeCalled(this.catalog, use, signatures));
    const refusal =
      gravest([
        ...declarations.map((one) => this.declarationRefusal(one)),
        ...uses.map((use) => (passes.includes(use) ? undefined : this.useRefusal(use))),
      ]) ?? findHiddenCallers();
    const mocks = new Set([
      ...declarations.flatMap((one) => this.exposure.mocksOf(one)),
      ...uses.flatMap((use) => (callOf(use) ? [] : (mocksThrough(this.catalog, use) ?? []))),
    ]);
    return {
      name,
      signatures,
      bodies: signatures.filter(isFunctionNode),
      calls,
      passes,
      mocks: [...mocks],
      refusal,
    };
  }

  private declarationRefusal(declaration: ts.Declaration): Refusal | undefined {
    const signature = signatureIn(declaration);
    if (!signature || !this.catalog.fileOf(declaration) || declaration.getSourceFile().isDeclarationFile) {
      return { reason: "dictated-signature", because: declaration };
    }
    const refusal = placeRefusal(this.catalog, declaration) ?? signatureRefusal(this.catalog, signature);
    return refusal ? { because: declaration, ...refusal } : this.exposure.refusalFor(declaration);
  }

  private useRefusal(use: ts.Expression): Refusal | undefined {
    if (isInType(use)) return { reason: "used-as-type", because: use };
    if (!callOf(use) && !mocksThrough(this.catalog, use)) return { reason: "used-as-value", because: use };
    return this.catalog.isEditable(use) ? undefined : { reason: "unanalysed-caller", because: use };
  }

  /** The table that the member is an entry of, if it is one. */
  private tableOf({ parent }: ts.Declaration): Table | undefined {
    return ts.isObjectLiteralExpression(parent) ? this.tables.of(parent) : undefined;
  }

  private escapeOf(declaration: ts.ModuleDeclaration): Refusal | undefined {
    const { uses } = this.catalog.references.find(declaration, [declaration.name.getText()]);
    const escape = uses.find(({ parent }) => !ts.isPropertyAccessExpression(parent) && !ts.isQualifiedName(parent));
    return escape ? { reason: "used-as-value", because: escape } : this.exposure.refusalFor(declaration);
  }

  /** Whether the lack of callers is explained by the method's being published. */
  private isForOutsideCallers(member: NamedFunctionDeclaration): boolean {
    return this.includePublic(member) && this.isOfPlainExportedClass(member);
  }

  /**
   * Whether an uncalled method may just have no callers yet, as opposed to being called by a framework. Frameworks that
   * load a class by file name take the default export, and get the method from a string such as
   * `"UsersController.index"`.
   */
  private mayBeUnusedSoFar(name: string, member: NamedFunctionDeclaration): boolean {
    if (!this.isOfPlainExportedClass(member) || hasModifier(member.parent, ts.SyntaxKind.DefaultKeyword)) return false;
    const owner = ts.getNameOfDeclaration(member.parent as ts.Declaration)?.getText();
    return [`${owner}.${name}`, `${owner}@${name}`].every((route) => !this.catalog.strings.has(route));
  }

  /** Whether other files can call the method, and it has no base class from outside that might. */
  private isOfPlainExportedClass(member: NamedFunctionDeclaration): boolean {
    if (isPrivate(member) || !hasModifier(member.parent, ts.SyntaxKind.ExportKeyword)) return false;
    for (let node: ts.Node | undefined = member.parent; node && ts.isClassLike(node) && this.catalog.fileOf(node);) {
      const base = baseClassOf(node);
      if (!base) return true;
      node = this.catalog.declarationsAt(base.expression).find(ts.isClassLike);
    }
    return false;
  }
}

/** Like `signatureOf`, but also accepts the function type in a table's `Record<Kind, () => void>`. */
function signatureIn(declaration: ts.Declaration): ts.SignatureDeclaration | undefined {
  return ts.isFunctionTypeNode(declaration) ? declaration : signatureOf(declaration);
}
