import { ts } from "../../compiler/index.js";
import { findAll, hasOwn } from "../../compiler/nodes.js";
import { memoize, once, reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { type ImportGraph, isModuleStatement, isTypeOnlyStatement } from "../catalog/imports.js";
import type { Effects } from "./effects.js";

/**
 * Finds the functions that may run before their module has begun to load, when its import of the core has no value yet.
 * That takes a function declaration, and a module that reaches it while loading by way of an unfinished cycle.
 */
export class EarlyRuns {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly effects: Effects,
  ) {}

  /** A statement of another module that may run the code at this place so early. */
  causeOf(place: ts.Node): ts.Node | undefined {
    const owner = ts.findAncestor(place, ({ parent }) => parent !== undefined && ts.isSourceFile(parent));
    if (!owner || !ts.isFunctionDeclaration(owner)) return undefined;
    const home = owner.getSourceFile();
    const isOutOfReach = ts.isExternalModule(home) && this.graph.importersOf(home).length === 0;
    return isOutOfReach ? undefined : this.causes().get(owner);
  }

  private readonly causes = once(() => {
    const { catalog, graph } = this;
    const causes = new Map<ts.Node, ts.Node>();
    for (const source of catalog.sources) {
      const isInCycle = graph.importsOf(source).some((other) => graph.leadsTo(other, source));
      const calls = isInCycle ? source.statements.filter((one) => hasOwn(one, ts.isCallOrNewExpression)) : [];
      const started = calls.length > 0 ? this.startedBefore(source) : undefined;
      for (const statement of started ? calls : []) {
        for (const run of this.effects.of([statement]).runs)
          if (!started?.has(run.getSourceFile()) || this.importsLibraryLate(run.getSourceFile()))
            causes.set(run, statement);
      }
    }
    return causes;
  });

  /** A new import of the library goes before any that leads back to the file. One that the user wrote may not. */
  private readonly importsLibraryLate = memoize((source: ts.SourceFile): boolean => {
    const { catalog, graph } = this;
    const leadsBack = (one: ts.Statement): boolean => {
      const imported = isModuleStatement(one) && graph.resolve(one.moduleSpecifier.text, one);
      return !!imported && this.loads(source).includes(imported) && graph.leadsTo(imported, source);
    };
    const first = source.statements.findIndex(leadsBack);
    const later = first < 0 ? [] : source.statements.slice(first).filter(ts.isImportDeclaration);
    return later
      .flatMap((one) => findAll(one, ts.isIdentifier))
      .some((name) => catalog.declarationsAt(name).some((one) => catalog.isCore(one)));
  });

  /** The modules that have surely begun to load when this one runs; undefined if that is all that it leads to. */
  private startedBefore(source: ts.SourceFile): Set<ts.SourceFile> | undefined {
    const all = reachable(this.loads(source), this.loads);
    if (!all.has(source)) return undefined;
    const cycle = reachable([source], (one) =>
      this.graph.importersOf(one).filter((other) => all.has(other) && this.loads(other).includes(one)),
    );
    return reachable([source], (one) => (one === source || !cycle.has(one) ? this.loads(one) : []));
  }

  private readonly loads = memoize((source: ts.SourceFile): ts.SourceFile[] => {
    return source.statements
      .filter(isModuleStatement)
      .flatMap((one) => (isTypeOnlyStatement(one) ? [] : (this.graph.resolve(one.moduleSpecifier.text, one) ?? [])));
  });
}
