// Catches by class a failure that has to stay an exception.
//
//   await db.transaction(work);
//
//   const saved = await Result.catchingAsync([NoStock], () => db.transaction(work));
//   if (saved.isErr()) return saved;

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
  // By then the call's own place reads the value of its Result.
  for (const use of narrowed) {
    const key = ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ` : "";
    composer.replace(use, LAYER.source, () => key + composer.text(attempt));
  }
}
