import { unique } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import type { Repository } from "../layout/repository.js";
import { childOf, folderOf, isCode, isJavaScript, isTypeScript } from "../paths.js";
import type { Notice } from "../types.js";
import { whyReadOnly } from "./access.js";

interface Fault {
  readonly file: string;
  readonly fault: string | undefined;
}

/** Refuses to go on if the tsconfig or the package.json of a given path is broken. */
export function refuseBrokenSettings(repository: Repository): void {
  const { disk, configs, packages } = repository;
  for (const path of repository.given) {
    const folder = disk.isFolder(path) ? path : folderOf(path);
    const governing = configs.governing(folder);
    // A broken reference stops the run only if it is the project of the path.
    const own = governing.filter((config, index) => index === 0 || config === configs.around(folder));
    const faults: Fault[] = [
      ...own.map((config) => ({ file: config.path, fault: config.fault })),
      { file: childOf(packages.at(folder).folder, "package.json"), fault: packages.at(folder).fault },
    ];
    const first = faults.find(({ fault }) => fault);
    if (first) throw new UserError(`${repository.show(first.file)}: ${first.fault}`);
    repository.settings.in(folder);
  }
}

/** Tells of what was selected but cannot be converted. */
export function selectionNotices(repository: Repository, selected: readonly string[]): Notice[] {
  const { disk, configs, packages } = repository;
  const sources = selected.filter(isTypeScript);
  const used = configs.withReferences(unique(sources.map((file) => repository.configOf(file))));
  const governing = [...repository.given].flatMap((path) =>
    configs.governing(disk.isFolder(path) ? path : folderOf(path)),
  );
  const involved = unique([...used, ...governing]);
  const faults: Fault[] = [
    ...involved.map(({ path, fault }) => ({ file: path, fault })),
    ...unique(sources.map((file) => packages.of(file))).map(({ folder, fault }) => ({
      file: childOf(folder, "package.json"),
      fault,
    })),
  ];
  return [
    ...faults.flatMap(({ file, fault }) =>
      fault ? { file, message: `${fault.replace(/\.?$/, ".")} Its files are left as they are.` } : [],
    ),
    ...involved.flatMap(({ path, warnings }) =>
      warnings.map((warning) => ({ file: path, message: `${warning} The option is ignored.` })),
    ),
    ...[...repository.given].flatMap((path) => {
      const reason = whyFruitless(repository, path, sources);
      return reason ? { file: path, message: `${reason}, so nothing in it is converted` } : [];
    }),
  ];
}

function whyFruitless(repository: Repository, path: string, sources: readonly string[]): string | undefined {
  if (repository.disk.isFile(path)) {
    // A hook passes whatever files were staged, and need not hear that a README is not code.
    return isCode(path) && !isJavaScript(path) ? whyReadOnly(repository, path) : undefined;
  }
  if (repository.rules.isFolderIgnored(path)) return "is ignored by git";
  return sources.some((file) => file.startsWith(childOf(path, ""))) ? undefined : "holds no TypeScript source";
}
