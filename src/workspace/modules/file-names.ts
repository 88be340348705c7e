import { groupBy } from "../../shared/collections.js";
import type { Repository } from "../layout/repository.js";
import { folderOf, nameOf, resolve, withoutExtension } from "../paths.js";

interface Name {
  /** A path that an import could use for the file. */
  readonly stem: string;
  readonly file: string;
}

/** Matches specifiers to files by name alone, as some bundler might where the compiler would not. */
export class FileNames {
  private readonly byStem: ReadonlyMap<string, readonly Name[]>;
  private readonly byLastSegment: ReadonlyMap<string, readonly Name[]>;

  constructor(private readonly repository: Repository) {
    const names = [...repository.files].flatMap((file) => {
      const stem = withoutExtension(repository.placeOf(file));
      const bare = stem.replace(/\.(?:vue|svelte)$/, "");
      const stems = new Set([stem, bare, nameOf(bare) === "index" ? folderOf(bare) : bare]);
      return [...stems].map((form) => ({ stem: form, file }));
    });
    this.byStem = groupBy(names, ({ stem }) => stem);
    this.byLastSegment = groupBy(names, ({ stem }) => nameOf(stem));
  }

  /** The files that a relative specifier names, whatever their extension. */
  beside(from: string, specifier: string): string[] {
    return this.at(resolve(folderOf(this.repository.placeOf(from)), withoutQuery(specifier)));
  }

  /** The files that an absolute path names, whatever their extension. */
  at(path: string): string[] {
    return (this.byStem.get(withoutExtension(path)) ?? []).map(({ file }) => file);
  }

  /** The files that an alias such as `@/a/b` or `$lib/b` may name when only a bundler's configuration defines it. */
  behindAlias(from: string, specifier: string): string[] {
    const { packages } = this.repository;
    const path = withoutExtension(withoutQuery(specifier)).replace(/^[@~$#/]+|\/$/g, "") || "src";
    const namesakes = this.byLastSegment.get(nameOf(path)) ?? [];
    for (const tail of [path, path.slice(path.indexOf("/") + 1)]) {
      const matches = namesakes.filter(({ stem }) => stem.endsWith(`/${tail}`)).map(({ file }) => file);
      const own = matches.filter((file) => packages.of(file) === packages.of(from));
      if (matches.length > 0) return own.length > 0 ? own : matches;
    }
    return [];
  }
}

const withoutQuery = (specifier: string): string => specifier.replace(/\?.*/, "");
