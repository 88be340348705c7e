import { type Batch, cut } from "../codemods/driver/steps/cut.js";
import type { Part } from "../codemods/driver/steps/work.js";
import { SUFFIXES } from "../codemods/select/parts.js";
import { groupBy, unique } from "../shared/collections.js";
import { folderOf, isWithin, relative, resolve, upwards } from "../workspace/paths.js";
import type { Analysis } from "./analyse.js";
import type { Settings } from "./options.js";
import { realPath } from "./paths.js";
import type { Step } from "./report.js";

/** The migration as commands to run one after another. */
export function stepsOf(analysis: Analysis, settings: Settings, changedFiles: readonly string[]): Step[] {
  const { workspace, migration, work } = analysis;
  const { cwd, paths, maxFiles } = settings;
  const given = (paths.length > 0 ? paths : ["."]).map((path) => realPath(resolve(cwd, path)));
  const argsFor = (targets: readonly string[]): string[] => [
    ...targets.map((target) => asArgument(relative(cwd, target))),
    ...flagsOf(settings),
  ];
  if (changedFiles.length === 0) return [];

  const newCoreOf = (file: string): string | undefined => {
    const core = workspace.coreFor(file)?.path;
    return core !== undefined && !workspace.exists(core) ? core : undefined;
  };
  const parts = work.finish();
  // The bridges between two steps may need a module that one whole run does without.
  const changed = new Set([...changedFiles, ...parts.flatMap(({ file }) => newCoreOf(file) ?? [])]);
  const isTest = (file: string): boolean => workspace.files.get(file)?.isTest ?? false;
  const batches = cut(parts, { maxFiles, changed, newCoreOf, isTest });
  if (batches.length <= 1 && changedFiles.length <= maxFiles) {
    const sites = migration.sites.filter(({ status }) => status === "migrated").length;
    return [{ args: argsFor(given), files: changedFiles.length, sites }];
  }
  const targetOf = ({ id, declaredIn }: Part): string => {
    const unpaying = work.unpaying.get(id);
    if (!unpaying) return id;
    const kept = declaredIn.size === 0 ? ["throw", "nullable"] : unpaying;
    return id + ([...SUFFIXES].find(([, kinds]) => kinds.join() === kept.join())?.[0] ?? "");
  };
  return batches.map((batch, index) => {
    const later = batches.slice(index + 1).flatMap(({ parts }) => parts.map(({ file }) => file));
    return {
      args: argsFor(targetsOf(batch, new Set([...later, ...work.weighed]), given, targetOf)),
      files: batch.files.size,
      sites: batch.parts.reduce((sum, { sites }) => sum + sites, 0),
    };
  });
}

/** Folders and files where those select nothing else, and otherwise functions. The `closed` files would. */
function targetsOf(
  { parts }: Batch,
  closed: ReadonlySet<string>,
  given: readonly string[],
  targetOf: (part: Part) => string,
): string[] {
  const byFile = groupBy(parts, ({ file }) => file);
  const declarationsOf = (some: readonly Part[]): string[] => some.flatMap(({ declaredIn }) => [...declaredIn]);
  const isGiven = (path: string): boolean => given.some((one) => isWithin(one, path));
  const whole: string[] = [];
  const named: string[] = [];
  for (const [file, own] of byFile) {
    // A method changes only if all that declare it are selected; picking it by name sees to that.
    const files = [file, ...declarationsOf(own)].filter(isGiven);
    if (files.some((one) => closed.has(one))) named.push(...own.map(targetOf));
    else whole.push(...files);
  }

  const ids = new Set(parts.map(({ id }) => id));
  const isTaken = (id: string): boolean => ids.has(id) || whole.some((file) => id.startsWith(`${file}:`));
  const throwers = unique(parts.flatMap(({ catchesFrom }) => [...catchesFrom])).filter((id) => !isTaken(id));
  named.push(...throwers.map((id) => `${id}-body`));

  const closedFolders = new Set([...closed].flatMap((file) => [...upwards(file)]));
  const widest = (file: string): string =>
    [...upwards(folderOf(file))].findLast((folder) => isGiven(folder) && !closedFolders.has(folder)) ?? file;
  const grouped = [...groupBy(unique(whole), widest)].flatMap(([folder, files]) => (files.length > 1 ? folder : files));
  return [...grouped, ...named].sort();
}

/** Keeps a path from reading as a flag or a command. */
function asArgument(path: string): string {
  return /^(?:-|(?:init|undo)$)/.test(path) ? `./${path}` : path || ".";
}

function flagsOf({ overrides, project, core, library }: Settings): string[] {
  const { only, errors, all, includePublic, trustTypes, knownFailures, nameErrors } = overrides;
  const valued = (flag: string, value: string | undefined): string[] =>
    value === undefined ? [] : [`--${flag}`, value];
  const toggle = (flag: string, isOn: boolean | undefined): string[] =>
    isOn === undefined ? [] : [`--${isOn ? "" : "no-"}${flag}`];
  return [
    ...valued("only", only?.join(",")),
    ...valued("errors", errors?.join(",")),
    ...toggle("all", all),
    ...toggle("include-public", includePublic),
    ...toggle("trust-types", trustTypes),
    ...toggle("known-failures", knownFailures),
    ...toggle("name-errors", nameErrors),
    ...valued("project", project),
    ...valued("library", library),
    ...valued("core", core),
  ];
}
