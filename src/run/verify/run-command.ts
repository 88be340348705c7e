import { type ChildProcess, spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { x as start } from "tinyexec";
import { errorCode } from "../errors.js";
import type { Invocation } from "./command-line.js";

export interface Verdict {
  readonly hasPassed: boolean;
  /** The end of what it printed. */
  readonly output: string;
}

const KEPT_CHARACTERS = 4000;
const KEPT_LINES = 20;
/** How long output may take to arrive after the exit. A process that was left behind could hold the pipes for ever. */
const DRAIN_MS = 1000;
const HAS_PROCESS_GROUPS = process.platform !== "win32";

/** Runs the commands in turn until one fails. `signal` ends the running one with all that it started. */
export async function runCommands(commands: readonly Invocation[], cwd: string, signal: AbortSignal): Promise<Verdict> {
  let text = "";
  let hasPassed = true;
  const print = (more: string): void => void (text = (text + more).slice(-KEPT_CHARACTERS));
  for (const command of commands) hasPassed &&= !signal.aborted && (await run(command, cwd, signal, print));
  const lines = stripVTControlCharacters(text).trimEnd().split(/\r?\n/);
  return { hasPassed, output: lines.slice(-KEPT_LINES).join("\n") };
}

function run(
  { program, args, env }: Invocation,
  cwd: string,
  signal: AbortSignal,
  print: (text: string) => void,
): Promise<boolean> {
  // With no terminal to read from, a test runner does not start to watch.
  const { process: child } = start(program, args, {
    nodeOptions: { cwd, env, detached: HAS_PROCESS_GROUPS, stdio: ["ignore", "pipe", "pipe"], windowsHide: true },
  });
  if (!child) return Promise.resolve(false);
  const end = (): void => endTree(child);
  signal.addEventListener("abort", end);
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) stream?.setEncoding("utf8").on("data", print);
  child.on("error", (error) => print(errorCode(error) === "ENOENT" ? `${program}: no such command` : error.message));
  child.on("exit", () => setTimeout(() => streams.forEach((stream) => stream?.destroy()), DRAIN_MS).unref());
  return new Promise((resolve) => {
    child.on("close", (status) => {
      signal.removeEventListener("abort", end);
      resolve(status === 0);
    });
  });
}

function endTree({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (HAS_PROCESS_GROUPS) process.kill(-pid, "SIGKILL");
    else spawnSync("taskkill", ["/pid", String(pid), "/T", "/F"], { windowsHide: true });
  } catch (error) {
    if (errorCode(error) !== "ESRCH") throw error;
  }
}
