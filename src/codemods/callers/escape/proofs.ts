import type { ts } from "../../../compiler/index.js";
import type { Refusal } from "../../../model/reasons.js";

/** For each signature group that was asked about, what speaks against it, if anything. */
type Verdicts = ReadonlyMap<string, Refusal | undefined>;

/**
 * Whether a pass found all the callers of each method. A rewrite keeps behaviour, so a later pass may take that on
 * trust to see whether there is anything left to do. It must ask again before it changes anything.
 */
export class Proofs {
  /** Whether an answer has rested on an earlier pass. */
  wasTrusted = false;
  private readonly verdicts = new Map<string, Refusal | undefined>();

  /** `idOf` tells a declaration by something that no rewrite changes. */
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

  /** An objection stands as long as the code that caused it does. */
  forNextPass(isRewritten: (cause: ts.Node) => boolean): Proofs {
    const stands = ({ because }: Refusal): boolean => !(because && "kind" in because && isRewritten(because));
    const standing = [...this.verdicts].filter(([, objection]) => !objection || stands(objection));
    return new Proofs(this.idOf, new Map(standing));
  }
}
