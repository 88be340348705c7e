import fs from "node:fs";
import { UserError } from "../../shared/user-error.js";
import { relative } from "../../workspace/paths.js";
import { errorMessage } from "../errors.js";
import { draftPath, readIfPresent, removeDraft, sameBytes, writeDraft } from "./files.js";
import { renamePatiently } from "./rename.js";

/** One file's two states; `null` stands for no file. */
export interface Replacement {
  readonly path: string;
  readonly before: Buffer | null;
  readonly after: Buffer | null;
}

/** Some files were replaced and could not be put back. The pending record is the way out. */
export class HalfWrittenError extends UserError {}

/**
 * Replaces every file or none. All that takes disk space happens before the first file is touched, and each file then
 * changes in one rename, so at any moment it holds either its old bytes or its new ones.
 */
export function replaceAll(root: string, replacements: readonly Replacement[], finish: () => void): void {
  const done: Replacement[] = [];
  try {
    for (const { path, after } of replacements) if (after) writeDraft(path, after);
    for (const { path, before } of replacements) refuseIfEdited(root, path, before);
    for (const replacement of replacements) {
      // Asked again, to leave an editor the least time in which to save.
      refuseIfEdited(root, replacement.path, replacement.before);
      putInPlace(replacement);
      done.push(replacement);
    }
    finish();
  } catch (error) {
    try {
      for (const { path } of replacements) removeDraft(path);
      for (const replacement of done.reverse()) revert(root, replacement);
    } catch (revertError) {
      throw new HalfWrittenError(
        `${errorMessage(error)}\nPutting the files back failed too: ${errorMessage(revertError)}\n` +
          "Once that is mended, run `result-migrate undo` to restore them.",
      );
    }
    throw error;
  }
}

function refuseIfEdited(root: string, file: string, expected: Buffer | null): void {
  if (sameBytes(readIfPresent(file), expected)) return;
  throw new UserError(`${relative(root, file)} was edited while result-migrate was running. Run it again.`);
}

function putInPlace({ path, after }: Replacement): void {
  if (after) renamePatiently(draftPath(path), path);
  else fs.rmSync(path);
}

function revert(root: string, { path, before, after }: Replacement): void {
  if (before) writeDraft(path, before);
  refuseIfEdited(root, path, after);
  putInPlace({ path, before: after, after: before });
}
