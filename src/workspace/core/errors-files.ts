import type { ErrorsFile } from "../../model/workspace.js";
import { memoize, remembered } from "../../shared/collections.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { isTest, whyReadOnly } from "../roles/access.js";
import type { CorePlacement } from "./placement.js";

/** A later run knows the file by this line, so it is a stored format. */
const MARK = "// Error classes from `result-migrate --name-errors`.";
const HEADER = [MARK, "// Edit them as you like. Later runs add to this file as long as it imports nothing."];
const FILE_NAMES = ["errors", "named-errors"];

/** Dependencies by which Babel compiles the TypeScript. Unless it is told otherwise, it rejects a `declare` field. */
const BRINGS_BABEL = /babel|^(?:react-scripts|react-native|expo|gatsby)$/;

/** Finds the file for a package's named errors, and makes one that has yet to be written visible to the compiler. */
export class ErrorsFiles {
  private readonly byPath = new Map<string, ErrorsFile>();

  constructor(
    private readonly repository: Repository,
    private readonly placementFor: (file: string) => CorePlacement,
  ) {}

  readonly for = memoize((file: string): ErrorsFile | undefined => {
    const { buildRules, packages } = this.repository;
    const owner = packages.of(file);
    const canImport = (path: string): boolean => buildRules.allowsImport(file, path);
    const path = this.existingIn(owner).find(canImport) ?? this.placementFor(file).otherFileFor(file, FILE_NAMES);
    return path === undefined ? undefined : remembered(this.byPath, path, () => this.open(path, owner));
  });

  private open(path: string, { dependencies }: Package): ErrorsFile {
    const { disk } = this.repository;
    if (!disk.isFile(path)) disk.plan(path, Buffer.alloc(0));
    const allowsDeclaredFields = ![...dependencies.keys()].some((name) => BRINGS_BABEL.test(name));
    return { path, text: disk.text(path) ?? "", header: HEADER, allowsDeclaredFields };
  }

  /** With an import, loading the file could have effects or close a cycle. */
  private readonly existingIn = memoize((owner: Package): string[] => {
    const { repository } = this;
    return repository.sourcesOf(owner).filter((file) => {
      const text = repository.disk.text(file) ?? "";
      const isOurs = text.split(/\r?\n/).includes(MARK) && !isTest(repository, file) && !whyReadOnly(repository, file);
      return isOurs && !/^\s*(?:import\b|export\b[^;]*?\bfrom\s*["'])|\brequire\(/m.test(text);
    });
  });
}
