import { ts } from "../../compiler/index.js";
import { groupBy } from "../../shared/collections.js";
import { findDependents } from "../modules/dependents.js";
import type { ImportGraph } from "../modules/import-graph.js";
import type { Compiler } from "../modules/program.js";
import { assignProjects } from "../modules/projects.js";
import type { CompileError } from "../types.js";
import { CoreErrors } from "./core-errors.js";

/**
 * The compiler errors that the project would gain if the vendored module at `path` had this text. Every file that can
 * see the module's types is checked, whether or not a run would load it. `graph` must count the module as converted.
 */
export function upgradeErrors(compiler: Compiler, graph: ImportGraph, path: string, text: string): CompileError[] {
  const dependents = findDependents(compiler, graph, new Set([path]));
  const projects = assignProjects(compiler, { files: dependents, leavesOut: () => false });
  const users = [...dependents].filter((file) => file !== path).sort();
  const errors = errorsOfModule(compiler, path, text);
  for (const [project, files] of groupBy(users, (file) => projects.get(file))) {
    if (!project) continue;
    const [before, after] = [project.compile(), project.compile(new Map([[path, text]]))];
    errors.push(...files.flatMap((file) => errorsAdded(before, after, file)));
  }
  return errors;
}

function errorsOfModule(compiler: Compiler, path: string, text: string): CompileError[] {
  const { repository } = compiler;
  const messagesFor = (source: string): string[] =>
    repository.listing(path).flatMap((config) => new CoreErrors(compiler, source).under(config, path));
  const messages = messagesFor(text);
  const known = new Set(messages.length > 0 ? messagesFor(repository.disk.text(path) ?? "") : []);
  return messages.filter((message) => !known.has(message)).map((message) => ({ file: path, line: 1, message }));
}

/** The file's text is the same in both, so an error is known by its place. Its wording may differ with the types. */
function errorsAdded(before: ts.Program, after: ts.Program, file: string): CompileError[] {
  const source = after.getSourceFile(file);
  if (!source) return [];
  const errorsIn = (program: ts.Program): ts.Diagnostic[] =>
    program.getSemanticDiagnostics(source).filter(({ category }) => category === ts.DiagnosticCategory.Error);
  const errors = errorsIn(after);
  const known = new Set(errors.length > 0 ? errorsIn(before).map(({ start }) => start) : []);
  return errors
    .filter(({ start }) => !known.has(start))
    .map(({ start = 0, code, messageText }) => ({
      file,
      line: source.getLineAndCharacterOfPosition(start).line + 1,
      message: `TS${code}: ${typeof messageText === "string" ? messageText : messageText.messageText}`,
    }));
}
