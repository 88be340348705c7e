import { remembered } from "../../shared/collections.js";
import type { Config } from "../layout/tsconfig.js";
import { CompiledProject, type Compiler, isUsersFile } from "./program.js";
import { mayDeclareGlobals } from "./scan.js";
import type { Scope } from "./scope.js";

/**
 * Gives a project to each file of the scope and to all that they import. Files that a tsconfig neither lists nor
 * imports get a second project with the same options, so that their globals cannot leak into the first.
 */
export function assignProjects(compiler: Compiler, scope: Scope): Map<string, CompiledProject> {
  const { repository, sourceFiles } = compiler;
  const assigned = new Map<string, CompiledProject>();
  const pending = new Set<string>();
  const listed = new Map<Config, CompiledProject>();
  const unlisted = new Map<Config, CompiledProject>();

  const want = (file: string): void => {
    if (!file.endsWith(".json") && !assigned.has(file) && sourceFiles.original(file).file) pending.add(file);
  };
  const open = (projects: Map<Config, CompiledProject>, config: Config, name: string): CompiledProject =>
    remembered(projects, config, () => {
      const project = new CompiledProject(compiler, config, name, scope.leavesOut);
      for (const file of config.files) {
        const real = repository.files.has(file) ? file : repository.disk.realPath(file);
        const isKnown = repository.files.has(real) || repository.isDependency(real);
        if (isKnown && mayDeclareGlobals(real, repository.disk.text(real) ?? "")) project.add(real);
      }
      return project;
    });
  const ownProject = (file: string): CompiledProject | undefined => {
    const config = repository.configOf(file);
    if (config.path === config.folder) return open(listed, config, `${config.folder} (no tsconfig)`);
    if (config.files.has(repository.placeOf(file))) return open(listed, config, config.path);
    return listed.get(config)?.holds(file) ? listed.get(config) : undefined;
  };
  const otherProject = (file: string): CompiledProject => {
    const config = repository.configOf(file);
    return open(unlisted, config, `${config.path} (files that it leaves out)`);
  };
  const assignPending = (projectOf: (file: string) => CompiledProject | undefined): number => {
    const choices = [...pending].flatMap((file) => {
      const project = projectOf(file);
      return project ? { file, project } : [];
    });
    for (const { file, project } of choices) {
      project.add(file);
      assigned.set(file, project);
      pending.delete(file);
    }
    return choices.length;
  };

  scope.files.forEach(want);
  while (assignPending(ownProject) > 0 || assignPending(otherProject) > 0) {
    for (const project of [...listed.values(), ...unlisted.values()].filter(({ isCompiled }) => !isCompiled)) {
      for (const { fileName } of project.compile().getSourceFiles())
        if (isUsersFile(repository, fileName)) want(fileName);
    }
  }
  return assigned;
}
