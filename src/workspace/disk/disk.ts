import fs from "node:fs";
import { memoize, remembered } from "../../collections.js";
import { childOf, folderOf, nameOf, resolve, slash, upwards } from "../paths.js";
import type { Source } from "../types.js";
import { decodeSource } from "./encoding.js";

const START_LENGTH = 65_536;

export type Kind = "file" | "folder";

export interface Entry {
  readonly kind: Kind;
  readonly isLink: boolean;
}

/** A read-only view of the file system in which each answer is given once, so that one run sees one state. */
export class Disk {
  /** Files and folders that are there but could not be read, with the system's error code. */
  readonly unreadable = new Map<string, string>();
  private readonly replaced = new Map<string, Buffer | null>();
  /** For each folder on the way to a replaced file, its children on that way. */
  private readonly added = new Map<string, Map<string, Kind>>();

  constructor(contents: ReadonlyMap<string, Buffer | null> = new Map()) {
    for (const [given, bytes] of contents) {
      const file = resolve(given);
      const real = childOf(this.realPath(folderOf(file)), nameOf(file));
      // What git holds for a link is the name of its target, not code.
      if (this.realPath(real) === real) this.replace(real, bytes);
    }
  }

  /** Lets a file that has yet to be written be imported. It is in no listing, so it cannot take its own name. */
  plan(file: string, bytes: Buffer): void {
    this.entries(folderOf(file));
    this.replace(file, bytes);
  }

  private replace(file: string, bytes: Buffer | null): void {
    this.replaced.set(file, bytes);
    if (bytes === null) return;
    for (const path of upwards(file)) {
      if (folderOf(path) === path) break;
      remembered(this.added, folderOf(path), () => new Map()).set(nameOf(path), path === file ? "file" : "folder");
    }
  }

  isFile(path: string): boolean {
    const bytes = this.replaced.get(path);
    return bytes === undefined ? this.kindOnDisk(path) === "file" : bytes !== null;
  }

  isFolder(path: string): boolean {
    return this.added.has(path) || this.kindOnDisk(path) === "folder";
  }

  exists(path: string): boolean {
    return this.isFile(path) || this.isFolder(path);
  }

  /** With links followed as far as the path exists. */
  readonly realPath: (path: string) => string = memoize(followLinks);

  /** By name, in an order that does not depend on the file system. Pipes, sockets and dangling links are left out. */
  readonly entries = memoize((folder: string): ReadonlyMap<string, Entry> => {
    const entries = new Map<string, Entry>();
    for (const [name, kind] of this.added.get(folder) ?? []) entries.set(name, { kind, isLink: false });
    for (const found of this.attempt(folder, () => fs.readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = childOf(folder, found.name);
      const isLink = found.isSymbolicLink();
      const kind = isLink ? this.kindOnDisk(path) : kindOf(found);
      if (kind && !this.replaced.has(path)) entries.set(found.name, { kind, isLink });
    }
    return new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  });

  source(file: string): Source | undefined {
    return this.isFile(file) ? this.read(file) : undefined;
  }

  text(file: string): string | undefined {
    return this.source(file)?.text;
  }

  /** The beginning of a file that may be a huge binary, byte for character. */
  start(file: string): string | undefined {
    const replaced = this.replaced.get(file);
    if (replaced) return replaced.toString("latin1", 0, START_LENGTH);
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(file, "r");
      const buffer = Buffer.allocUnsafe(START_LENGTH);
      return buffer.toString("latin1", 0, fs.readSync(descriptor, buffer));
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  private readonly read = memoize((file: string): Source | undefined => {
    const bytes = this.replaced.get(file);
    return this.attempt(file, () => decodeSource(bytes ?? fs.readFileSync(file)));
  });

  private readonly kindOnDisk = memoize((path: string): Kind | undefined => {
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      return stats && kindOf(stats);
    } catch {
      return undefined;
    }
  });

  private attempt<Value>(path: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      const { code = "unknown error" } = error as NodeJS.ErrnoException;
      if (code !== "ENOENT" && code !== "ENOTDIR") this.unreadable.set(path, code);
      return undefined;
    }
  }
}

/**
 * Follows links as far as the path exists. Every path that is compared with another goes through here: on Windows,
 * Node's two ways to do this disagree about mapped drives and short names.
 */
export function followLinks(path: string): string {
  try {
    return slash(fs.realpathSync.native(path));
  } catch {
    return folderOf(path) === path ? path : childOf(followLinks(folderOf(path)), nameOf(path));
  }
}

function kindOf(found: fs.Dirent | fs.Stats): Kind | undefined {
  if (found.isFile()) return "file";
  return found.isDirectory() ? "folder" : undefined;
}
