import { commentsIn } from "../../compiler/comments.js";
import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import type { Project, Workspace } from "../../model/workspace.js";
import { append, memoize } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Context } from "../plan/plan.js";
import type { RewrittenFile } from "../transforms/index.js";
import { Regions } from "./regions.js";

/** Something that the rewrite broke. */
export interface Fault {
  readonly source: ts.SourceFile;
  /** An offset in the new text for a compiler error, and in the old text for a lost comment. */
  readonly position: number;
  readonly isInNewText: boolean;
  readonly message: string;
}

/** Compiles the rewritten workspace in memory, and compares its errors with those that were there before. */
export class Verifier {
  private verified = new Map<string, string>();
  private faulty = new Set<ts.SourceFile>();

  constructor(private readonly context: Context) {}

  check(files: readonly RewrittenFile[]): { faults: Fault[]; programOf: (project: Project) => ts.Program } {
    const { catalog } = this.context;
    const overlay = new Map(files.map(({ path, text }) => [path, text]));
    const fileOf = new Map(files.map((file) => [file.source, file]));
    const byProject = new Map<Project, ts.SourceFile[]>();
    for (const source of this.affectedBy(files, overlay)) {
      const file = catalog.fileOf(source);
      if (file) append(byProject, file.project, source);
    }
    const faults = files.flatMap(lostComments);
    const programOf = programsOf(catalog.workspace, overlay);
    // Only the first round can skip statements. Later ones would also have to check those that were changed back.
    const regions = this.verified.size === 0 && byProject.size > 0 ? new Regions(this.context, files) : undefined;
    for (const [project, sources] of byProject) {
      const program = programOf(project);
      for (const source of sources) {
        const file = fileOf.get(source);
        if (!regions || !isClean(program, regions, source, file)) faults.push(...this.newErrors(program, source, file));
      }
    }
    this.verified = overlay;
    this.faulty = new Set(faults.map(({ source }) => source));
    return { faults, programOf };
  }

  /** The files whose errors may have changed since the last round or, in the first round, since the original text. */
  private affectedBy(files: readonly RewrittenFile[], overlay: ReadonlyMap<string, string>): Set<ts.SourceFile> {
    const { graph } = this.context;
    const changed = files.filter(({ path, text }) => this.verified.get(path) !== text);
    const restored = [...this.verified.keys()].flatMap((path) =>
      overlay.has(path) ? [] : (graph.sourceAt(path) ?? []),
    );
    const touched = [...changed.map(({ source }) => source), ...restored];
    // Bridges and branches keep the type of every expression, so only a new signature can affect another file.
    const groups = new Set(changed.flatMap(({ plan }) => [...plan.signatures.values()]));
    return new Set([...touched, ...this.faulty, ...this.dependentsOf([...groups])]);
  }

  /**
   * The files that import one of the functions by name, or that may compare its class with another type by structure.
   */
  private dependentsOf(changed: readonly SignatureGroup[]): ts.SourceFile[] {
    const { catalog, graph, groups } = this.context;
    const structural = changed
      .filter((group) => groups.reachesBeyondCallers(group))
      .flatMap(({ signatures }) => signatures);
    const tests = new Set(
      structural.flatMap((one) => catalog.testsNaming(one, ts.findAncestor(one, ts.isClassLike) ?? one.parent)),
    );
    const importers = graph.dependents(structural.map((one) => one.getSourceFile()));
    const exported = new Set(changed.map(({ name }) => name));
    const specifiers = [...exported]
      .flatMap((name) => catalog.names.get(name) ?? [])
      .filter(({ parent }) => ts.isImportOrExportSpecifier(parent));
    const signatures = new Set<ts.Node | undefined>(changed.flatMap((group) => group.signatures));
    return [
      ...[...importers].filter((source) => !catalog.fileOf(source)?.isTest || tests.has(source)),
      ...specifiers
        .filter((name) => catalog.declarationsAt(name).some((one) => signatures.has(signatureOf(one))))
        .map((name) => name.getSourceFile()),
    ];
  }

  private newErrors(program: ts.Program, source: ts.SourceFile, file: RewrittenFile | undefined): Fault[] {
    const after = errorsOf(program, source.fileName, mayFailToDeclare(program, file));
    if (after.length === 0) return [];
    const known = new Set(this.earlierErrors(source));
    // Errors are matched by message, and then by the code they point at. The same error may be worded differently,
    // since a checker prints a union's members in the order in which it met them.
    const unmatched = [messageOf, spanOf].reduce((errors, keyOf) => {
      const byKey = new Map<string, ts.Diagnostic[]>();
      for (const error of known) append(byKey, keyOf(error), error);
      return errors.filter((error) => !known.delete(byKey.get(keyOf(error))?.pop() ?? error));
    }, after);
    return unmatched.map((error) => ({
      source,
      position: error.start ?? 0,
      isInNewText: file !== undefined,
      message: messageOf(error),
    }));
  }

