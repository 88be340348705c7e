import { styleText } from "node:util";
import type { Progress, Trial } from "../../run/options.js";

export type Style = "bold" | "dim" | "red" | "green" | "yellow" | "cyan";
export type Paint = (style: Style, text: string) => string;

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

export const unpainted: Paint = (_style, text) => text;

const CLEAR_LINE = "\r\x1b[K";
const STAGES: Record<Progress, string> = {
  load: "Loading the project",
  index: "Finding sites and callers",
  plan: "Planning",
  rewrite: "Rewriting",
  verify: "Checking types",
  format: "Formatting",
  write: "Writing",
};

export function painterFor(stream: Stream, env: NodeJS.ProcessEnv = process.env): Paint {
  const { NO_COLOR, FORCE_COLOR } = env;
  const isWanted = FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : isTerminal(stream, env);
  return isWanted && !NO_COLOR ? (style, text) => styleText(style, text, { validateStream: false }) : unpainted;
}

/** Shows the current stage on one line of a terminal while `work` runs, and wipes it afterwards. */
export async function withProgress<T>(
  stream: Stream,
  work: (onProgress?: (stage: Progress) => void) => Promise<T>,
  env: NodeJS.ProcessEnv = process.env,
): Promise<T> {
  if (!isTerminal(stream, env)) return work();
  const stages = Object.keys(STAGES);
  try {
    return await work((stage) =>
      stream.write(`${CLEAR_LINE}[${stages.indexOf(stage) + 1}/${stages.length}] ${STAGES[stage]}...`),
    );
  } finally {
    stream.write(CLEAR_LINE);
  }
}

/** Each run of the user's command gets a line of its own, also in a log, since it may take minutes. */
export function trialPrinter(stream: Stream, env: NodeJS.ProcessEnv = process.env): (trial: Trial) => void {
  const start = isTerminal(stream, env) ? CLEAR_LINE : "";
  return ({ run, subject }) => void stream.write(`${start}Verifying, run ${run}: ${subject}\n`);
}

/** Spells out the control characters in a name from the user's project, which could otherwise drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function isTerminal(stream: Stream, env: NodeJS.ProcessEnv): boolean {
  return stream.isTTY === true && env.TERM !== "dumb";
}
