import type { Disk } from "../disk/disk.js";
import { folderOf, isWithin, relative, resolve } from "../paths.js";

/** The compiler takes a linked file for one of its own, whose relative imports start from where the link is. */
export class Links {
  constructor(
    private readonly disk: Disk,
    /** The links to files and folders that lie in the project. */
    private readonly paths: readonly string[],
  ) {}

  /** Where else a file appears. */
  placesOf(file: string): string[] {
    return this.paths.flatMap((link) => {
      const real = this.disk.realPath(link);
      // A link to a folder around itself shows nothing new.
      return isWithin(real, file) && !isWithin(real, link) ? resolve(link, relative(real, file)) : [];
    });
  }

  /** Whether the relative path from `file` to `target` leads there from each of those places too. */
  leadsEverywhereTo(file: string, target: string): boolean {
    const path = relative(folderOf(file), target);
    return this.placesOf(file).every((place) => this.disk.realPath(resolve(folderOf(place), path)) === target);
  }
}
