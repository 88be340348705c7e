import { groupBy, memoize, reachable } from "../../shared/collections.js";
import type { Package } from "../layout/packages.js";
import type { Config } from "../layout/tsconfig.js";
import type { ImportGraph } from "../modules/import-graph.js";
import type { Compiler } from "../modules/program.js";
import { folderOf, isRelative, isTypeScript, isWithin, relative, withoutExtension } from "../paths.js";

/** A way to name the files below `folder`: `prefix`, then the path from there, then `suffix`. */
interface Alias {
  readonly prefix: string;
  readonly folder: string;
  readonly suffix: string;
}

/** An import of one of the project's own files. */
interface Sample {
  /** Undefined for a relative import. */
  readonly alias: Alias | undefined;
  /** Many projects write `./` for what lies near, and an alias in place of `../`. */
  readonly goesUp: boolean;
}

/** This many imports are enough to tell a project's habit. */
export const SAMPLE_SIZE = 200;

/** An import of types alone is erased, and so is no proof that the alias works when the code runs. */
const VALUE_IMPORT = /^\s*(?:import|export)\b(?!\s+type\b)[^;"'()=]*?\bfrom\s*["']([^"'\n]+)["']/gm;
const TOOLING = /^[^/]+$|^(?:\.[^/]+|scripts?|bin|tools?|config)\//;

/** Learns aliases from the imports that use them, which serves `paths`, `baseUrl` and `imports` alike. */
export class Aliases {
  constructor(
    private readonly compiler: Compiler,
    private readonly graph: ImportGraph,
  ) {}

  /** How `from` names `to` by an alias, if that is its habit or else its project's. */
  between(from: string, to: string): string | undefined {
    const { repository } = this.compiler;
    const config = repository.configOf(from);
    const owner = repository.packages.of(from);
    const hasAliases = Boolean(config.options.paths ?? config.options.baseUrl ?? owner.manifest.imports);
    if (!hasAliases || !repository.buildRules.allowsImport(from, to)) return undefined;

    const own = this.samplesIn(from);
    const followsProject = own.some(({ alias }) => alias) || !this.loadedWithoutAliases(owner).has(from);
    const general = followsProject ? this.samplesOf(config) : [];
    const isAlike = ({ goesUp }: Sample): boolean => goesUp === !isWithin(folderOf(from), to);
    const habit = [own.filter(isAlike), general.filter(isAlike), own, general].find(({ length }) => length > 0) ?? [];
    const aliasedCount = habit.filter(({ alias }) => alias).length;
    if (aliasedCount === 0 || aliasedCount * 2 < habit.length) return undefined;

    const spellings = [own, general].flatMap((samples) =>
      commonestFirst(samples.flatMap(({ alias }) => (alias && spell(alias, to)) ?? [])),
    );
    return spellings.find((specifier) => this.targetOf(specifier, from) === to);
  }

  private readonly samplesIn = memoize((file: string): readonly Sample[] =>
    [...(this.compiler.repository.disk.text(file)?.matchAll(VALUE_IMPORT) ?? [])].flatMap(([, specifier = ""]) => {
      const target = this.targetOf(specifier, file);
      if (target === undefined) return [];
      const alias = isRelative(specifier) ? undefined : aliasIn(specifier, target);
      return alias || isRelative(specifier) ? { alias, goesUp: !isWithin(folderOf(file), target) } : [];
    }),
  );

  /** From all the project's files, so that the answer does not depend on which are loaded. */
  private readonly samplesOf = memoize((config: Config): readonly Sample[] => {
    const { repository } = this.compiler;
    const samples: Sample[] = [];
    for (const file of repository.files) {
      if (isTypeScript(file) && repository.configOf(file) === config) samples.push(...this.samplesIn(file));
      if (samples.length >= SAMPLE_SIZE) break;
    }
    return samples;
  });

  /** Configuration and scripts are often run by a tool that knows no aliases, and so is whatever they import. */
  private readonly loadedWithoutAliases = memoize((owner: Package): ReadonlySet<string> => {
    const { repository } = this.compiler;
    const isOutsider = (file: string): boolean =>
      repository.listing(file).length === 0 || TOOLING.test(relative(owner.folder, file));
    const usesNoAlias = (file: string): boolean => !this.samplesIn(file).some(({ alias }) => alias);
    return reachable(repository.filesOf(owner).filter(isOutsider).filter(usesNoAlias), this.graph.importsOf);
  });

  /** The user's own source file that both the compiler and the running code find behind a specifier. */
  private targetOf(specifier: string, from: string): string | undefined {
    const { repository, resolver } = this.compiler;
    if (!isRelative(specifier) && resolver.isThirdParty(specifier, from)) return undefined;
    const { resolvedModule, isBuilt, isLenient } = resolver.resolve(specifier, from);
    const target = resolvedModule?.resolvedFileName ?? "";
    const isOwn = isTypeScript(target) && !repository.isDependency(target);
    const isOtherBuild = isBuilt && repository.packages.of(target) !== repository.packages.of(from);
    return isOwn && !isOtherBuild && !isLenient ? target : undefined;
  }
}

/** What is left of a specifier and its target once the path that they share is taken off. */
function aliasIn(specifier: string, target: string): Alias | undefined {
  const stem = withoutExtension(specifier);
  const [written, real] = [stem.split("/"), withoutExtension(target).split("/")];
  if (real.at(-1) === "index" && written.at(-1) !== "index") real.pop();
  if (written.at(-1) !== real.at(-1)) return undefined;
  while (written.length > 0 && written.at(-1) === real.at(-1)) {
    written.pop();
    real.pop();
  }
  const prefix = written.map((segment) => `${segment}/`).join("");
  return { prefix, folder: real.join("/"), suffix: specifier.slice(stem.length) };
}

function spell({ prefix, folder, suffix }: Alias, target: string): string | undefined {
  const specifier = prefix + withoutExtension(relative(folder, target)) + suffix;
  // A bare `result` reads as a package, and would become one as soon as that is installed.
  return isWithin(folder, target) && specifier.includes("/") ? specifier : undefined;
}

export function commonestFirst<Item>(items: readonly Item[]): Item[] {
  return [...groupBy(items, (item) => item)].sort(([, a], [, b]) => b.length - a.length).map(([item]) => item);
}
