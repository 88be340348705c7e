import { expect, test } from "vitest";
import { blockersOf } from "../../src/codemods/driver/steps/blockers.js";
import { migrate, type Site } from "../../src/index.js";
import { cli, type Files, folderWith, PORT, SAMPLE, snapshot } from "./support.js";

const caller = (name: string, callee: string, from: string) => `import { ${callee} } from "./${from}.js";

export function ${name}(text: string): number {
  const below = ${callee}(text);
  return below + 1;
}
`;
const PICK = 'export function pick(id: number): string | null {\n  return id > 0 ? "one" : null;\n}\n';
const RARE = `export function rare(text: string): unknown {
  if (text === "") throw new RangeError("no text");
  try {
    return JSON.parse(text);
  } catch {
    return 0;
  }
}
`;
const lazyCaller = (name: string) => `export const ${name} = (text: string) => () => rare(text);\n`;

test("the steps have the sizes that they promise, and add up to one whole run", async () => {
  const files: Files = {
    ...SAMPLE,
    "src/port.ts": `${PORT}\n${PICK}`,
    "src/a.ts": caller("a", "parsePort", "port"),
    "src/b.ts": caller("b", "a", "a"),
    "src/c.ts": caller("c", "b", "b"),
    "src/d.ts": caller("d", "c", "c"),
    // Its `try` pays, and its throw does not, since every caller would bridge.
    "src/rare.ts": RARE,
    "src/users.ts": `import { rare } from "./rare.js";\n${["e", "f", "g"].map(lazyCaller).join("")}`,
    "src/label.ts":
      'import { pick } from "./port.js";\n\nexport const label = (id: number): string => pick(id) ?? "";\n',
  };
  const [cwd, whole] = [folderWith(files), folderWith(files)];
  const before = snapshot(cwd);
  const { steps = [] } = await migrate({ cwd, paths: ["src"], plan: true, maxFiles: 4 });
  expect(snapshot(cwd)).toEqual(before);
  expect(steps.length).toBeGreaterThan(1);
  for (const { args, files: size, sites } of steps) {
    const report = await migrate({ cwd, paths: args });
    expect(size).toBeLessThanOrEqual(4);
    expect([report.changedFiles.length, report.sites.filter(({ reason }) => !reason).length]).toEqual([size, sites]);
  }
  await migrate({ cwd: whole });
  expect(snapshot(cwd)).toEqual(snapshot(whole));
});

test("steps spell what a whole run spells, where one of a function's two changes does not pay", async () => {
  const files: Files = {
    ...SAMPLE,
    "src/find.ts": `export async function find(text: string): Promise<{ id: number } | null> {
  if (text === "") throw new RangeError("no text");
  return text === "none" ? null : (JSON.parse(text) as { id: number });
}
`,
    "src/load.ts": `import { find } from "./find.js";

export async function load(text: string): Promise<number> {
  const found = await find(text);
  return found ? found.id : 0;
}
`,
    "src/relay.ts":
      'import { load } from "./load.js";\n\nexport async function relay(): Promise<number> {\n  return load("1");\n}\n',
    "src/size.ts": `export function size(text: string): number | null {
  if (text === "") throw new RangeError("no text");
  return text === "none" ? null : text.length;
}
`,
    "src/sizes.ts": `import { size } from "./size.js";

export function sizes(text: string): number[] {
  return [size(text) ?? 0, size(text.trim()) ?? 0];
}

export const measures = new Set([sizes]);
export const sample = sizes("a");
export const other = sizes("b");
`,
  };
  const [cwd, whole] = [folderWith(files), folderWith(files)];
  const { steps = [] } = await migrate({ cwd, paths: ["src"], plan: true, maxFiles: 2 });
  expect(steps.flatMap(({ args }) => args)).toContain("src/size.ts:size-option");
  for (const { args } of steps) await migrate({ cwd, paths: args });
  await migrate({ cwd: whole });
  expect(snapshot(cwd)).toEqual(snapshot(whole));
});

