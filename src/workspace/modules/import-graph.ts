import { memoize, once, remembered, unique } from "../../shared/collections.js";
import { codeIn } from "../disk/embedded-code.js";
import type { Repository } from "../layout/repository.js";
import { folderOf, isRelative, isTypeScript, resolve } from "../paths.js";
import type { FileNames } from "./file-names.js";
import type { Resolver } from "./resolver.js";
import { hasComputedImport, specifiersIn, wholeSpecifiersIn } from "./scan.js";

/** What each file appears to import, found without parsing it. */
export class ImportGraph {
  constructor(
    private readonly repository: Repository,
    private readonly resolver: Resolver,
    private readonly names: FileNames,
    private readonly converted: ReadonlySet<string>,
  ) {}

  readonly specifiersOf = memoize((file: string): ReadonlySet<string> => specifiersIn(this.text(file)));

  readonly importsOf = memoize((file: string): readonly string[] => {
    const specifiers = [...this.specifiersOf(file)];
    const places = [file, ...this.repository.links.placesOf(file)];
    const imported = places.flatMap((place) => specifiers.flatMap((specifier) => this.targetsOf(specifier, place)));
    return unique([...imported, ...this.componentsBehind(file)]);
  });

  /** The files of which it may take more than exports that it names: as a namespace, a default, a mock or a promise. */
  readonly wholeImportsOf = memoize((file: string): readonly string[] =>
    [...wholeSpecifiersIn(this.text(file))].flatMap((specifier) => this.targetsOf(specifier, file)),
  );

  /** Among the files that are not converted. */
  importersOf(file: string): readonly string[] {
    return this.importers().get(file) ?? [];
  }

  private readonly importers = once(() => {
    const importers = new Map<string, string[]>();
    for (const file of this.repository.files) {
      if (this.converted.has(file)) continue;
      for (const imported of this.importsOf(file)) remembered(importers, imported, () => []).push(file);
    }
    return importers;
  });

  /** The folders that a file's computed imports and globs spell out. Undefined if it has no such import. */
  computedFolders(file: string): string[] | undefined {
    const text = this.text(file);
    if (!hasComputedImport(text)) return undefined;
    return [...this.specifiersOf(file)]
      .filter(isRelative)
      .map((specifier) =>
        resolve(folderOf(this.repository.placeOf(file)), specifier.replace(/[^/]*(?:[*{]|\$\{).*/, "")),
      )
      .filter((path) => this.repository.disk.isFolder(path));
  }

  targetsOf(specifier: string, from: string): readonly string[] {
    if (isRelative(specifier)) {
      const named = this.names.beside(from, specifier);
      // A folder may also be a package, whose manifest has the last word.
      if (named.length > 0 && !this.repository.disk.isFile(resolve(folderOf(from), specifier, "package.json")))
        return named;
    } else if (this.resolver.isThirdParty(specifier, from)) {
      return [];
    }
    const { resolvedModule, unseen = [] } = this.resolver.resolve(specifier, from);
    return resolvedModule ? [resolvedModule.resolvedFileName, ...unseen] : unseen;
  }

  /** An Angular template calls the methods of the component that names it. */
  private componentsBehind(file: string): readonly string[] {
    return file.endsWith(".html")
      ? (this.componentsByTemplate(this.repository.packages.of(file).folder).get(file) ?? [])
      : [];
  }

  private readonly componentsByTemplate = memoize((folder: string) => {
    const components = new Map<string, string[]>();
    for (const file of this.repository.filesOf(this.repository.packages.at(folder)).filter(isTypeScript)) {
      for (const [, , name = ""] of this.text(file).matchAll(/\btemplateUrl\s*:\s*(["'`])(.+?)\1/g)) {
        const template = resolve(folderOf(file), name);
        components.set(template, [...(components.get(template) ?? []), file]);
      }
    }
    return components;
  });

  private text(file: string): string {
    return codeIn(this.repository.disk, file);
  }
}
