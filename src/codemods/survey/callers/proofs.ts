import type { ts } from "../../compiler.js";

/**
 * The methods whose callers an earlier pass found in full. A rewrite keeps behaviour, so a later pass may take that on
 * trust to see whether there is anything left to do. It must prove it again before it changes anything.
 */
export class Proofs {
  /** Whether an answer has rested on an earlier pass. */
  wasTrusted = false;
  private readonly made = new Set<string>();

  /** `idOf` tells a declaration by something that no rewrite changes. */
  constructor(
    private readonly idOf: (member: ts.Declaration) => string,
    private readonly earlier: ReadonlySet<string> = new Set(),
  ) {}

  /** Gives what speaks against the family, unless nothing did before. */
  objection<Objection>(family: Iterable<ts.Declaration>, find: () => Objection | undefined): Objection | undefined {
    const key = [...family].map(this.idOf).sort().join("\n");
    const isTrusted = this.earlier.has(key);
    this.wasTrusted ||= isTrusted;
    const objection = isTrusted ? undefined : find();
    if (objection === undefined) this.made.add(key);
    return objection;
  }

  forNextPass(): Proofs {
    return new Proofs(this.idOf, this.made);
  }
}
