import fs from "node:fs";
import { Repository } from "../../workspace/layout/repository.js";
import { sha256 } from "../disk/files.js";
import type { Settings } from "../options.js";

/** The project's code at one moment, by which to tell what the user's command does to it. */
export class Snapshot {
  private readonly states = new Map<string, { readonly hash: string; readonly writtenAt: number | undefined }>();

  constructor(settings: Pick<Settings, "cwd" | "paths" | "project">) {
    const { files, rules, disk } = new Repository(settings);
    for (const file of files) {
      if (rules.isIgnored(file)) continue;
      const writtenAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
      this.states.set(file, { hash: sha256(disk.source(file)?.bytes ?? ""), writtenAt });
    }
  }

  /** Also those that were written with the bytes that they had. */
  writtenSince(earlier: Snapshot): string[] {
    return this.differing(earlier, "writtenAt");
  }

  changedSince(earlier: Snapshot): string[] {
    return this.differing(earlier, "hash");
  }

  private differing(earlier: Snapshot, field: "hash" | "writtenAt"): string[] {
    const files = new Set([...this.states.keys(), ...earlier.states.keys()]);
    return [...files].filter((file) => this.states.get(file)?.[field] !== earlier.states.get(file)?.[field]);
  }
}
