// Starts other programs, never through a shell, so that no path needs quoting.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const OUTPUT_SHOWN = 2000;

/** Runs a program to its end. Throws unless it exits with one of the `accepted` statuses. */
export function run(command, args, { cwd, env = {}, accepted = [0] }) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: Infinity };
  const { error, status, signal, stdout, stderr } = spawnSync(command, args, options);
  if (error) throw new Error(`Could not run ${command}: ${error.message}`);
  if (accepted.includes(status)) return { status, stdout };
  const output = `${stdout.slice(-OUTPUT_SHOWN)}${stderr.slice(-OUTPUT_SHOWN)}`;
  throw new Error(`${[command, ...args].join(" ")} ended with ${signal ?? `status ${status}`} in ${cwd}\n${output}`);
}

/** On Windows `npm` is a batch file, which only a shell can start, so this prefers the script behind it. */
export function npm(cwd, ...args) {
  const besideNode = path.join(path.dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
  const script = [process.env.npm_execpath, besideNode].find(
    (file) => file?.endsWith("npm-cli.js") && fs.existsSync(file),
  );
  return script ? run(process.execPath, [script, ...args], { cwd }) : run("npm", args, { cwd });
}

// The user's own settings must not sign, convert or reject what a benchmark commits.
const GIT_SETTINGS = [
  "user.name=bench",
  "user.email=bench@example.com",
  "commit.gpgsign=false",
  "core.autocrlf=false",
  "core.hooksPath=.git/no-hooks",
  "gc.auto=0",
].flatMap((setting) => ["-c", setting]);

/** Naming the repository keeps a reset from ever reaching one further up, or one that the environment names. */
export function git(cwd, ...args) {
  const env = { GIT_DIR: path.join(cwd, ".git"), GIT_WORK_TREE: cwd, GIT_INDEX_FILE: undefined };
  return run("git", [...GIT_SETTINGS, ...args], { cwd, env });
}
