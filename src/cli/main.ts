import { CommanderError } from "commander";
import { errorCode, errorMessage, isSystemError } from "../run/errors.js";
import { UserError } from "../shared/user-error.js";
import { painterFor, printable } from "./output/terminal.js";
import { createProgram } from "./program.js";

const COULD_NOT_RUN = 2;

/** Runs the command line and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", onOutputError);
  let status = 0;
  const program = createProgram((reported) => (status = reported));
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : COULD_NOT_RUN;
    const message = describe(error, program.opts().verbose === true)
      .split(/\r?\n/)
      .map(printable)
      .join("\n");
    process.stderr.write(`${painterFor(process.stderr)("red", "error:")} ${message}\n`);
    return COULD_NOT_RUN;
  }
}

function describe(error: unknown, verbose: boolean): string {
  if (error instanceof UserError || isSystemError(error)) return errorMessage(error);
  const detail =
    verbose && error instanceof Error ? error.stack : "Run again with --verbose for the details to report.";
  return `result-migrate failed through a fault of its own: ${errorMessage(error)}\n${detail}`;
}

function onOutputError(this: NodeJS.WriteStream, error: Error): void {
  // A reader such as `head` may stop early, but a patch cut short by a full disk must not pass for whole.
  if (errorCode(error) === "EPIPE") return;
  if (this !== process.stderr) process.stderr.write(`error: Could not write the output: ${error.message}\n`);
  process.once("exit", () => (process.exitCode = COULD_NOT_RUN));
}
