/**
 * Catches by class a failure that has to stay an exception where it is thrown, as in a constructor.
 *
 * ```ts before
 * class NoRoom extends Error {}
 * class Shelf {
 *   constructor(size: number) {
 *     if (size > 99) throw new NoRoom();
 *   }
 * }
 * function shelfOf(size: number): Shelf {
 *   if (size < 0) throw new RangeError("negative");
 *   return new Shelf(size);
 * }
 * ```
 * ```ts after
 * class NoRoom extends Error {}
 * class Shelf {
 *   constructor(size: number) {
 *     if (size > 99) throw new NoRoom();
 *   }
 * }
 * function shelfOf(size: number): Result<Shelf, NoRoom | RangeError> {
 *   if (size < 0) return Err(new RangeError("negative"));
 *   return Result.catching([NoRoom], () => new Shelf(size));
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf, shift } from "../../emit/style.js";
import type { Catching } from "../../plan/catching.js";
import type { Job } from "../job.js";

export function catchByClass({ writer }: Job, { attempt, isAsync, classes, narrowed }: Catching): void {
  const { composer, imports, spell, statements, style } = writer;
  for (const { name, from } of classes) if (from) imports.addClass(name, from);
  const base = indentOf(attempt);
  const [subject] = narrowed;
  composer.replace(attempt, LAYER.source, (text) => {
    const callee = spell.callee(isAsync ? spell.target.catchingAsync : spell.target.catching);
    const head = `${callee}([${classes.map(({ name }) => name).join(", ")}], () =>`;
    if (subject || ts.isBinaryExpression(attempt)) {
      const lines = subject ? [text(), `return ${subject.text}`] : [text()];
      return `${head} ${statements.block(
        lines.map((line) => statements.line(line)),
        base,
      )})`;
    }
    if (!text().includes("\n")) return `${head} ${text()})`;
    const inner = base + style.indent;
    return `${head}${style.eol}${inner}${shift(text(), base, inner)}${style.trailingComma}${style.eol}${base})`;
  });
  // Later uses of a validated variable read the Result's value, which is narrowed. Hoisting has put `result.value` in
  // the attempt's place.
  for (const use of narrowed) {
    const key = ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ` : "";
    composer.replace(use, LAYER.source, () => key + composer.text(attempt));
  }
}
