import { formatPatch, structuredPatch } from "diff";
import type { Write } from "../../run/disk/transaction.js";
import { findRepository, optionalGitFields } from "../../run/git/repository.js";
import { isWithin, nearest, relative } from "../../workspace/paths.js";
import type { Paint, Style } from "./terminal.js";

const CONTEXT_LINES = 3;
const STYLES: readonly (readonly [RegExp, Style])[] = [
  [/^(diff |new file |--- |\+\+\+ )/, "bold"],
  [/^@@/, "cyan"],
  [/^\+/, "green"],
  [/^-/, "red"],
];

/** The folder that the patch's paths start from: git reads them from the top of a repository, and refuses `..`. */
export function patchRoot(cwd: string, writes: readonly Write[]): string {
  const common = nearest(cwd, (folder) => writes.every(({ path }) => isWithin(folder, path))) ?? cwd;
  return findRepository(common)?.root ?? common;
}

/** A patch for `git apply`. It is made of bytes, so whatever the encoding and the line ends, they come through. */
export function createPatch(root: string, writes: readonly Write[], paint: Paint): Buffer {
  const names = writes.map(({ path }) => relative(root, path));
  const encodings = workingTreeEncodings(root, names);
  const patches = writes.map(({ path, before, after }) => {
    const name = relative(root, path);
    const [oldText, newText] = [before ?? Buffer.alloc(0), after].map((bytes) => asGitSees(bytes, encodings.get(name)));
    const oldName = before ? `a/${name}` : "/dev/null";
    const patch = structuredPatch(oldName, `b/${name}`, oldText ?? "", newText ?? "", "", "", {
      context: CONTEXT_LINES,
    });
    return formatPatch({ ...patch, isGit: true, isCreate: !before });
  });
  const lines = patches.join("").split("\n");
  return Buffer.from(lines.map((line) => painted(line, paint)).join("\n"), "latin1");
}

function painted(line: string, paint: Paint): string {
  const style = STYLES.find(([pattern]) => pattern.test(line))?.[1];
  return style ? paint(style, line) : line;
}

/** The files that .gitattributes has git convert to UTF-8 before it applies a patch. */
function workingTreeEncodings(root: string, names: readonly string[]): Map<string, string> {
  const repository = findRepository(root);
  const args = ["check-attr", "-z", "--stdin", "working-tree-encoding"];
  const fields = repository ? optionalGitFields(repository, args, names.map((name) => `${name}\0`).join("")) : [];
  const encodings = new Map<string, string>();
  for (let at = 0; at < fields.length; at += 3) {
    const [name = "", , value = ""] = fields.slice(at, at + 3);
    if (!/^(unspecified|unset|set|utf-?8)$/i.test(value)) encodings.set(name, value);
  }
  return encodings;
}

/** One character to a byte. */
function asGitSees(bytes: Buffer, encoding: string | undefined): string {
  if (encoding === undefined) return bytes.toString("latin1");
  const label = bytes.toString("hex", 0, 2) === "feff" ? "utf-16be" : encoding.replace(/-BOM$/i, "");
  try {
    return Buffer.from(new TextDecoder(label).decode(bytes)).toString("latin1");
  } catch {
    // Node knows fewer encodings than git. The bytes still serve for review.
    return bytes.toString("latin1");
  }
}
