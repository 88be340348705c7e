import { expect, test } from "vitest";
import { ts } from "../../src/compiler/index.js";
import { TestProject } from "./project.js";

const CALLEES = `function size(n: number): number { if (n < 0) throw new RangeError("negative"); return n; }
function check(n: number): void { if (n < 0) throw new RangeError("negative"); }
function find(n: number): { id: number } | null { return n ? { id: n } : null; }
`;

const BODIES = [
  "(n: number): number {\n  if (n) throw (new Error());\n  return (size(n)) + 1;\n}",
  "(n: number): void {\n  (size(n));\n  if (n) size(n);\n  else if (size(n)) return;\n  check(n);\n}",
  "(n: number) {\n  const a = size(n);\n  return n ? { a, b: Date.now(), c: size(a) } : size(n) * 2;\n}",
  "(n: number | undefined): number[] {\n  const a = n ?? size(1);\n  return [a].map((one) => size(size(one)) + 1);\n}",
  "(n: number): | (string) | null {\n  return n ? String(n) : null;\n}",
  "(n: number): number {\n  const found = find(n);\n  if (!found) return find(1)?.id ?? 0;\n  return found.id;\n}",
  "(text: string): number {\n  let n: number;\n  try {\n    n = JSON.parse(text);\n  } catch (error) {\n    throw new Error(text, { cause: error });\n  }\n  return n;\n}",
  "(n: number): boolean {\n  try {\n    BigInt(n);\n    return true;\n  } catch {\n    return false;\n  } finally {\n    n++;\n  }\n}",
  "(n: number): number {\n  try {\n    const a: number = size(n);\n    return a;\n  } catch (error) {\n    return 0;\n  }\n}",
  "(text: string): number {\n  let n = 0;\n  try {\n    text.normalize(text);\n    n = JSON.parse(text);\n  } catch (error) {\n    n = Number(error);\n  }\n  return n;\n}",
];

const parse = (text: string) => ts.createSourceFile("main.ts", text, ts.ScriptTarget.Latest, true);
const tokensOf = (node: ts.Node): ts.Node[] => (ts.isToken(node) ? [node] : node.getChildren().flatMap(tokensOf));

/** A copy of the function for each gap between two tokens, and each kind of comment that may stand there. */
function withCommentInEachGap(body: string): string[] {
  const text = `function NAME${body}`;
  const tokens = tokensOf(parse(text));
  return tokens.slice(2, -1).flatMap((token, index) => {
    const forbidsBreak =
      /^(return|throw)$/.test(tokens[index + 1]?.getText() ?? "") || /^(=>|\+\+|\[)$/.test(token.getText());
    const comments = forbidsBreak ? [" /* NAME. */"] : [" /* NAME. */", " // NAME.\n"];
    return comments.map((comment) => text.slice(0, token.pos) + comment + text.slice(token.pos));
  });
}

test("a comment in any gap between two tokens is kept once, and withdraws nothing", () => {
  const programs = BODIES.map((body) =>
    withCommentInEachGap(body).map((text, index) => text.replaceAll("NAME", `copy${index}`)),
  );
  const project = new TestProject(
    Object.fromEntries(
      programs.map((copies, index) => [`src/${index}.ts`, `${CALLEES}${copies.join("\n")}\nexport {};\n`]),
    ),
  );
  const { faults, changes } = project.migrate();
  project.remove();
  expect(faults).toEqual([]);
  expect(changes).toHaveLength(BODIES.length);
  for (const [index, copies] of programs.entries()) {
    const { text = "" } = changes.find(({ path }) => path.endsWith(`/${index}.ts`)) ?? {};
    expect(text.match(/copy\d+\./g)).toEqual(copies.map((_, copy) => `copy${copy}.`));
  }
}, 600_000);
