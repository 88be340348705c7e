import { partsAddedBy, partsIn } from "../../libraries/parts.js";
import type { Target } from "../../libraries/target.js";
import { inspectVendored, isOfThisRelease, partsMissingFrom, vendoredFor, vendoredSource } from "../../libraries/vendoring.js";
import { memoize, unique } from "../../shared/collections.js";
import type { Repository } from "../layout/repository.js";
import type { CompileError, ModuleContents, Notice } from "../types.js";

const PLACES_SHOWN = 3;

interface Copy {
  readonly text: string;
  readonly target: Target | undefined;
  readonly parts: ReadonlySet<string>;
  /** What this release has besides. */
  readonly missing: readonly string[];
}

/**
 * Knows what each copy of a vendored module has, on disk or planned, and whether it may be replaced by one that has
 * more. A copy is replaced only for the sake of a part that the migrated code uses.
 */
export class Copies {
  constructor(
    private readonly repository: Repository,
    private readonly upgradeErrors: (path: string, text: string) => readonly CompileError[],
    private readonly notify: (notice: Notice) => void,
  ) {}

  /** Whether the copy has the part, or can be given it. */
  offers(path: string, part: string): boolean {
    const { parts, missing } = this.copyAt(path);
    return parts.has(part) || (missing.includes(part) && this.canBeReplaced(path));
  }

  /** The copies that have to gain parts for these new texts of files, with all that they will then have. */
  growingFor(texts: ReadonlyMap<string, string>, copyOf: (file: string) => string | undefined): ModuleContents[] {
    const paths = unique([...texts.keys()].flatMap((file) => copyOf(file) ?? []));
    return paths.flatMap((path) => {
      const { target, parts, missing } = this.copyAt(path);
      if (!target || missing.length === 0) return [];
      const needed = [...texts]
        .filter(([file]) => copyOf(file) === path)
        .flatMap(([file, text]) => partsAddedBy(this.repository.disk.text(file) ?? "", text, missing));
      return needed.length > 0 && this.canBeReplaced(path) ? { path, target, parts: [...parts, ...needed] } : [];
    });
  }

  private readonly copyAt = memoize((path: string): Copy => {
    const text = this.repository.disk.text(path) ?? "";
    const target = vendoredFor(text);
    return { text, target, parts: partsIn(text), missing: target ? partsMissingFrom(text, target) : [] };
  });

  private readonly canBeReplaced = memoize((path: string): boolean => {
    const { text, target } = this.copyAt(path);
    const refuse = (cause: string): false => {
      this.notify({ file: path, message: `lacks a helper, which this run does without, because ${cause}` });
      return false;
    };
    const state = inspectVendored(text);
    if (state === "edited") return refuse("the file has been edited");
    if (state === "newer" || state === "foreign") return false;
    // What it has stays as it is then, so no type that the project uses can change.
    if (isOfThisRelease(text)) return true;
    const errors = this.upgradeErrors(path, vendoredSource([], target));
    if (errors.length === 0) return true;
    const places = unique(errors.map(({ file, line }) => `${this.repository.show(file)}:${line}`));
    const rest = places.length > PLACES_SHOWN ? " and more, which `result-migrate init` lists" : "";
    return refuse(`bringing the file up to date would break ${places.slice(0, PLACES_SHOWN).join(", ")}${rest}`);
  });
}
