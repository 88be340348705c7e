import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { TestProject } from "./project.js";

const vitest = path.resolve(import.meta.dirname, "../../node_modules/vitest");

const failing = (name: string) =>
  `export function ${name}(id: number): string {\n  if (id < 0) throw new RangeError("negative");\n  return "real";\n}\n`;

const FILES = {
  "src/store.ts": `${failing("load")}
export async function save(id: number): Promise<void> {
  if (id < 0) throw new RangeError("negative");
}

export function find(id: number): string | undefined {
  return id > 0 ? "real" : undefined;
}
`,
  "src/cache.ts": `export class Cache {
  async fetch(id: number): Promise<string> {
    if (id < 0) throw new RangeError("negative");
    return "real";
  }
}
`,
  "src/page.ts": `import type { Cache } from "./cache.js";
import { find, load, save } from "./store.js";

export async function render(id: number): Promise<string> {
  await save(id);
  return \`\${load(id)} \${find(id) ?? "none"}\`;
}

export function loadOrBlank(): string {
  try {
    return load(1);
  } catch {
    return "";
  }
}

export async function cached(cache: Cache): Promise<string> {
  return \`<\${await cache.fetch(1)}>\`;
}
`,
  "src/page.test.ts": `import { expect, it, vi } from "vitest";
import { Cache } from "./cache.js";
import { cached, loadOrBlank, render } from "./page.js";
import { find, load, save } from "./store.js";

vi.mock("./store.js", () => ({ load: vi.fn(() => "fake"), save: vi.fn(), find: vi.fn() }));

it("answers through the factory and through vi.mocked", async () => {
  expect(await render(1)).toBe("fake none");
  const finder = vi.mocked(find);
  finder.mockReturnValueOnce("found").mockReturnValueOnce(undefined);
  expect([await render(1), await render(1)]).toEqual(["fake found", "fake none"]);
  vi.mocked(save).mockRejectedValueOnce(new Error("full"));
  await expect(render(1)).rejects.toThrow("full");
  expect(save).toHaveBeenCalledTimes(4);
});

it("still catches what a mock throws", () => {
  vi.mocked(load).mockImplementationOnce(() => {
    throw new Error("gone");
  });
  expect(loadOrBlank()).toBe("");
});

it("answers through a spy on a method", async () => {
  const cache = new Cache();
  const spy = vi.spyOn(cache, "fetch").mockResolvedValueOnce("one");
  spy.mockImplementationOnce(() => Promise.resolve("two"));
  expect([await cached(cache), await cached(cache), await cached(cache)]).toEqual(["<one>", "<two>", "<real>"]);
});
`,
  "src/kept.ts": failing("inspected") + failing("reset"),
  "src/inspected.test.ts": `import { expect, it, vi } from "vitest";
import * as kept from "./kept.js";

it("looks at what a spy returned", () => {
  const spy = vi.spyOn(kept, "inspected");
  kept.inspected(1);
  expect(spy).toHaveReturnedWith("real");
});
`,
  "src/reset.test.ts": `import { expect, it, vi } from "vitest";
import * as kept from "./kept.js";

it("resets its mocks", () => {
  vi.spyOn(kept, "reset").mockReturnValue("fake");
  expect(kept.reset(1)).toBe("fake");
  vi.resetAllMocks();
});
`,
};

test("a function changes together with the mocks that can be rewritten, and its tests still pass", () => {
  const project = new TestProject(FILES);
  fs.symlinkSync(vitest, path.join(project.root, "node_modules/vitest"), "junction");
  const { sites, faults } = project.migrate();
  const run = spawnSync(process.execPath, [path.join(vitest, "vitest.mjs"), "run"], {
    cwd: project.root,
    encoding: "utf8",
  });

  expect(faults).toEqual([]);
  expect(run.status, run.stdout + run.stderr).toBe(0);
  expect(Object.fromEntries(sites.map(({ name, reason }) => [name, reason ?? "migrated"]))).toEqual({
    fetch: "migrated",
    find: "migrated",
    load: "migrated",
    loadOrBlank: "net",
    save: "migrated",
    inspected: "mocked",
    reset: "mocked",
  });
  project.remove();
});
