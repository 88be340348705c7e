import { ts } from "../../compiler/index.js";
import { reachable } from "../../shared/collections.js";
import type { Catalog } from "./catalog.js";
import { resolveAlias } from "./symbols.js";

export function exportSymbols(catalog: Catalog, source: ts.SourceFile): ts.Symbol[] {
  if (!catalog.fileOf(source)) return [];
  const checker = catalog.checker(source);
  const module = checker.getSymbolAtLocation(source);
  return module ? checker.getExportsOfModule(module) : [];
}

export function exportsOf(catalog: Catalog, source: ts.SourceFile): [string, ts.Declaration[]][] {
  return exportSymbols(catalog, source).map((symbol) => [
    symbol.name,
    resolveAlias(catalog.checker(source), symbol).declarations ?? [],
  ]);
}

/** The module itself and every file that declares one of its exports, following `export * as` to any depth. */
export function filesBehind(catalog: Catalog, module: ts.SourceFile): Set<ts.SourceFile> {
  const exported = reachable<ts.Node>([module], (one) =>
    ts.isSourceFile(one) ? exportsOf(catalog, one).flatMap(([, declarations]) => declarations) : [],
  );
  return new Set([...exported].map((one) => one.getSourceFile()));
}
