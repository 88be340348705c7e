import { ts } from "../../compiler/index.js";
import { findAll, hasOwn } from "../../compiler/nodes.js";
import { memoize, once, reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { type ImportGraph, isModuleStatement, isTypeOnlyStatement } from "../catalog/imports.js";
import type { Effects } from "./effects.js";

/**
 * Finds the functions that may be called before their module has started to run, when its import of the Result library
 * is not yet initialised. This happens only to a function declaration, which is hoisted, and only when another module
 * in an import cycle calls it while loading.
 */
export class EarlyRuns {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly effects: Effects,
  ) {}

  /** A top-level statement that may run the code at `place` that early, if there is one. */
  causeOf(place: ts.Node): ts.Node | undefined {
    const statement = ts.findAncestor(place, ({ parent }) => parent !== undefined && ts.isSourceFile(parent));
    if (!statement || !ts.isFunctionDeclaration(statement)) return undefined;
    const home = statement.getSourceFile();
    const isOutOfReach = ts.isExternalModule(home) && this.graph.importersOf(home).length === 0;
    return isOutOfReach ? undefined : this.causes().get(statement);
  }

  private readonly causes = once(() => {
    const { catalog, graph } = this;
    const causes = new Map<ts.Node, ts.Node>();
    for (const source of catalog.sources) {
      const isInCycle = graph.importsOf(source).some((other) => graph.leadsTo(other, source));
      const calls = isInCycle ? source.statements.filter((one) => hasOwn(one, ts.isCallOrNewExpression)) : [];
      const started = calls.length > 0 ? this.startedBefore(source) : undefined;
      for (const statement of started ? calls : []) {
        for (const run of this.effects.runsOf([statement])) {
          const home = run.getSourceFile();
          const mayBeWaiting = !started?.has(home) || this.importsLibraryLate(home);
          // Only imports lead to a function whose module has not run. A module off their path handed its function over.
          if (mayBeWaiting && graph.leadsTo(source, home)) causes.set(run, statement);
        }
      }
    }
    return causes;
  });

  /**
   * Whether the file imports the Result library only after an import that leads back to the file. The imports that we
   * add always go first, but one that the user wrote may not.
   */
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

  /**
   * The modules that are sure to have started loading by the time this one runs. Undefined if it is in no run-time
   * cycle, so that everything it imports has loaded.
   */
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
