import { append, memoize, once, reachable } from "../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "./catalog.js";

export type ModuleStatement = (ts.ImportDeclaration | ts.ExportDeclaration) & {
  readonly moduleSpecifier: ts.StringLiteral;
};

export function isModuleStatement(node: ts.Node): node is ModuleStatement {
  const isEither = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
  return isEither && node.moduleSpecifier !== undefined && ts.isStringLiteral(node.moduleSpecifier);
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

  /** `sources` and every file that imports one of them, however indirectly. */
  dependents(sources: Iterable<ts.SourceFile>): Set<ts.SourceFile> {
    return reachable(sources, (source) => this.importers().get(source) ?? []);
  }

  /** Whether an object made in one file could get to the other: only if some file loads both, or one is no module. */
  mayMeet(a: ts.SourceFile, b: ts.SourceFile): boolean {
    if (a === b || !ts.isExternalModule(a) || !ts.isExternalModule(b)) return true;
    const ofA = this.dependents([a]);
    return [...this.dependents([b])].some((source) => ofA.has(source));
  }

  /** Whether `from` imports `to`, however indirectly. */
  leadsTo(from: ts.SourceFile, to: ts.SourceFile): boolean {
    return this.inCycles().has(from) && this.inCycles().has(to) && this.dependents([to]).has(from);
  }

  readonly importsOf = memoize((source: ts.SourceFile): ts.SourceFile[] => {
    // The compiler's own list, which takes in import types, `import()` and `require`.
    const { imports = [] } = source as { imports?: readonly ts.StringLiteralLike[] };
    return [...new Set(imports.flatMap(({ text }) => this.resolve(text, source) ?? []))];
  });

  private readonly byPath = once(() => new Map(this.catalog.sources.map((source) => [source.fileName, source])));

  private readonly importers = once(() => {
    const importers = new Map<ts.SourceFile, ts.SourceFile[]>();
    for (const source of this.catalog.sources) {
      for (const imported of this.importsOf(source)) append(importers, imported, source);
    }
    return importers;
  });

  /** The files that are left when those that import nothing are removed again and again. */
  private readonly inCycles = once(() => {
    const waiting = new Map(this.catalog.sources.map((source) => [source, this.importsOf(source).length]));
    const done = [...waiting].filter(([, count]) => count === 0).map(([source]) => source);
    for (const source of done) {
      waiting.delete(source);
      for (const importer of this.importers().get(source) ?? []) {
        const count = (waiting.get(importer) ?? 0) - 1;
        waiting.set(importer, count);
        if (count === 0) done.push(importer);
      }
    }
    return waiting;
  });
}
