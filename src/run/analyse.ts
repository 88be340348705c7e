import type { Work } from "../codemods/driver/steps/work.js";
import { type Migration, type MigrationOptions, OPT_INS, SITE_KINDS } from "../model/migration.js";
import { UserError } from "../shared/user-error.js";
import { isWithin, resolve } from "../workspace/paths.js";
import type { LoadedWorkspace, LoadOptions } from "../workspace/types.js";
import type { Settings } from "./options.js";
import { realPath } from "./paths.js";

export interface Analysis {
  readonly workspace: LoadedWorkspace;
  readonly migration: Migration;
  /** Empty unless it was asked for. */
  readonly work: Work;
  /** The migration again, with the parts of these ids held back. */
  readonly without: (heldBack: ReadonlySet<string>) => Migration;
}

export interface Request extends Pick<
  LoadOptions,
  "contents" | "only" | "regenerated" | "fileSystem" | "compilerOptions"
> {
  /** The changes will only be counted, so files that cannot affect a verdict need not be loaded. */
  readonly isCheck: boolean;
  readonly gathersWork?: boolean;
}

/** Loads the project and works out its migration. The compiler is imported only now, since that takes a while. */
export async function analyse(settings: Settings, request: Request): Promise<Analysis> {
  const { cwd, paths, picks, wholePaths, project, core, library, overrides, onProgress } = settings;
  const { isCheck, gathersWork, ...loading } = request;
  onProgress?.("load");
  const [{ loadWorkspace }, { resolvePicks, runCodemods, changingNames, Work }] = await Promise.all([
    import("../workspace/index.js"),
    import("../codemods/driver/index.js"),
  ]);
  const seek: LoadOptions["seek"] = isCheck ? (alone) => changingNames(alone, optionsFor(alone)) : undefined;
  const load = (given: readonly string[]): LoadedWorkspace =>
    loadWorkspace({ cwd, paths: given, project, core, library, overrides, seek, ...loading });
  const whole = wholePaths.map((path) => realPath(resolve(cwd, path)));
  const takesWhole = (file: string): boolean => whole.some((path) => isWithin(path, file));
  const selection = picks.length > 0 ? { picks, takesWhole } : undefined;

  let workspace = load(paths);
  if (selection && resolvePicks(workspace, selection).hasMethod) workspace = load([...paths, workspace.root]);
  const options = { ...optionsFor(workspace), selection };
  const work = new Work();
  const migration = runCodemods(workspace, options, {
    onStage: onProgress,
    onDraft: gathersWork ? (draft) => work.add(draft) : undefined,
  });
  if (selection && whole.length + migration.sites.length + migration.changes.length === 0) {
    const typed = picks.map((pick) => pick.typed).join(", ");
    throw new UserError(`${typed}: there is no throw, catch or nullable return to convert at that place.`);
  }
  return { workspace, migration, work, without: (heldBack) => runCodemods(workspace, { ...options, heldBack }) };
}

/** Each file carries its own settings, so this says only which kinds of site to look for, and what holds for all files. */
function optionsFor({ files }: Pick<LoadedWorkspace, "files">): MigrationOptions {
  const converted = [...files.values()].filter(({ access }) => access === "convert");
  const optIns = OPT_INS.map((key) => [key, converted.every(({ settings }) => settings[key])] as const);
  return {
    kinds: new Set(converted.flatMap(({ settings }) => settings.only ?? SITE_KINDS)),
    includePublic: false,
    ...Object.fromEntries(optIns),
  };
}
