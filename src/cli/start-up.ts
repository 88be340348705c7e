import module from "node:module";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import { compile, privateFolder } from "./bytecode.js";
import type * as command from "./main.js";

/** The whole command as one file, since Node takes longer to find and link hundreds than the hook may take in all. */
const BUNDLE = path.join(import.meta.dirname, "bundle.cjs");
/** The compiler and ts-morph's classes. The third file of ts-morph is mostly text, which gains nothing. */
const COMPILER = /ts-morph[\\/](?:common[\\/]dist[\\/]typescript|dist[\\/]ts-morph)\.js$/;
const FEW_CORES = 2;
/** V8 optimises on other threads, which takes as long as the run itself, most of it for inlining. */
const LESS_INLINING = ["--max-inlined-bytecode-size=100", "--max-inlined-bytecode-size-cumulative=150"];
/** Node 20 also optimises code that the run will hardly use again. Later versions do not know these flags. */
const LATER_OPTIMISING = ["--interrupt-budget=130000", "--max-bytecode-size-for-early-opt=0"];
/** A long run would forget its start-up code before the cache could have it. */
const KEEP_BYTECODE = "--no-flush-bytecode";

const require = module.createRequire(import.meta.url);

/** Runs the command as quickly as this Node allows, and ends the process. */
export async function start(args: readonly string[]): Promise<never> {
  speedUpLoading();
  // Node 21 and early 22 cannot require the ES modules that the bundle depends on.
  const { require_module: canRequireAll } = process.features as { require_module?: boolean };
  const { main } = canRequireAll ? (require(BUNDLE) as typeof command) : await import("./main.js");
  process.exitCode = await main(args);
  // An exit of Node's own accord first frees the compiler's objects, page by page.
  await Promise.all([process.stdout, process.stderr].map(drained));
  process.exit();
}

function engineFlags(): string[] {
  if (os.availableParallelism() > FEW_CORES) return [KEEP_BYTECODE];
  const isNode20 = process.versions.node.startsWith("20.");
  return [KEEP_BYTECODE, ...LESS_INLINING, ...(isNode20 ? LATER_OPTIMISING : [])];
}

/** Once all that was written has gone out, or the stream has reported why not. */
function drained(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => {
    const afterEvents = (): void => void setImmediate(resolve);
    if (stream.writableLength === 0) afterEvents();
    else stream.write("", afterEvents);
  });
}

export function speedUpLoading(): void {
  (module as { enableCompileCache?: () => void }).enableCompileCache?.();
  // Bytecode is valid only under the flags with which it was saved, so they are set once, and first.
  for (const flag of engineFlags()) v8.setFlagsFromString(flag);
  const { extensions } = require;
  const load = extensions[".js"];
  extensions[".js"] = (loaded, file): unknown => {
    if (file !== BUNDLE && !COMPILER.test(file)) return load(loaded, file);
    const folder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : privateFolder();
    if (folder === undefined) return load(loaded, file);
    const run = compile(file, folder).runInThisContext() as (...parts: unknown[]) => void;
    return run.call(loaded.exports, loaded.exports, module.createRequire(file), loaded, file, path.dirname(file));
  };
}
