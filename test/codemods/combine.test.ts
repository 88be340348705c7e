import { expect, test } from "vitest";
import { combine } from "../../src/codemods/driver/combine.js";
import type { Migration } from "../../src/model/migration.js";
import type { Workspace } from "../../src/model/workspace.js";
import { EMPTY_REPORT } from "../../src/run/report.js";

const file = "/a.ts";
const workspace = {
  files: new Map([[file, { project: {} }]]),
  compile: () => ({ getSourceFile: () => ({ text: "one();\ntwo();\nthree();\n" }) }),
} as unknown as Workspace;
const at = (line: number, column = 1) => ({ file, line, column, name: "f" });

function pass(text: string, edit: [number, number, string], found: Partial<Migration>) {
  const edits = [{ start: edit[0], end: edit[1], text: edit[2] }];
  const changes = [{ path: file, edits, text, core: undefined, dropsCore: false }];
  return { ...EMPTY_REPORT, changes, coreFiles: [], helperFiles: [], ...found };
}

test("what a later pass reports is placed in the text before both, and replaces what it outdates", () => {
  const first = pass("head;\nhead;\none();\ntwo();\nthree();\n", [0, 0, "head;\nhead;\n"], {
    endings: [
      { ...at(1), kind: "edge" },
      { ...at(2), kind: "inner" },
    ],
  });
  const second = pass("head;\nhead;\none();\n2();\nthree();\n", [19, 22, "2"], {
    endings: [{ ...at(5, 3), kind: "handled" }],
    trusted: [at(4, 2)],
  });
  const { endings, trusted } = combine(workspace, first, second);
  expect(endings).toEqual([
    { ...at(1), kind: "edge" },
    { ...at(3, 3), kind: "handled" },
  ]);
  expect(trusted).toEqual([at(2, 2)]);
});