test("the plan shows commands with the same flags, a step that cannot be cut, and the blockers", () => {
  const box = `export class Box {
  constructor(size: number) {
    if (size < 0) throw new RangeError("too small");
  }
}
export function pack(size: number): Box {
  if (size > 9) throw new RangeError("too large");
  return new Box(size);
}
`;
  const root = folderWith({ ...SAMPLE, "src/box.ts": box });
  const { stdout } = cli(root, "src", "--plan", "--max-files", "2", "--only", "throw");
  expect(stdout).toMatch(/1\. █+ {2}3 files, 1 site\n +npx result-migrate src\/port\.ts --only throw\n/);
  expect(stdout).toContain("Step 1 has 3 files, more than the limit of 2");
  expect(stdout).toMatch(/src\/box\.ts:3 keeps 2 sites: .*\(constructor\)\n +Move the check/);
});

test("a handler and the throws that stay with it are one blocker", () => {
  const kept = (line: number, kind: Site["kind"], reason: Site["reason"]): Site =>
    ({ file: "a.ts", line, column: 1, name: "load", kind, status: "kept", reason }) as Site;
  const sites = [kept(2, "throw", "caught-locally"), kept(3, "catch", "rethrow"), kept(5, "throw", "rethrow")];
  expect(blockersOf([...sites, kept(9, "throw", "defect")])).toEqual([
    { file: "a.ts", line: 3, reason: "rethrow", sites: 3 },
  ]);
});

test.each([
  [["--max-files", "3"], "only with --plan"],
  [["--plan", "--max-files", "few"], "whole number"],
  [["--plan", "--check"], "cannot be used with"],
  [["--plan", "src/port.ts:2"], "files and folders"],
])("%j is refused", (args, message) => {
  expect(cli(folderWith(SAMPLE), ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("each step is a slice from a controller down, and what stays in one file comes last", async () => {
  const feature = (name: string, below: string, from: string): Files => ({
    [`src/${name}-service.ts`]: caller(`${name}Service`, below, from),
    [`src/${name}-controller.ts`]: caller(`${name}Controller`, `${name}Service`, `${name}-service`),
  });
  const files: Files = {
    ...SAMPLE,
    "src/main.ts": "export {};\n",
    ...feature("blog", "parsePort", "port"),
    ...feature("user", "parsePort", "port"),
    "src/alone.ts": PORT,
    "src/pick.ts": PICK,
  };
  const [cwd, whole] = [folderWith(files), folderWith(files)];
  const { steps = [] } = await migrate({ cwd, paths: ["src"], plan: true });
  expect(steps.map(({ args }) => args.join(" ").replace(/src\/|\.ts/g, ""))).toEqual([
    "blog-controller blog-service port",
    "user-controller user-service",
    "src",
  ]);
  for (const step of steps) expect((await migrate({ cwd, paths: step.args })).changedFiles).toHaveLength(step.files);
  await migrate({ cwd: whole });
  expect(snapshot(cwd)).toEqual(snapshot(whole));
});

test("a step that catches by class names the code whose throw stays", async () => {
  const files: Files = {
    ...SAMPLE,
    "src/email.ts": `export class BadEmail extends Error {}
export class Email {
  constructor(readonly text: string) {
    if (text === "") throw new BadEmail();
  }
}
`,
    "src/invite.ts": `import { Email } from "./email.js";

export function invite(text: string): number {
  if (text === "me") throw new RangeError("yourself");
  const email = new Email(text);
  return email.text.length;
}
`,
    "src/route.ts": caller("route", "invite", "invite"),
  };
  const [cwd, whole] = [folderWith(files), folderWith(files)];
  const { steps = [] } = await migrate({ cwd, paths: ["src"], plan: true });
  expect(steps[0]?.args).toEqual(["src/email.ts:Email.constructor-body", "src/invite.ts", "src/route.ts"]);
  for (const { args } of steps) await migrate({ cwd, paths: args });
  await migrate({ cwd: whole });
  expect(snapshot(whole)["src/invite.ts"]).toContain("Result.catching");
  expect(snapshot(cwd)).toEqual(snapshot(whole));
});
