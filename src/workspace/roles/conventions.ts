import { groupBy, memoize } from "../../shared/collections.js";
import { dependsOnAny, type Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { childOf, isCode, isDeclaration, relative, upwards, withoutExtension } from "../paths.js";
import { type Convention, CONVENTIONS } from "./convention-table.js";

/** A bundler picks one of `a.ts`, `a.ios.ts` and `a.web.ts`, while the checker always sees the same one. */
const VARIANT_SUFFIX =
  /\.(?:ios|android|native|web|windows|macos|browser|node|prod|production|dev|development|staging)$/;
const DEPLOYMENT_FILES = /^(?:serverless|template|sam|sst\.config)\.(?:ya?ml|json|[cm]?[jt]s)$/;
const HANDLER_SETTING = /\bhandler["']?\s*:\s*["'`]?[^\s"'`,]*?([\w$]+)(?=["'`,\s]|$)/gi;

export class Conventions {
  constructor(
    private readonly repository: Repository,
    /** Where the file would lie if no configuration renamed its folder or extension. */
    private readonly defaultPathsOf: (file: string) => readonly string[],
  ) {}

  loads(file: string, exportName: string): boolean {
    const owner = this.repository.packages.of(file);
    if (this.variants(owner).has(file) || this.deployedHandlers(owner).has(exportName)) return true;
    return this.applying(file).some(({ exports }) => exports?.test(exportName) ?? true);
  }

  private readonly applying = memoize((file: string): readonly Convention[] => {
    const owner = this.repository.packages.of(file);
    // In some workspaces an application has a tsconfig of its own but shares the package.json.
    const paths = [owner.folder, this.repository.configOf(file).folder].map((folder) =>
      withoutExtension(relative(folder, file)),
    );
    paths.push(...this.defaultPathsOf(file));
    return this.inUse(owner).filter(({ path }) => paths.some((form) => !form.startsWith("../") && path.test(form)));
  });

  private readonly inUse = memoize((owner: Package) =>
    CONVENTIONS.filter(({ dependencies }) => !dependencies || dependsOnAny(owner, dependencies)),
  );

  private readonly variants = memoize((owner: Package): ReadonlySet<string> => {
    const files = this.repository.filesOf(owner).filter(isCode);
    const baseOf = (file: string): string => withoutExtension(file).replace(VARIANT_SUFFIX, "");
    const families = [
      ...groupBy(
        files.filter((file) => !isDeclaration(file)),
        baseOf,
      ).values(),
    ];
    const isVariant = (file: string): boolean => VARIANT_SUFFIX.test(withoutExtension(file));
    return new Set(families.filter((family) => family.length > 1 && family.some(isVariant)).flat());
  });

  /** The export names in settings such as `handler: src/users.create`. */
  private readonly deployedHandlers = memoize((owner: Package): ReadonlySet<string> => {
    const { disk, root } = this.repository;
    const settings = [...upwards(owner.folder, root)].flatMap((folder) =>
      [...disk.entries(folder).keys()]
        .filter((name) => DEPLOYMENT_FILES.test(name))
        .map((name) => childOf(folder, name)),
    );
    const isDeployedFromCode = ["sst", "aws-cdk-lib", "serverless"].some((name) => owner.dependencies.has(name));
    const texts = [...settings, ...(isDeployedFromCode ? this.repository.filesOf(owner) : [])].map(
      (file) => disk.text(file) ?? "",
    );
    return new Set(texts.flatMap((text) => [...text.matchAll(HANDLER_SETTING)].map(([, name = ""]) => name)));
  });
}
