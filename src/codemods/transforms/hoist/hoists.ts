import type { Render } from "../../emit/statements.js";
import type { Job } from "../job.js";
import { spellCheck } from "./checks.js";
import { spellConditional } from "./conditionals.js";
import type { Hoist } from "./order.js";
import { spellTemporary } from "./temporaries.js";

/**
 * Replaces each hoisted expression with a name, and returns a function that writes the statements which compute those
 * names.
 */
export function hoistAll(job: Job, hoists: readonly Hoist[]): Render {
  const renders = hoists.map((hoist) => {
    if (hoist.kind === "conditional") return spellConditional(job, hoist.conditional);
    return hoist.kind === "check" ? spellCheck(job, hoist) : spellTemporary(job, hoist);
  });
  return (base, rest) => renders.reduceRight((lines, render) => render(base, lines), rest);
}
