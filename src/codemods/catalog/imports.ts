import { ts } from "../../compiler/index.js";
import { append, memoize, once, reachable } from "../../shared/collections.js";
import type { Catalog } from "./catalog.js";

export type ModuleStatement = (ts.ImportDeclaration | ts.ExportDeclaration) & {
  readonly moduleSpecifier: ts.StringLiteral;
};

export function isModuleStatement(node: ts.Node): node is ModuleStatement {
  const isEither = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
  return isEither && node.moduleSpecifier !== undefined && ts.isStringLiteral(node.moduleSpecifier);
}

/** `import type` or `export type`, which loads nothing. */
export function isTypeOnlyStatement(node: ts.Statement): boolean {
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  return ts.isImportDeclaration(node) && node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
}

/** Which of the workspace's files import which. */
export class ImportGraph {
  constructor(private readonly catalog: Catalog) {}

  resolve(specifier: string, from: ts.Node): ts.SourceFile | undefined {
    const path = this.catalog.workspace.resolveModule(specifier, from.getSourceFile().fileName);
    return path === undefined ? undefined : this.sourceAt(path);
  }

  sourceAt(path: string): ts.SourceFile | undefined {
    return this.byPath().get(path);
  }

  importersOf(source: ts.SourceFile): readonly ts.SourceFile[] {
    return this.importers().get(source) ?? [];
  }

  /** `sources` and every file that imports one of them, however indirectly. */
  dependents(sources: Iterable<ts.SourceFile>): Set<ts.SourceFile> {
    return reachable(sources, (source) => this.importersOf(source));
  }

  /**
   * Whether an object made in one file could reach code in the other. That takes a file that loads both, directly or
   * not, unless one of the two is a global script.
   */
  mayMeet(a: ts.SourceFile, b: ts.SourceFile): boolean {
    return !ts.isExternalModule(a) || !ts.isExternalModule(b) || (this.loadersOf(a) & this.loadersOf(b)) !== 0n;
  }

  /** Whether `from` is `to` or imports it, however indirectly. */
  leadsTo(from: ts.SourceFile, to: ts.SourceFile): boolean {
    const loaders = this.loadersOf(from);
    return (this.loadersOf(to) & loaders) === loaders;
  }

  readonly importsOf = memoize((source: ts.SourceFile): ts.SourceFile[] => {
    // `imports` is internal to the compiler. It also lists import types, `import()` and `require`.
    const { imports = [] } = source as { imports?: readonly ts.StringLiteralLike[] };
    return [...new Set(imports.flatMap(({ text }) => this.resolve(text, source) ?? []))];
  });

  private loadersOf(source: ts.SourceFile): bigint {
    return this.loaders().get(source) ?? 0n;
  }

  private readonly byPath = once(() => new Map(this.catalog.sources.map((source) => [source.fileName, source])));

  private readonly importers = once(() => {
    const importers = new Map<ts.SourceFile, ts.SourceFile[]>();
    for (const source of this.catalog.sources) {
      for (const imported of this.importsOf(source)) append(importers, imported, source);
    }
    return importers;
  });

  /** For each file, a bit set of the file itself and all that import it, however indirectly. Each file has one bit. */
  private readonly loaders = once(() => {
    const order = this.importersFirst();
    const loaders = new Map(order.map((source, index) => [source, 1n << BigInt(index)]));
    // Importers come first, so one pass finds everything unless there is an import cycle.
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (const source of order) {
        const known = loaders.get(source) ?? 0n;
        const all = this.importersOf(source).reduce((bits, importer) => bits | (loaders.get(importer) ?? 0n), known);
        isSettled &&= all === known;
        loaders.set(source, all);
      }
    }
    return loaders;
  });

  private importersFirst(): ts.SourceFile[] {
    const [entered, order] = [new Set<ts.SourceFile>(), new Set<ts.SourceFile>()];
    const stack = [...this.catalog.sources];
    for (let source = stack.pop(); source; source = stack.pop()) {
      if (entered.has(source)) order.add(source);
      else {
        entered.add(source);
        stack.push(source);
        for (const importer of this.importersOf(source)) if (!entered.has(importer)) stack.push(importer);
      }
    }
    return [...order];
  }
}
