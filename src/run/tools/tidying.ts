import type { Tidy } from "./formatter.js";

/** Applies only what a file's old text already satisfied, so that the lines which the migration left alone stay. */
export class Tidying {
  /** Either text can spare a look at the other. The files of a project are alike, so the last one tells which. */
  private expectsUntidy = false;

  async applyFirstThatHeld(tidiers: readonly Tidy[], old: string | undefined, migrated: string): Promise<string> {
    for (const tidy of tidiers) {
      const startsWithOld = this.expectsUntidy;
      if (startsWithOld && !(await this.held(tidy, old))) continue;
      const once = await tidy(migrated);
      if (once === migrated) break;
      if (!startsWithOld && !(await this.held(tidy, old))) continue;
      // A formatter keeps an object open once it has broken it, which can change its mind about the code around.
      return openBraces(once) > openBraces(migrated) ? tidy(once) : once;
    }
    return migrated;
  }

  private async held(tidy: Tidy, old: string | undefined): Promise<boolean> {
    if (old === undefined) return true;
    const isTidy = (await tidy(old)) === old;
    this.expectsUntidy = !isTidy;
    return isTidy;
  }
}

function openBraces(text: string): number {
  return text.match(/\{$/gm)?.length ?? 0;
}
