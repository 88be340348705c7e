import { ts } from "../../../compiler/index.js";
import { findAll } from "../../../compiler/nodes.js";
import type { Project, Workspace, WorkspaceFile } from "../../../model/workspace.js";
import { remembered } from "../../../shared/collections.js";
import { resolveAlias } from "../../catalog/symbols.js";
import type { Naming } from "./naming.js";
import { placeBefore } from "./places.js";
import type { PlainError } from "./plain-errors.js";

/** The workspace as it would be with the errors named, and nothing migrated yet. */
export function namedWorkspace(workspace: Workspace, namings: readonly Naming[]): Workspace {
  const texts = new Map(
    namings.flatMap(({ file, text, changes }) => [
      [file.path, text] as const,
      ...changes.map((change) => [change.path, change.text] as const),
    ]),
  );
  const files = new Map(workspace.files);
  for (const { file, changes } of namings) {
    const importer = files.get(changes[0]?.path ?? "");
    if (importer && !files.has(file.path)) files.set(file.path, besideImporter(file.path, importer));
  }
  const errorsFileAt = (specifier: string, from: string): string | undefined =>
    namings.find(({ file }) => texts.has(from) && workspace.specifierFor(file.path, from) === specifier)?.file.path;
  const before = placeBefore(
    workspace,
    namings.flatMap(({ changes }) => changes),
  );
  const programs = new Map<Project, ts.Program>();
  return {
    ...workspace,
    files,
    lineOnDisk: (file, line) => before({ file, line }).line,
    resolveModule: (specifier, from) => workspace.resolveModule(specifier, from) ?? errorsFileAt(specifier, from),
    compile: (project, overlay) =>
      overlay?.size
        ? workspace.compile(project, new Map([...texts, ...overlay]))
        : remembered(programs, project, () => workspace.compile(project, texts)),
    release() {
      programs.clear();
      workspace.release();
    },
  };
}

function besideImporter(path: string, importer: WorkspaceFile): WorkspaceFile {
  const loadedByNothing = { isEntryPoint: false, isLoadedByConvention: () => false, namedByConfig: undefined };
  return { ...importer, ...loadedByNothing, path, access: "update" };
}

/**
 * The errors in files where a new name does not resolve to its class, or where the classes do not compile. The verifier
 * would miss this, since it starts from the named text and ignores compiler errors that are there already.
 */
export function misnamedIn(named: Workspace, { file, changes, errors, classNames }: Naming): PlainError[] {
  const isSound = (path: string): boolean => {
    const project = named.files.get(path)?.project;
    const program = project && named.compile(project);
    const [source, classes] = [program?.getSourceFile(path), program?.getSourceFile(file.path)];
    if (!program || !source || !classes || program.getSemanticDiagnostics(classes).length > 0) return false;
    const checker = program.getTypeChecker();
    const leadsToClass = (name: ts.Identifier): boolean => {
      const symbol = checker.getSymbolAtLocation(name);
      return !!symbol && resolveAlias(checker, symbol).valueDeclaration?.getSourceFile() === classes;
    };
    return findAll(source, ts.isIdentifier).every((name) => !classNames.has(name.text) || leadsToClass(name));
  };
  const unsound = new Set(changes.map(({ path }) => path).filter((path) => !isSound(path)));
  return errors.filter(({ statement }) => unsound.has(statement.getSourceFile().fileName));
}
