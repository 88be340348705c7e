import type { Workspace } from "../../model/workspace.js";
import { once, unique } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import type { Repository } from "../layout/repository.js";
import { folderOf } from "../paths.js";
import { nearestWord } from "../spelling.js";

const CLASS_NAME = /\b(?:class|new|extends|declare var)\s+(?:[\w$]+\.)*([\p{ID_Continue}$]+)/gu;

/**
 * A mistyped class would make every throw a defect. The text of all files is searched, since a check loads only some,
 * and a setting has to hold for each of them.
 */
export function refuseUnknownClasses(repository: Repository, workspace: Workspace, isFlag: boolean): void {
  const namesIn = (text: string): string[] => [...text.matchAll(CLASS_NAME)].map(([, name = ""]) => name);
  const own = once(() => new Set([...repository.files].flatMap((file) => namesIn(repository.disk.text(file) ?? ""))));
  const files = [...workspace.files.values()];
  const ofLibraries = once(() => {
    const sources = unique(files.map(({ project }) => project)).flatMap((one) =>
      workspace.compile(one).getSourceFiles(),
    );
    return new Set(unique(sources).flatMap(({ text }) => namesIn(text)));
  });

  for (const { path, settings } of files.filter(({ access }) => access === "convert")) {
    const unknown = settings.errors?.find((name) => !own().has(name) && !ofLibraries().has(name));
    if (unknown === undefined) continue;
    const stored = isFlag ? undefined : repository.settings.find(folderOf(path), "errors");
    const origin = stored ? repository.settings.describe(stored.folder, "errors") : "--errors";
    const nearest = nearestWord(unknown, [...own()]);
    const hint = nearest === undefined ? "" : ` The nearest is ${nearest}.`;
    throw new UserError(`${origin} names ${unknown}, and the project has no such class.${hint}`);
  }
}
