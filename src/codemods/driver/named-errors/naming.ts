import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import type { FileChange, TextEdit } from "../../../model/migration.js";
import type { ErrorsFile } from "../../../model/workspace.js";
import { groupBy, unique } from "../../../shared/collections.js";
import { isModuleStatement } from "../../catalog/imports.js";
import { elementsOf, type NamedImport, namedImportsIn, newImport, rewritten } from "../../emit/import-clauses.js";
import { compareNaturally } from "../../emit/import-order.js";
import { insertionsOf } from "../../emit/import-places.js";
import { styleOf } from "../../emit/style.js";
import type { Survey } from "../../flow/survey.js";
import { applyEdits } from "../../transforms/index.js";
import { classNameFor, labelOf } from "./class-names.js";
import { classesIn, withClasses } from "./errors-file.js";
import type { PlainError } from "./plain-errors.js";

/** The edits that give classes to the plain errors of the files that share one file of errors. */
export interface Naming {
  readonly file: ErrorsFile;
  /** The text of that file, with the new classes. */
  readonly text: string;
  /** The changes to the files that throw the errors. */
  readonly changes: readonly FileChange[];
  readonly errors: readonly PlainError[];
  readonly classNames: ReadonlySet<string>;
}

const sourceOf = ({ statement }: PlainError): ts.SourceFile => statement.getSourceFile();

/** Leaves out the errors of a file that cannot import a class. */
export function namingsOf(catalog: Survey, errors: readonly PlainError[]): Naming[] {
  const byFile = groupBy(errors, (error) => catalog.workspace.errorsFileFor(sourceOf(error).fileName));
  return [...byFile].flatMap(([file, sharing]) => {
    const importing = file ? sharing.filter((error) => canImport(catalog, sourceOf(error), file)) : [];
    const [first] = importing;
    return file && first ? namingOf(catalog, file, importing, sourceOf(first)) : [];
  });
}

function namingOf(catalog: Survey, file: ErrorsFile, errors: readonly PlainError[], model: ts.SourceFile): Naming {
  const earlier = classesIn(file);
  const added = new Map<string, string>();
  const taken = new Set(file.text.match(/\w+/g));
  const nameOf = (error: PlainError): string => {
    const label = labelOf(error);
    const known = earlier.get(label) ?? added.get(label);
    if (known !== undefined) return known;
    const { statement } = error;
    const isVisible = (name: string): boolean =>
      catalog.checker(statement).resolveName(name, statement, ts.SymbolFlags.All, false) !== undefined;
    const name = classNameFor(error, (one) => taken.has(one) || catalog.names.has(one) || isVisible(one));
    added.set(label, name);
    taken.add(name);
    return name;
  };
  const classNames = new Set(errors.map(nameOf));
  const changes = [...groupBy(errors, sourceOf)].map(([source, own]): FileChange => {
    const renames = own.map((error) => renameOf(error, nameOf(error)));
    const edits = [...importOf(catalog, source, file, unique(own.map(nameOf))), ...renames];
    edits.sort((one, other) => one.start - other.start);
    return { path: source.fileName, edits, text: applyEdits(source.text, edits), core: undefined, dropsCore: false };
  });
  return { file, text: withClasses(file, added, styleOf(catalog, model)), changes, errors, classNames };
}

function renameOf({ creation }: PlainError, name: string): TextEdit {
  const { expression } = creation;
  return {
    start: expression.getStart(),
    end: expression.end,
    text: ts.isNewExpression(creation) ? name : `new ${name}`,
  };
}

function importOf(catalog: Survey, source: ts.SourceFile, file: ErrorsFile, names: readonly string[]): TextEdit[] {
  const style = styleOf(catalog, source);
  const host = earlierImport(catalog, source, file);
  if (host) {
    const others = elementsOf(host).filter(({ name }) => !names.includes(name.text));
    return [rewritten(host, others, names, style)];
  }
  const specifier = catalog.workspace.specifierFor(file.path, source.fileName);
  return insertionsOf([newImport(names.toSorted(compareNaturally), specifier, style)], source, catalog.graph, style);
}

function earlierImport({ graph }: Survey, source: ts.SourceFile, { path }: ErrorsFile): NamedImport | undefined {
  return namedImportsIn(source).find(
    (one) => isModuleStatement(one) && graph.resolve(one.moduleSpecifier.text, one)?.fileName === path,
  );
}

/**
 * An existing import of the errors file gets rewritten. So it must have no comment inside, and must come before any
 * import that leads back to this file, which could run its code before the classes are loaded.
 */
function canImport(catalog: Survey, source: ts.SourceFile, file: ErrorsFile): boolean {
  const { graph } = catalog;
  if (source.fileName === file.path) return false;
  const host = earlierImport(catalog, source, file);
  if (!host) return true;
  const leadsBack = (statement: ts.Statement): boolean => {
    const imported = isModuleStatement(statement) && graph.resolve(statement.moduleSpecifier.text, statement);
    return imported ? graph.leadsTo(imported, source) : false;
  };
  const clause = host.importClause;
  const hasComment = commentsIn(host).some(({ pos }) => pos >= clause.getStart() && pos < clause.end);
  return !hasComment && !source.statements.slice(0, source.statements.indexOf(host)).some(leadsBack);
}
