import { memoize, remembered } from "../../shared/collections.js";
import { childOf, folderOf, nameOf, resolve, upwards } from "../paths.js";
import type { Source } from "../types.js";
import { decodeSource } from "./encoding.js";
import { type FileSystem, type Kind, NODE_FILE_SYSTEM } from "./file-system.js";

const START_LENGTH = 65_536;

export interface Entry {
  readonly kind: Kind;
  readonly isLink: boolean;
}

/** A read-only view of the file system in which each answer is given once, so that one run sees one state. */
export class Disk {
  /** Files and folders that are there but could not be read, with the system's error code. */
  readonly unreadable = new Map<string, string>();
  private readonly replaced = new Map<string, Buffer | null>();
  private readonly planned = new Set<string>();
  /** For each folder on the way to a replaced file, its children on that way. */
  private readonly added = new Map<string, Map<string, Kind>>();

  constructor(
    contents: ReadonlyMap<string, Buffer | null> = new Map(),
    private readonly fileSystem: FileSystem = NODE_FILE_SYSTEM,
  ) {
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
    this.planned.add(file);
  }

  isPlanned(file: string): boolean {
    return this.planned.has(file);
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
  readonly realPath: (path: string) => string = memoize((path) => this.fileSystem.realPath(path));

  /** By name, in an order that does not depend on the file system. Pipes, sockets and dangling links are left out. */
  readonly entries = memoize((folder: string): ReadonlyMap<string, Entry> => {
    const entries = new Map<string, Entry>();
    for (const [name, kind] of this.added.get(folder) ?? []) entries.set(name, { kind, isLink: false });
    for (const [name, found] of this.attempt(folder, () => this.fileSystem.list(folder)) ?? []) {
      const path = childOf(folder, name);
      const kind = found === "link" ? this.kindOnDisk(path) : found;
      if (kind && !this.replaced.has(path)) entries.set(name, { kind, isLink: found === "link" });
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
    try {
      return (this.replaced.get(file) ?? this.fileSystem.read(file, START_LENGTH)).toString("latin1", 0, START_LENGTH);
    } catch {
      return undefined;
    }
  }

  private readonly read = memoize((file: string): Source | undefined => {
    const bytes = this.replaced.get(file);
    return this.attempt(file, () => decodeSource(bytes ?? this.fileSystem.read(file)));
  });

  private readonly kindOnDisk = memoize((path: string) => this.fileSystem.kindOf(path));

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
