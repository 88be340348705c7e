import { isAscii } from "node:buffer";
import fs from "node:fs";
import module from "node:module";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import vm from "node:vm";
import { crc32 } from "node:zlib";

/** The compiler and ts-morph's classes. The third bundle is mostly text, which gains nothing. */
const CACHED = /ts-morph[\\/](?:common[\\/]dist[\\/]typescript|dist[\\/]ts-morph)\.js$/;
const FEW_CORES = 2;
/** V8 optimises on other threads, which takes as long as the run itself, most of it for inlining. */
const LESS_INLINING = ["--max-inlined-bytecode-size=100", "--max-inlined-bytecode-size-cumulative=150"];
const CHECKSUM_BYTES = 4;
const OWNER_ONLY = 0o700;
const OTHERS = 0o077;

/** Prepares this process for the compiler. Nothing is paid unless that is loaded. */
export function speedUpCompiler(): void {
  (module as { enableCompileCache?: () => void }).enableCompileCache?.();
  const { extensions } = module.createRequire(import.meta.url);
  const load = extensions[".js"];
  extensions[".js"] = (loaded, file): unknown => {
    if (!CACHED.test(file)) return load(loaded, file);
    if (os.availableParallelism() <= FEW_CORES) for (const flag of LESS_INLINING) v8.setFlagsFromString(flag);
    const folder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : privateFolder();
    if (folder === undefined) return load(loaded, file);
    const run = compile(file, folder).runInThisContext() as (...parts: unknown[]) => void;
    return run.call(loaded.exports, loaded.exports, module.createRequire(file), loaded, file, path.dirname(file));
  };
}

/** Bytecode is run unseen, so it is kept only where no other user can have put it. */
function privateFolder(): string | undefined {
  // Windows has no user ids, and gives each user a temporary folder of their own.
  const user = process.getuid?.();
  const folder = path.join(os.tmpdir(), `result-migrate-bytecode-${user ?? "cache"}`);
  return attempt(() => {
    fs.mkdirSync(folder, { recursive: true, mode: OWNER_ONLY });
    const stats = fs.lstatSync(folder);
    const isPrivate = user === undefined || (stats.uid === user && (stats.mode & OTHERS) === 0);
    return stats.isDirectory() && isPrivate ? folder : undefined;
  });
}

/** Keeps the bytecode of every function that a run has called for the next run. Node 20 has no cache of its own. */
function compile(file: string, folder: string): vm.Script {
  const source = fs.readFileSync(file);
  const entry = path.join(folder, [process.version, process.arch, source.length, crc32(source)].join("-"));
  const cachedData = attempt(() => readEntry(entry));
  const script = new vm.Script(module.wrap(source.toString(isAscii(source) ? "latin1" : "utf8")), {
    filename: file,
    ...(cachedData && { cachedData }),
  });
  if (!cachedData || script.cachedDataRejected)
    process.once("exit", () => attempt(() => writeEntry(entry, script.createCachedData())));
  return script;
}

/** V8 does not notice damaged bytecode, and crashes on it. */
function readEntry(entry: string): Buffer | undefined {
  const bytes = fs.readFileSync(entry);
  const bytecode = bytes.subarray(0, -CHECKSUM_BYTES);
  return checksumOf(bytecode).equals(bytes.subarray(-CHECKSUM_BYTES)) ? bytecode : undefined;
}

function writeEntry(entry: string, bytecode: Buffer): void {
  const draft = `${entry}.${process.pid}`;
  try {
    fs.writeFileSync(draft, Buffer.concat([bytecode, checksumOf(bytecode)]));
    fs.renameSync(draft, entry);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function checksumOf(bytes: Buffer): Buffer {
  return Buffer.from(Uint32Array.of(crc32(bytes)).buffer);
}

/** A run works without the cache, so no failure of it is worth reporting. */
function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
