import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/user-error.js";
import { errorCode } from "../errors.js";

export function sha256(content: Buffer | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** A file's bytes, or `null` if there is none. Refuses a link or a folder, which a rename would destroy. */
export function readIfPresent(file: string): Buffer | null {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats) return null;
  if (!stats.isFile()) throw new UserError(`${file} is not a regular file.`);
  return fs.readFileSync(file);
}

export function sameBytes(one: Buffer | null, other: Buffer | null): boolean {
  return one && other ? one.equals(other) : one === other;
}

/** Beside `file`, so that a rename can replace it, and derived from its name, so that `undo` can clear it away. */
export function draftPath(file: string): string {
  return path.join(path.dirname(file), `.result-migrate-${sha256(path.basename(file)).slice(0, 16)}.tmp`);
}

/** Puts `bytes` on the disk at `file`'s draft path, with the permissions and owner that `file` has. */
export function writeDraft(file: string, bytes: Buffer, newFileMode?: number): void {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  // A rename would get round the write protection.
  if (existing) fs.accessSync(file, fs.constants.W_OK);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  removeDraft(file);
  const descriptor = fs.openSync(draftPath(file), "wx", existing ? existing.mode & 0o777 : newFileMode);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (existing) {
      whereAllowed(() => fs.fchownSync(descriptor, existing.uid, existing.gid));
      whereAllowed(() => fs.fchmodSync(descriptor, existing.mode & 0o7777));
    }
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function removeDraft(file: string): void {
  if (fs.existsSync(draftPath(file))) fs.rmSync(draftPath(file));
}

/** Makes a rename in `folder` survive a power cut. */
export function flushFolder(folder: string): void {
  whereAllowed(() => {
    const descriptor = fs.openSync(folder, "r");
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** Windows, network shares and users other than root each lack some of these operations. */
function whereAllowed(operation: () => void): void {
  try {
    operation();
  } catch (error) {
    if (!["EPERM", "EINVAL", "EISDIR", "ENOTSUP", "ENOSYS"].includes(errorCode(error) ?? "")) throw error;
  }
}
