import { append, memoize, once } from "../collections.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import { dottedName, findAll, isMethodCall, withParentheses } from "../syntax/nodes.js";
import { type Catalog, resolveAlias } from "./catalog.js";
import type { ImportGraph } from "./imports.js";
import { publishedDeclarations } from "./published.js";
import type { ReferenceFinder } from "./references.js";

const MOCKERS = ["mock", "doMock", "unstable_mockModule", "setMock", "module", "importMock", "createMockFromModule"];
const LOADERS = ["require", "requireActual", "importActual", "glob", "context"];
const SPIES = ["spyOn", "stub", "spy", "replace", "method", "replaceProperty"];

/** Finds the declarations that code can reach other than by naming them: through a module object, or from outside. */
export class Exposure {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly references: ReferenceFinder,
    private readonly includePublic: boolean,
  ) {}

  refusalFor(declaration: ts.Declaration): Refusal | undefined {
    const direct = this.exposed().get(declaration);
    if (direct) return direct;
    // Mocking a module replaces the methods of its classes and objects too.
    const owner = ts.isObjectLiteralExpression(declaration.parent) ? declaration.parent.parent : declaration.parent;
    const inherited = this.exposed().get(owner);
    if (
      inherited &&
      (inherited.reason === "mocked" || ts.isVariableDeclaration(owner) || inherited.reason === "convention")
    )
      return inherited;
    return !this.includePublic && this.published().has(declaration) ? { reason: "published" } : undefined;
  }

  /** A file that cannot be analysed and has this word in it. */
  opaqueMention(name: string): Refusal | undefined {
    const file = this.opaqueWords().get(name);
    return file === undefined ? undefined : { reason: "unanalysed-caller", because: { file } };
  }

  private readonly published = once(() => publishedDeclarations(this.catalog));

  private readonly opaqueWords = once(() => {
    const words = new Map<string, string>();
    for (const { path, text } of this.catalog.workspace.opaqueFiles)
      for (const word of wordsOf(text)) words.set(word, path);
    return words;
  });

  private readonly exposed = once(() => {
    const exposed = new Map<ts.Node, Refusal>();
    const expose: Expose = (source, refusal, isUsed = () => true) => {
      const modules = new Set([source]);
      for (const module of modules) {
        for (const [name, declarations] of exportsOf(this.catalog, module)) {
          if (module === source && !isUsed(name)) continue;
          for (const declaration of declarations) {
            if (ts.isSourceFile(declaration)) modules.add(declaration);
            else if (!exposed.has(declaration)) exposed.set(declaration, refusal);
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
      const isLoaded = (name: string): boolean => file?.isLoadedByConvention(name) ?? false;
      if (exportSymbols(this.catalog, source).some(({ name }) => isLoaded(name)))
        expose(source, { reason: "convention" }, isLoaded);
    }
    for (const { path, text, imports } of this.catalog.workspace.opaqueFiles) {
      const words = wordsOf(text);
      const takesAll = /\bimport\s*[*(]|\bexport\s*\*|\brequire\s*\(/.test(text);
      for (const source of imports.flatMap((imported) => this.graph.sourceAt(imported) ?? [])) {
        const refusal: Refusal = { reason: "unanalysed-caller", because: { file: path } };
        expose(source, refusal, (name) => takesAll || name === "default" || words.has(name));
      }
    }
  }

  private exposeLoaded(expose: Expose): void {
    const callsNamed = (names: string[]): ts.CallExpression[] =>
      names
        .flatMap((text) => this.catalog.names.get(text) ?? [])
        .flatMap((name) => {
          const callee = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
          return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [];
        });
    for (const call of callsNamed(MOCKERS)) {
      const [first] = call.arguments;
      const specifier = first && ts.isCallExpression(first) ? first.arguments[0] : first;
      const source = specifier && ts.isStringLiteralLike(specifier) && this.graph.resolve(specifier.text, call);
      if (source) expose(source, { reason: "mocked", because: call });
    }
    for (const call of [...this.catalog.dynamicImports, ...callsNamed(LOADERS)]) {
      const loaded = ts.isAwaitExpression(call.parent) ? call.parent : call;
      const taken = namesTakenFrom(
        loaded === call && !/require/.test(dottedName(call.expression) ?? "") ? undefined : loaded,
      );
      const untyped = this.isWhollyComputed(call) ? this.untypedNamesIn(call.getSourceFile()) : undefined;
      for (const source of untyped ? this.catalog.sources : []) {
        expose(source, { reason: "dynamic-import", because: call }, (name) => untyped?.has(name) ?? false);
      }
      for (const source of this.loadedBy(call)) {
        expose(source, { reason: "dynamic-import", because: call }, (name) => taken?.includes(name) ?? true);
      }
    }
  }

  private isWhollyComputed({ arguments: [specifier], expression }: ts.CallExpression): boolean {
    return specifier !== undefined && !ts.isPropertyAccessExpression(expression) && leadingText(specifier) === "";
  }

  /** The properties that a file reads from `any`, which is what a computed import gives. */
  private readonly untypedNamesIn = memoize((source: ts.SourceFile): Set<string> => {
    const read = findAll(source, ts.isPropertyAccessExpression).filter(
      ({ name }) => this.catalog.declarationsAt(name).length === 0,
    );
    const taken = findAll(source, ts.isObjectBindingPattern).filter(
      (pattern) => this.catalog.typeOf(pattern).flags & ts.TypeFlags.Any,
    );
    const keys = taken.flatMap(({ elements }) => elements.map((one) => (one.propertyName ?? one.name).getText()));
    return new Set([...read.map(({ name }) => name.text), ...keys]);
  });

  /** Files that only tests import, if anything does, are there to be loaded in some other way. */
  private readonly unimported = once(() => {
    const production = this.catalog.sources.filter((source) => !this.catalog.fileOf(source)?.isTest);
    const imported = new Set(production.flatMap(this.graph.importsOf));
    return production.filter((source) => !imported.has(source));
  });

  private loadedBy(call: ts.CallExpression): ts.SourceFile[] {
    const [specifier] = call.arguments;
    if (!specifier) return [];
    const isPattern = isMethodCall(call, "glob", "context");
    if (isPattern && !/^(import\.meta|require)$/.test(call.expression.expression.getText())) return [];
    if (!isPattern && ts.isStringLiteralLike(specifier)) return [this.graph.resolve(specifier.text, call) ?? []].flat();
    // A computed specifier may name any file under the folder that it starts with, or one that nothing imports.
    const folder = /^(\.\.?\/(?:[\w.-]+\/)*)/.exec(leadingText(specifier))?.[1];
    if (folder === undefined) return this.unimported();
    const parts = call.getSourceFile().fileName.split("/").slice(0, -1);
    for (const part of folder.split("/")) {
      if (part === "..") parts.pop();
      else if (part !== "." && part !== "") parts.push(part);
    }
    return this.catalog.sources.filter(({ fileName }) => fileName.startsWith(`${parts.join("/")}/`));
  }

  private exposeNamespaces(expose: Expose): void {
    const namesByModule = new Map<ts.SourceFile, string[]>();
    for (const name of this.catalog.namespaceImports) {
      const module = this.catalog.declarationsAt(name).find(ts.isSourceFile);
      if (module && this.catalog.fileOf(module)) append(namesByModule, module, name.text);
    }
    for (const [module, names] of namesByModule) {
      for (const use of this.references.find(module, [...new Set(names)]).uses) {
        const { parent } = use;
        if (ts.isPropertyAccessExpression(parent) || ts.isQualifiedName(parent)) continue;
        const spied = isMethodCall(parent, ...SPIES) ? parent.arguments[1] : undefined;
        const taken = spied && ts.isStringLiteralLike(spied) ? [spied.text] : namesTakenFrom(use);
        expose(
          module,
          { reason: spied ? "mocked" : "dynamic-import", because: use },
          (name) => taken?.includes(name) ?? true,
        );
      }
    }
  }
}

type Expose = (source: ts.SourceFile, refusal: Refusal, isUsed?: (name: string) => boolean) => void;

function exportSymbols(catalog: Catalog, source: ts.SourceFile): ts.Symbol[] {
  if (!catalog.fileOf(source)) return [];
  const checker = catalog.checker(source);
  const module = checker.getSymbolAtLocation(source);
  return module ? checker.getExportsOfModule(module) : [];
}

function exportsOf(catalog: Catalog, source: ts.SourceFile): [string, ts.Declaration[]][] {
  return exportSymbols(catalog, source).map((symbol) => [
    symbol.name,
    resolveAlias(catalog.checker(source), symbol).declarations ?? [],
  ]);
}

/** The only properties that are read from this object, if the syntax says so. */
function namesTakenFrom(object: ts.Expression | undefined): string[] | undefined {
  if (!object) return undefined;
  const { parent } = withParentheses(object);
  if (ts.isPropertyAccessExpression(parent)) return [parent.name.text];
  if (ts.isElementAccessExpression(parent) && ts.isStringLiteralLike(parent.argumentExpression)) {
    return [parent.argumentExpression.text];
  }
  if (!ts.isVariableDeclaration(parent) || !ts.isObjectBindingPattern(parent.name)) return undefined;
  const keys = parent.name.elements.map((element) =>
    element.dotDotDotToken ? element : (element.propertyName ?? element.name),
  );
  return keys.every(ts.isIdentifier) ? keys.map(({ text }) => text) : undefined;
}

function leadingText(node: ts.Expression): string {
  if (ts.isBinaryExpression(node)) return leadingText(node.left);
  if (ts.isTemplateExpression(node)) return node.head.text;
  return ts.isStringLiteralLike(node) ? node.text : "";
}

function wordsOf(text: string): Set<string> {
  return new Set(text.match(/[\p{ID_Continue}$]+/gu));
}
