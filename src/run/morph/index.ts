import { isUtf8 } from "node:buffer";
import { UserError } from "../../shared/user-error.js";
import { decodeSource } from "../../workspace/disk/encoding.js";
import { type FileSystem, NODE_FILE_SYSTEM } from "../../workspace/disk/file-system.js";
import { isInstalled } from "../../workspace/disk/walk.js";
import { commonFolder, isWithin, relative, resolve } from "../../workspace/paths.js";
import { analyse } from "../analyse.js";
import type { Write } from "../disk/transaction.js";
import { type MigrateOptions, settle } from "../options.js";
import { prepare, unformatted } from "../prepare.js";
import { createReport, EMPTY_REPORT, type Report } from "../report.js";
import { fileSystemOf, isRealDisk, pathOn } from "./file-system.js";
import type { MorphProject, MorphSourceFile } from "./types.js";

/** The options of `migrate()` that do not need files to be written. `paths` defaults to all the Project's files. */
export type MigrateProjectOptions = Omit<
  MigrateOptions,
  "project" | "plan" | "maxFiles" | "verify" | "verifyTimeout" | "onTrial"
>;

/**
 * Migrates the files of a ts-morph `Project`, as it has them now, and leaves the edits unsaved. A caller that is on its
 * file system but not in it is added to it. If the promise rejects, no file has been edited.
 */
export async function migrateProject(project: MorphProject, options: MigrateProjectOptions = {}): Promise<Report> {
  const host = project.getFileSystem();
  const fileSystem = isRealDisk(host) ? NODE_FILE_SYSTEM : fileSystemOf(host);
  const held = new HeldFiles(project, fileSystem);
  if (held.folder === undefined) return EMPTY_REPORT;

  const cwd = resolve(host.getCurrentDirectory(), options.cwd ?? ".");
  const settings = settle(
    { ...options, cwd, paths: options.paths ?? [held.folder], project: tsconfigOf(project) },
    fileSystem,
  );
  const analysis = await analyse(settings, {
    isCheck: false,
    fileSystem,
    contents: new Map([...held.texts].map(([path, text]) => [path, Buffer.from(text)])),
    only: new Set(held.texts.keys()),
    compilerOptions: project.getCompilerOptions(),
  });
  // A formatter is found, and reads its settings, on the real disk alone.
  const prepared = isRealDisk(host) ? await prepare(analysis, settings) : unformatted(analysis);
  const { migration, writes, notices, libraries, modules } = prepared;
  if (!options.dryRun) held.apply(writes, settings.cwd);
  const changedFiles = writes.map(({ path }) => path);
  return createReport(settings.cwd, migration, changedFiles, notices, libraries, modules);
}

function tsconfigOf(project: MorphProject): string | undefined {
  const { configFilePath } = project.getCompilerOptions() as { configFilePath?: unknown };
  return typeof configFilePath === "string" ? configFilePath : undefined;
}

/** The Project's own files, by the real paths under which the workspace knows them. */
class HeldFiles {
  readonly texts = new Map<string, string>();
  /** The folder that has them all, as the Project spells it. */
  readonly folder: string | undefined;
  private readonly files = new Map<string, MorphSourceFile>();

  constructor(
    private readonly project: MorphProject,
    private readonly fileSystem: FileSystem,
  ) {
    const start = resolve(project.getFileSystem().getCurrentDirectory());
    const own = project.getSourceFiles().filter((file) => !isInstalled(start, resolve(file.getFilePath())));
    this.folder = commonFolder(own.map((file) => resolve(file.getFilePath())));
    for (const file of own) {
      const path = fileSystem.realPath(resolve(file.getFilePath()));
      this.files.set(path, file);
      this.texts.set(path, file.getFullText());
    }
  }

  apply(writes: readonly Write[], cwd: string): void {
    // Every file is looked at before the first one is edited.
    const edits = writes.map((write) => this.editFor(write, relative(cwd, write.path)));
    for (const edit of edits) edit();
  }

  private editFor({ path, before, after }: Write, name: string): () => void {
    const newText = decodeSource(after).text;
    if (before === null) return () => this.project.createSourceFile(this.spelled(path), newText);
    if (!isUtf8(before))
      throw new UserError(`${name} has to change, but ts-morph would save it as UTF-8, which it is not.`);
    const file = this.files.get(path) ?? this.project.addSourceFileAtPathIfExists(this.spelled(path));
    const { text } = decodeSource(before);
    if (file?.getFullText() !== text)
      throw new UserError(`${name} was edited, moved or deleted. Save the Project, and migrate it again.`);
    return () => file.applyTextChanges([{ span: { start: 0, length: text.length }, newText }]);
  }

  /** The Project may reach its files through a link, and its imports would not find a new file by another way. */
  private spelled(path: string): string {
    const { folder = path } = this;
    const real = this.fileSystem.realPath(folder);
    return pathOn(this.project.getFileSystem(), isWithin(real, path) ? resolve(folder, relative(real, path)) : path);
  }
}
