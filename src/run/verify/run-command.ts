import { type ChildProcess, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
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
/** How long a command that is told to end may take to remove its containers, locks and test data. */
const GRACE_MS = 3000;
const POLL_MS = 25;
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
  let ending: Promise<void> | undefined;
  const end = (): void => void (ending = endTree(child));
  signal.addEventListener("abort", end);
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) stream?.setEncoding("utf8").on("data", print);
  child.on("error", (error) => print(errorCode(error) === "ENOENT" ? `${program}: no such command` : error.message));
  child.on("exit", () => setTimeout(() => streams.forEach((stream) => stream?.destroy()), DRAIN_MS).unref());
  return new Promise((resolve) => {
    child.on("close", (status) => {
      signal.removeEventListener("abort", end);
      // A command that was told to end may exit with 0, and has not passed.
      resolve(ending ? ending.then(() => false) : status === 0);
    });
  });
}

async function endTree({ pid }: ChildProcess): Promise<void> {
  if (pid === undefined) return;
  if (!HAS_PROCESS_GROUPS) {
    // Windows has no signal with which to ask a program that has no window to end.
    spawnSync("taskkill", ["/pid", String(pid), "/T", "/F"], { windowsHide: true });
    return;
  }
  let isAlive = signalGroup(pid, "SIGTERM");
  for (let waited = 0; isAlive && waited < GRACE_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    isAlive = signalGroup(pid, 0);
  }
  if (isAlive) signalGroup(pid, "SIGKILL");
}

/** False if no process of the group is left. macOS answers EPERM for a group whose processes have all just exited. */
function signalGroup(leader: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-leader, signal);
  } catch (error) {
    if (errorCode(error) === "ESRCH" || errorCode(error) === "EPERM") return false;
    throw error;
  }
}
