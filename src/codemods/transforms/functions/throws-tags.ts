// Turns the `@throws` tags of errors that are now returned into a `@returns` tag.
//
// ```ts before
// /** @throws {RangeError} if n is odd. */
// function half(n: number): number {
//   if (n % 2) throw new RangeError("odd");
//   return n / 2;
// }
// ```
// ```ts after
// /** @returns `Err(RangeError)` if n is odd. */
// function half(n: number): Result<number, RangeError> {
//   if (n % 2) return Err(new RangeError("odd"));
//   return Ok(n / 2);
// }
// ```
import { commentsAt } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import type { Job } from "../job.js";
import type { ThrownErrors } from "./thrown-errors.js";

/** A tag and its text, which runs up to the next tag or the end of the comment. */
const TAG = /(?<=[\s*])@(\w+)([^]*?)(?=[\s*]*(?:(?<=\s)@\w|\*\/$|$))/g;
const NAMED_CLASS = /^\s*(?:\{+(?:@link\w*\s)?([^}]*)\}+|`?([A-Z][\w.]*(?:Error|Exception)|Error)\b`?)/;
const LEAD_IN = /^[ \t]*[-:]?[ \t]*(?:(?:will |it )?throws?\b(?: an? (?:error|exception)\b)?)?[ \t]*/i;

/** Returns the signatures that keep a `@throws` tag which may now be wrong. */
export function rewriteThrowsTags(job: Job, thrownErrors: ThrownErrors): ts.SignatureDeclaration[] {
  const { text } = job.writer.source;
  const stale = new Set<ts.SignatureDeclaration>();
  for (const [signature, group] of job.file.signatures) {
    if (!job.file.whole.shapes.get(group)?.result) continue;
    for (const comment of docsOf(signature)) {
      const old = text.slice(comment.pos, comment.end);
      const { reworded, isStale } = rewordedDoc(old, group, thrownErrors);
      if (reworded !== old) job.writer.comments.replace(comment, reworded);
      if (isStale) stale.add(signature);
    }
  }
  return [...stale];
}

function docsOf(signature: ts.SignatureDeclaration): ts.CommentRange[] {
  const { text } = signature.getSourceFile();
  const documented = ts.findAncestor(
    signature,
    (up) => ts.isStatement(up) || ts.isClassElement(up) || ts.isTypeElement(up) || ts.isObjectLiteralElement(up),
  );
  // The doc comment above `const a = …, b = …` describes only `a`.
  const isLater =
    documented &&
    ts.isVariableStatement(documented) &&
    (documented.declarationList.declarations[0]?.end ?? 0) < signature.end;
  const comments = documented && !isLater ? commentsAt(text, documented.pos) : [];
  return comments.filter(({ pos, end }) => /@(throws|exception)\b/.test(text.slice(pos, end)));
}

function rewordedDoc(
  doc: string,
  group: SignatureGroup,
  thrownErrors: ThrownErrors,
): { reworded: string; isStale: boolean } {
  const tags = [...doc.matchAll(TAG)];
  const described = tags
    .filter(([, name]) => name === "throws" || name === "exception")
    .map((tag) => ({ tag, ...partsOf(tag[2] ?? "") }));
  const judged = described.map((one) => {
    const alike = described.filter(({ classes }) => classes.join() === one.classes.join());
    const fate = thrownErrors.fateOf(group, one.classes, alike.length);
    return { ...one, fate: fate === "returned" && /\bthrow/i.test(one.words) ? "unclear" : fate };
  });
  const returned = judged.filter(({ fate }) => fate === "returned");
  const [first] = returned;
  const isStale = judged.some(({ fate }) => fate === "unclear");
  if (!first) return { reworded: doc, isStale };

  // A comment has one `@returns`, so every error is described there.
  const host = tags.find(([, name]) => name === "returns" || name === "return") ?? first.tag;
  const separator = /\r?\n[ \t]*\*?[ \t]*$/.exec(doc.slice(0, host.index))?.[0] ?? " ";
  const sentences = returned.map(({ tag, classes, words }) => {
    const error = classes.length > 0 ? `\`Err(${classes.join(" | ")})\`` : "an `Err`";
    return `${tag === host ? "@returns" : "Returns"} ${error}${/^\w|^[`{"'(]/.test(words) ? " " : ""}${words}`;
  });
  const reworded = tags.reduceRight((text, tag) => {
    const [head, tail] = [text.slice(0, tag.index), text.slice(tag.index + tag[0].length)];
    if (tag === host) return head + [...(host === first.tag ? [] : [tag[0]]), ...sentences].join(separator) + tail;
    return returned.some((one) => one.tag === tag) ? withoutGap(head, tail) : text;
  }, doc);
  return { reworded, isStale };
}

/** Joins the text before and after a removed tag, without leaving an empty line. */
function withoutGap(head: string, tail: string): string {
  const isOpening = /^\/\*+\s*$/.test(head);
  return isOpening
    ? head + tail.replace(/^[\s*]*(?=@)/, "")
    : head.replace(/(\r?\n[ \t]*\*?[ \t]*)+$|[ \t]+$/, "") + tail;
}

function partsOf(text: string): { classes: string[]; words: string } {
  const [matched = "", braced, bare] = NAMED_CLASS.exec(text) ?? [];
  const classes = (braced ?? bare)?.split("|").map((name) => name.trim()) ?? [];
  return { classes, words: text.slice(matched.length).replace(LEAD_IN, "") };
}
