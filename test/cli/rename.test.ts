import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { renamePatiently } from "../../src/run/disk/rename.js";
import { folderWith, read } from "./support.js";

function renameAfter(...codes: string[]): string {
  const root = folderWith({ a: "text" });
  const rename = vi.spyOn(fs, "renameSync");
  onTestFinished(() => rename.mockRestore());
  for (const code of codes)
    rename.mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code });
    });
  renamePatiently(`${root}/a`, `${root}/b`);
  return read(root, "b");
}

test("a rename waits for a file that another program holds", () => {
  expect(renameAfter("EPERM", "EBUSY")).toBe("text");
});

test("any other failure is passed on at once", () => {
  expect(() => renameAfter("ENOSPC")).toThrow("ENOSPC");
});
