// Keeps the bytecode of every function that a run has called for the next run. Node 20 has no cache of its own.
import { isAscii } from "node:buffer";
import fs from "node:fs";
import module from "node:module";
import os from "node:os";
import path from "node:path";
import vm from "node:vm";
import { crc32 } from "node:zlib";

interface Entry {
  readonly bytecode: Buffer;
  /** How long the run that left it took. A much longer one has called more functions. */
  readonly milliseconds: number;
}

const MUCH_LONGER = 3;
const NUMBER_BYTES = 4;
const OWNER_ONLY = 0o700;
const OTHERS = 0o077;

/** Bytecode is run unseen, so it is kept only where no other user can have put it. */
export function privateFolder(): string | undefined {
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

/** A CommonJS file as a function, with the help of what the folder holds for it. */
export function compile(file: string, folder: string): vm.Script {
  const source = fs.readFileSync(file);
  const place = path.join(folder, [process.version, process.arch, source.length, crc32(source), "timed"].join("-"));
  const entry = attempt(() => readEntry(place));
  const script = new vm.Script(module.wrap(source.toString(isAscii(source) ? "latin1" : "utf8")), {
    filename: file,
    ...(entry && { cachedData: entry.bytecode }),
  });
  const toOutlast = entry && !script.cachedDataRejected ? entry.milliseconds * MUCH_LONGER : 0;
  process.once("exit", () => {
    const milliseconds = process.uptime() * 1000;
    if (milliseconds > toOutlast)
      attempt(() => writeEntry(place, { bytecode: script.createCachedData(), milliseconds }));
  });
  return script;
}

/** V8 does not notice damaged bytecode, and crashes on it. */
function readEntry(place: string): Entry | undefined {
  const bytes = fs.readFileSync(place);
  const [checksum, milliseconds] = [bytes.readUInt32LE(0), bytes.readUInt32LE(NUMBER_BYTES)];
  const bytecode = bytes.subarray(2 * NUMBER_BYTES);
  return crc32(bytecode) === checksum ? { bytecode, milliseconds } : undefined;
}

function writeEntry(place: string, { bytecode, milliseconds }: Entry): void {
  const head = Buffer.alloc(2 * NUMBER_BYTES);
  head.writeUInt32LE(crc32(bytecode), 0);
  head.writeUInt32LE(Math.ceil(milliseconds), NUMBER_BYTES);
  const draft = `${place}.${process.pid}`;
  try {
    fs.writeFileSync(draft, Buffer.concat([head, bytecode]));
    fs.renameSync(draft, place);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** A run works without the cache, so no failure of it is worth reporting. */
function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
