import { isTestPath } from "../../shared/test-paths.js";
import type { Repository } from "../layout/repository.js";
import { isCode, isDeclaration, isWithin, relative } from "../paths.js";

/** Judged from the package down, so that a project kept in a folder named "test" is still a project. */
export function isTest(repository: Repository, file: string): boolean {
  const place = repository.placeOf(file);
  return isTestPath(relative(repository.packages.of(place).folder, place));
}

const GENERATED_PATH = /(?:^|\/)(?:__generated__|_?generated)\/|[._](?:generated|gen|min)\.\w+$/;
const LEADING_COMMENTS = /^(?:#!.*)?(?:\s*(?:\/\/.*|\/\*[^]*?\*\/|["']use [\w ]+["'];?))*/;
const GENERATED_HEADER = new RegExp(
  [
    String.raw`@generated\b`,
    String.raw`\bdo not (?:manually )?(?:edit|modify)\b(?! the (?!file|code|class)| any)`,
    String.raw`\b(?:file|code|module|class) (?:is|was|has been) (?:auto(?:matically)?[- ]?)?generated\b`,
    String.raw`^\W*(?:auto(?:matically)?[- ]?generated|(?:code )?generated (?:by|from|with|using|code|file))\b`,
  ].join("|"),
  "im",
);

/** Why a file is never edited, completing "it ...". */
export function whyReadOnly(repository: Repository, file: string): string | undefined {
  if (!isWithin(repository.root, file)) return "lies outside the project";
  if (repository.isDependency(file)) return "belongs to a dependency";
  if (isDeclaration(file)) return "is a declaration file";
  if (!isCode(file)) return "is a script with no extension";
  if (repository.isInOtherRepository(file)) return "belongs to another git repository";
  if (repository.rules.isIgnored(file)) return "is ignored by git";
  if (repository.settings.ignores(file)) return 'is matched by "ignore" in package.json';
  if (!repository.files.has(file)) return "lies among built files";
  if (isGenerated(repository, file)) return "is generated";
  if (repository.configOf(file).fault) return "has a broken tsconfig";
  return repository.packages.of(file).fault && "has a broken package.json";
}

export function isGenerated(repository: Repository, file: string): boolean {
  if (repository.regenerated.has(file)) return true;
  if (GENERATED_PATH.test(relative(repository.root, file)) || repository.rules.isMarkedGenerated(file)) return true;
  const start = repository.disk.text(file)?.slice(0, 10_000) ?? "";
  return GENERATED_HEADER.test(LEADING_COMMENTS.exec(start)?.[0] ?? "");
}
