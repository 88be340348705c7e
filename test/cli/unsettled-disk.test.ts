import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { migrate } from "../../src/index.js";
import { folderWith, PORT, read, SAMPLE, write } from "./support.js";

const CALLER = 'import { parsePort } from "./port.js";\nconsole.log(`${parsePort("1")}`);\n';

afterEach(() => vi.restoreAllMocks());

test.each([
  ["src/late.ts", "appeared"],
  ["scripts/new/seed.mjs", "appeared"],
  ["src/Late.vue", "appeared"],
  ["src/Old.vue", "was edited"],
  ["src/idle.ts", "was edited"],
])("the run stops if %s %s before it writes", async (name, change) => {
  const cwd = folderWith({ ...SAMPLE, "src/Old.vue": "<template />", "src/idle.ts": "export {};\n" });
  const onProgress = (stage: string) => stage === "write" && write(cwd, { [name]: CALLER });
  await expect(migrate({ cwd, onProgress })).rejects.toThrow(`${name} ${change} while`);
  expect(read(cwd, "src/port.ts")).toBe(PORT);
});

test("files that call nothing may come and go", async () => {
  const cwd = folderWith({ ...SAMPLE, ".gitignore": "cache\n" });
  const onProgress = (stage: string) => stage === "write" && write(cwd, { "NOTES.md": "# Notes", "cache/a.js": "" });
  expect((await migrate({ cwd, onProgress })).changedFiles).toContain("src/port.ts");
});

/** Permissions would not stop root, nor anyone on Windows. */
function deny(denied: string) {
  for (const name of ["readFileSync", "readdirSync"] as const) {
    const real = fs[name] as (...args: unknown[]) => never;
    vi.spyOn(fs, name).mockImplementation((...args: unknown[]) => {
      if (path.resolve(String(args[0])) === denied) throw Object.assign(new Error("denied"), { code: "EACCES" });
      return real(...args);
    });
  }
}

test.each(["src/main.ts", "scripts/seed.mjs", "scripts"])("an unreadable %s stops the run", async (name) => {
  const cwd = folderWith({ ...SAMPLE, "scripts/seed.mjs": "" });
  deny(path.resolve(cwd, name));
  await expect(migrate({ cwd, paths: ["src/port.ts"] })).rejects.toThrow(`${name}: cannot be read (EACCES)`);
});

test("an unreadable folder that git ignores does not", async () => {
  const cwd = folderWith({ ...SAMPLE, ".gitignore": "volume/\n", "volume/data": "" });
  deny(path.resolve(cwd, "volume"));
  expect((await migrate({ cwd, dryRun: true })).changedFiles).toContain("src/port.ts");
});
