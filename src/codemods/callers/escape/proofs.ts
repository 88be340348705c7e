import type { ts } from "../../../compiler/index.js";
import type { Refusal } from "../../../model/reasons.js";

/** For each signature group that was asked about, its refusal, or undefined if there is none. */
type Verdicts = ReadonlyMap<string, Refusal | undefined>;

/**
 * Caches the verdicts of escape analysis from one pass to the next. A rewrite keeps behaviour, so a later pass may use
 * them to see whether any work is left. If there is, the driver runs that pass again without the cache.
 */
export class Proofs {
  /** Whether any answer came from an earlier pass. */
  wasTrusted = false;
  private readonly verdicts = new Map<string, Refusal | undefined>();

  /** `idOf` gives a declaration an id that stays the same when its file is rewritten. */
  constructor(
    private readonly idOf: (member: ts.Declaration) => string,
    private readonly earlier: Verdicts = new Map(),
  ) {}

  objection(group: Iterable<ts.Declaration>, find: () => Refusal | undefined): Refusal | undefined {
    const key = [...group].map(this.idOf).sort().join("\n");
    const isTrusted = this.earlier.has(key);
    this.wasTrusted ||= isTrusted;
    const objection = isTrusted ? this.earlier.get(key) : find();
    this.verdicts.set(key, objection);
    return objection;
  }

  /** Keeps every verdict, except the refusals whose cause was rewritten. */
  forNextPass(isRewritten: (cause: ts.Node) => boolean): Proofs {
    const stands = ({ because }: Refusal): boolean => !(because && "kind" in because && isRewritten(because));
    const standing = [...this.verdicts].filter(([, objection]) => !objection || stands(objection));
    return new Proofs(this.idOf, new Map(standing));
  }
}
