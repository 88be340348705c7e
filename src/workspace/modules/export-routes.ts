import { ts } from "../../compiler/index.js";

import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";
import { mentionsAny } from "./scan.js";

export interface Routes {
  /** The files whose code names one of the functions. */
  readonly users: readonly string[];
  /** Those and the files on the way, which only pass one on, or take a module that has one as a whole. */
  readonly found: ReadonlySet<string>;
}

/** What the functions, and the module objects that hold them, are called in any file. */
interface Aliases {
  readonly functions: Set<string>;
  readonly modules: Set<string>;
}

/** Follows functions from the files that declare them through every re-export, parsing only the files on the way. */
export function followExports(
  { repository, sourceFiles }: Compiler,
  graph: ImportGraph,
  declaring: ReadonlySet<string>,
  functions: ReadonlySet<string>,
): Routes {
  if (functions.size === 0) return { users: [], found: new Set() };
  const parsed = (file: string): ts.SourceFile | undefined => sourceFiles.original(file).file;
  const aliases: Aliases = { functions: new Set(functions), modules: new Set() };
  const exporters = new Set(declaring);
  const found = new Set(declaring);
  const progress = (): number => aliases.functions.size + aliases.modules.size + exporters.size + found.size;

  for (let before = 0; before < progress();) {
    before = progress();
    for (const file of found) {
      const isExporter = (specifier: string): boolean =>
        graph.targetsOf(specifier, file).some((target) => exporters.has(target));
      for (const statement of parsed(file)?.statements ?? [])
        if (learnAliases(statement, aliases, isExporter)) exporters.add(file);
    }
    const words = new Set([...aliases.functions, ...aliases.modules]);
    for (const file of new Set([...exporters].flatMap((exporter) => graph.importersOf(exporter)))) {
      if (found.has(file)) continue;
      const takesWhole = graph.wholeImportsOf(file).some((target) => exporters.has(target));
      if (takesWhole || mentionsAny(repository.disk.text(file) ?? "", words)) found.add(file);
    }
  }
  return { users: [...found].filter((file) => namesAny(parsed(file), aliases.functions)), found };
}

/** Adds the names that the statement gives to what is known. True if it exports any of that. */
function learnAliases(statement: ts.Statement, aliases: Aliases, isExporter: (specifier: string) => boolean): boolean {
  const rename = (from: string, to: string): boolean =>
    [aliases.functions, aliases.modules].filter((names) => names.has(from) && names.add(to)).length > 0;
  const isFromExporter = (specifier: ts.Expression | undefined): boolean =>
    specifier !== undefined && ts.isStringLiteralLike(specifier) && isExporter(specifier.text);
  const bind = (bindings: ts.NamedImportBindings | ts.NamedExportBindings): boolean => {
    if ("elements" in bindings)
      return bindings.elements.map((one) => rename((one.propertyName ?? one.name).text, one.name.text)).includes(true);
    aliases.modules.add(bindings.name.text);
    return true;
  };

  if (ts.isExportDeclaration(statement)) {
    const { moduleSpecifier, exportClause } = statement;
    return (!moduleSpecifier || isFromExporter(moduleSpecifier)) && (!exportClause || bind(exportClause));
  }
  if (ts.isImportDeclaration(statement) && isFromExporter(statement.moduleSpecifier)) {
    const { name, namedBindings } = statement.importClause ?? {};
    if (name) rename("default", name.text);
    if (namedBindings) bind(namedBindings);
    return false;
  }
  if (ts.isImportEqualsDeclaration(statement)) {
    const { moduleReference: target, name } = statement;
    if (!ts.isExternalModuleReference(target))
      return rename((ts.isIdentifier(target) ? target : target.right).text, name.text);
    return isFromExporter(target.expression) && Boolean(aliases.modules.add(name.text));
  }
  if (ts.isExportAssignment(statement)) return rename(statement.expression.getText().replace(/^.*\./s, ""), "default");
  const isDefault =
    ts.isFunctionDeclaration(statement) && ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Default;
  return Boolean(isDefault) && rename((statement as ts.FunctionDeclaration).name?.text ?? "default", "default");
}

function namesAny(node: ts.Node | undefined, names: ReadonlySet<string>): boolean {
  if (!node || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
  if (ts.isIdentifier(node)) return names.has(node.text);
  return ts.forEachChild(node, (child) => namesAny(child, names)) ?? false;
}