  private readonly earlierErrors = memoize((source: ts.SourceFile): ts.Diagnostic[] => {
    const { catalog } = this.context;
    const project = catalog.fileOf(source)?.project;
    return project ? errorsOf(catalog.workspace.compile(project), source.fileName, false) : [];
  });
}

/** This is outside the class so that its closure does not keep the context, and with it the old checker, in memory. */
function programsOf(workspace: Workspace, overlay: ReadonlyMap<string, string>): (project: Project) => ts.Program {
  return memoize((project: Project) => workspace.compile(project, overlay));
}

/**
 * Whether emitting the `.d.ts` may now fail: it has to spell out inferred types, and may be unable to name a Result.
 */
function mayFailToDeclare(program: ts.Program, file: RewrittenFile | undefined): boolean {
  const { declaration, composite } = program.getCompilerOptions();
  return Boolean((declaration ?? composite) && file?.leavesTypesInferred);
}

/** `getSemanticDiagnostics` with an internal third parameter, with which editors check only part of a file. */
type CheckOfNodes = (source: ts.SourceFile, token: undefined, nodes: readonly ts.Node[]) => readonly ts.Diagnostic[];

/**
 * The fast path: checks only the statements that the rewrite may affect. If false, the whole file has to be checked.
 */
function isClean(
  program: ts.Program,
  regions: Regions,
  before: ts.SourceFile,
  file: RewrittenFile | undefined,
): boolean {
  const after = program.getSourceFile(before.fileName);
  if (!after || needsWholeCheck(program, after, file)) return false;
  const nodes = regions.toCheck(before, file?.edits ?? [], after);
  if (nodes.length === 0) return true;
  const check = program.getSemanticDiagnostics.bind(program) as CheckOfNodes;
  return program.getSyntacticDiagnostics(after).length + check(after, undefined, nodes).length === 0;
}

/**
 * Whether a partial check could miss an error. Unused names and directives only show in a full check. In JavaScript and
 * in scripts, a statement can also add to what other statements declare.
 */
function needsWholeCheck(program: ts.Program, source: ts.SourceFile, file: RewrittenFile | undefined): boolean {
  const { noUnusedLocals, noUnusedParameters } = program.getCompilerOptions();
  const reportsUnused = file !== undefined && Boolean(noUnusedLocals || noUnusedParameters);
  const isTypeScriptModule = ts.isExternalModule(source) && !(source.flags & ts.NodeFlags.JavaScriptFile);
  return (
    reportsUnused || !isTypeScriptModule || source.text.includes("@ts-expect-error") || mayFailToDeclare(program, file)
  );
}

function errorsOf(program: ts.Program, path: string, withDeclarations: boolean): ts.Diagnostic[] {
  const source = program.getSourceFile(path);
  if (!source) return [];
  const all = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  if (withDeclarations && all.length === 0) all.push(...program.getDeclarationDiagnostics(source));
  return all.filter(({ category }) => category === ts.DiagnosticCategory.Error);
}

function spanOf({ code, file, start = 0, length = 0 }: ts.Diagnostic): string {
  return `${code} ${file?.text.slice(start, start + length).replace(/\s+/g, "")}`;
}

function messageOf({ code, messageText }: ts.Diagnostic): string {
  return `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
}

/** These tags are rewritten on purpose. */
const REWORDED = /@(throws|exception)\b/;

function lostComments({ source, edits, text }: RewrittenFile): Fault[] {
  if (!edits.some(({ start, end }) => /\/[/*]/.test(source.text.slice(start, end)))) return [];
  const squeezed = (part: string): string => part.replace(/\s+/g, "");
  const count = (whole: string, part: string): number => whole.split(part).length;
  const [before, after] = [squeezed(source.text), squeezed(text)];
  const isEdited = (range: ts.TextRange): boolean =>
    edits.some(({ start, end }) => start < range.end && end > range.pos);
  return source.statements
    .filter(isEdited)
    .flatMap(commentsIn)
    .filter(({ pos, end }) => !REWORDED.test(source.text.slice(pos, end)))
    .filter(
      (range) =>
        isEdited(range) &&
        [squeezed(source.text.slice(range.pos, range.end))].some((one) => count(after, one) < count(before, one)),
    )
    .map(({ pos }) => ({ source, position: pos, isInNewText: false, message: "a comment was lost" }));
}
