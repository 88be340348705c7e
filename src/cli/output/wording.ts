import type { Place, Site } from "../../model/migration.js";
import type { Notice } from "../../workspace/types.js";
import { printable, type Paint } from "./terminal.js";

export interface Style {
  readonly paint: Paint;
  readonly verbose: boolean;
}

/** `file:line:column`, which terminals and editors turn into a link. */
export function location(place: { readonly file: string; readonly line: number; readonly column?: number }): string {
  return `${printable(place.file)}:${place.line}${place.column === undefined ? "" : `:${place.column}`}`;
}

/** Such as `src/a.ts:7:3 parse (see src/b.ts:4)`. */
export function namedPlace(place: Place & Pick<Site, "name" | "because">, paint: Paint): string {
  const cause = place.because ? ` (see ${location(place.because)})` : "";
  return `${paint("cyan", location(place))} ${printable(place.name)}${cause}`;
}

export function noticeLines(notices: readonly Notice[], paint: Paint): string[] {
  return notices.map(
    ({ file, message }) => `${paint("yellow", "Note:")} ${printable(file ? `${file}: ${message}` : message)}`,
  );
}

/** Joins blocks of lines with a blank line between them, leaving out the empty ones. */
export function paragraphs(blocks: readonly (readonly string[])[]): string {
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `${block.join("\n")}\n`)
    .join("\n");
}
