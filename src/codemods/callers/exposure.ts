import { frameworkDirective } from "../../compiler/directives.js";
import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isMethodCall } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import { append, once } from "../../shared/collections.js";
import { exportsOf, exportSymbols } from "../catalog/exports.js";
import type { ImportGraph } from "../catalog/imports.js";
import { type Mock, mocksOfSpy } from "../catalog/mocks.js";
import { namesTakenFrom } from "../catalog/module-objects.js";
import { isPrivate } from "../catalog/published.js";
import type { Survey } from "../flow/survey.js";
import { BaseClasses } from "./base-classes.js";
import { Templates, wordsOf } from "./templates.js";

interface Exposed {
  readonly refusal: Refusal;
  /** Whether the methods of an exported class are exposed too. Those of an exported object always are. */
  readonly hasMembers: boolean;
  /** The mocks of an export, if they can be converted with it. A function that has such mocks is not exposed. */
  readonly mocksFor?: ((name: string) => Mock[] | undefined) | undefined;
}

const SPIES = ["spyOn", "stub", "spy", "replace", "method", "replaceProperty"];

/** Finds the declarations that code can reach other than by naming them: through a module object, or from outside. */
export class Exposure {
  private readonly mocks = new Map<ts.Node, Mock[]>();
  private readonly templates: Templates;
  private readonly baseClasses: BaseClasses;

  constructor(
    private readonly catalog: Survey,
    private readonly graph: ImportGraph,
    private readonly includePublic: (node: ts.Node) => boolean,
  ) {
    this.templates = new Templates(catalog);
    this.baseClasses = new BaseClasses(catalog);
  }

  refusalFor(declaration: ts.Declaration): Refusal | undefined {
    const framework =
      frameworkDirective(signatureOf(declaration) ?? declaration) ??
      this.catalog.serialised.captureOf(declaration) ??
      this.baseThatOffers(declaration);
    if (framework) return { reason: "convention", because: framework };
    const direct = this.exposed().get(declaration);
    if (direct) return direct.refusal;
    const owner = ts.isObjectLiteralExpression(declaration.parent) ? declaration.parent.parent : declaration.parent;
    const inherited = this.exposed().get(owner);
    const isWithinReach = ts.isVariableDeclaration(owner) || (inherited?.hasMembers && !isPrivate(declaration));
    if (inherited && isWithinReach) return inherited.refusal;
    return !this.includePublic(declaration) && this.catalog.published.has(declaration)
      ? { reason: "published" }
      : undefined;
  }

  mocksOf(declaration: ts.Declaration): readonly Mock[] {
    this.exposed();
    return this.mocks.get(declaration) ?? [];
  }

  /** A refusal if the name occurs in a template, or in a file that cannot be analysed. Either may call it. */
  opaqueMention(name: string): Refusal | undefined {
    const file = this.opaqueWords().get(name);
    const because = file === undefined ? this.templates.mentionOf(name) : { file };
    return because && { reason: "unanalysed-caller", because };
  }

  private baseThatOffers(member: ts.Declaration): ts.Node | undefined {
    const { Protected, Static } = ts.ModifierFlags;
    if (!ts.isClassLike(member.parent) || isPrivate(member)) return undefined;
    const isOffered = (ts.getCombinedModifierFlags(member) & (Protected | Static)) === 0;
    return isOffered ? this.baseClasses.unknownBaseOf(member.parent) : undefined;
  }

  private readonly opaqueWords = once(() => {
    const words = new Map<string, string>();
    for (const { path, text } of this.catalog.workspace.opaqueFiles)
      for (const word of wordsOf(text)) words.set(word, path);
    return words;
  });

  private readonly exposed = once(() => {
    const exposed = new Map<ts.Node, Exposed>();
    const expose: Expose = (source, how, isUsed) => {
      const modules = new Set([source]);
      for (const module of modules) {
        for (const [name, declarations] of exportsOf(this.catalog, module)) {
          if (module === source && !isUsed(name)) continue;
          for (const declaration of declarations) {
            const mocks = module === source && signatureOf(declaration) ? how.mocksFor?.(name) : undefined;
            if (mocks) for (const mock of mocks) append(this.mocks, declaration, mock);
            else if (ts.isSourceFile(declaration)) modules.add(declaration);
            else if (!exposed.has(declaration) || (how.hasMembers && !exposed.get(declaration)?.hasMembers))
              exposed.set(declaration, how);
          }
        }
      }
    };
    this.exposeToFrameworks(expose);
    this.exposeLoaded(expose);
    this.exposeNamespaces(expose);
    return exposed;
  });

  private exposeToFrameworks(expose: Expose): void {
    for (const source of this.catalog.sources) {
      const file = this.catalog.fileOf(source);
      if (source.isDeclarationFile) continue;
      if (file?.namedByConfig) {
        const { config, how } = file.namedByConfig;
        const refusal: Refusal = { reason: how === "loaded" ? "convention" : "mocked", because: { file: config } };
        expose(source, { refusal, hasMembers: true }, () => true);
      }
      const directive = frameworkDirective(source);
      const isLoaded = (name: string): boolean =>
        directive !== undefined || (file?.isLoadedByConvention(name) ?? false);
      if (exportSymbols(this.catalog, source).some(({ name }) => isLoaded(name)))
        expose(source, { refusal: { reason: "convention" }, hasMembers: true }, isLoaded);
    }
    for (const { path, text, imports } of this.catalog.workspace.opaqueFiles) {
      const words = wordsOf(text);
      const takesAll = /\bimport\s*[*(]|\bexport\s*\*|\brequire\s*\(/.test(text);
      for (const source of imports.flatMap((imported) => this.graph.sourceAt(imported) ?? [])) {
        const refusal: Refusal = { reason: "unanalysed-caller", because: { file: path } };
        expose(source, { refusal, hasMembers: false }, (name) => takesAll || name === "default" || words.has(name));
      }
    }
  }

  private exposeLoaded(expose: Expose): void {
    for (const { paths, names, isComputed, refusal, mocksFor } of this.catalog.loads()) {
      const hasMembers = isComputed || refusal.reason === "mocked";
      for (const source of names?.size === 0 ? [] : paths.flatMap((path) => this.graph.sourceAt(path) ?? []))
        expose(source, { refusal, hasMembers, mocksFor }, (name) => names?.has(name) ?? true);
    }
  }

  private exposeNamespaces(expose: Expose): void {
    for (const [module, uses] of this.catalog.references.wholeModuleUses()) {
      for (const use of uses) {
        const { parent } = use;
        const spied = isMethodCall(parent, ...SPIES) ? parent.arguments[1] : undefined;
        const taken =
          spied && ts.isStringLiteralLike(spied) ? new Set([spied.text]) : namesTakenFrom(this.catalog, use);
        const refusal: Refusal = { reason: spied ? "mocked" : "dynamic-import", because: use };
        expose(
          module,
          { refusal, hasMembers: spied !== undefined, mocksFor: () => mocksOfSpy(this.catalog, parent) },
          (name) => taken?.has(name) ?? true,
        );
      }
    }
  }
}

type Expose = (source: ts.SourceFile, how: Exposed, isUsed: (name: string) => boolean) => void;
