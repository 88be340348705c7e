import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { Programs } from "../../src/oxlint/programs.js";
import plugin from "../../src/rules/index.js";
import { lint } from "./harness.js";
import { createProject, REPOSITORY } from "./project.js";

const IMPORTS = 'import { Err, Ok, Option, Result } from "./result.js";\n';

/** Every example in the rules' pages, as a file. */
const EXAMPLES = Object.fromEntries(
  Object.keys(plugin.rules).flatMap((name) => {
    const page = fs.readFileSync(path.join(REPOSITORY, `docs/rules/${name}.md`), "utf8");
    return [...page.matchAll(/```ts\r?\n([^]*?)```/g)].map(([, code], index) => [
      `${name}-${index}.ts`,
      IMPORTS + code,
    ]);
  }),
);

/** Syntax for which the two parsers' trees differ in shape or in positions. */
const AWKWARD = {
  "members.ts": `declare const Get: () => any;
    export default class Store<T> {
      saved = save(1);
      constructor(private readonly first: Saved) { first.unwrap(); }
      reload() { this.saved = save(2); }
      read() { if (this.saved.isErr()) return 0; this.reload(); return (this.saved).unwrap(); }
      @Get() async one<U>(): Promise<Saved> { if (flag) throw new Error(); return saveLater(1); }
    }
    export async function pairs([first]: [Saved, Saved], { maybe }: { maybe?: () => Saved }): Promise<Saved> {
      maybe?.();
      const { length, ...rest } = ids;
      const [page]: [string, Saved] = await Promise.all([download(""), saveLater(1)]);
      throw new Error(page);
    }`,
  "wide-characters.ts": '\uFEFF// é 日本語 😀\r\nconsume("😀");\r\nsave(1);\r\n',
  "view.tsx": "declare const Button: (props: { onClick: () => void }) => any;\n<Button onClick={() => save(1)} />;",
};

function oxlint(root: string, ...paths: string[]): string[] {
  const config = {
    plugins: [],
    categories: { correctness: "off" },
    jsPlugins: [path.join(REPOSITORY, "dist/oxlint/index.js")],
    rules: plugin.configs.strict.rules,
  };
  fs.writeFileSync(path.join(root, ".oxlintrc.json"), JSON.stringify(config));
  const command = [path.join(REPOSITORY, "node_modules/oxlint/bin/oxlint"), "--format=json", ...paths];
  const { stdout } = spawnSync(process.execPath, command, { cwd: root, encoding: "utf8" });
  const { diagnostics } = JSON.parse(stdout) as {
    diagnostics: { filename: string; message: string; labels: { span: { line: number } }[] }[];
  };
  return diagnostics.map(({ filename, labels, message }) => `${filename}:${labels[0]?.span.line} ${message}`).sort();
}

describe("under oxlint", () => {
  const files: Record<string, string> = { ...EXAMPLES, ...AWKWARD };
  const root = createProject(files);

  it("the rules report what they do under ESLint", () => {
    const expected = Object.entries(files).flatMap(([name, code]) =>
      lint(root, code, plugin.configs.strict, name).map(({ line, message }) => `${name}:${line} ${message}`),
    );
    for (const name of Object.keys(AWKWARD)) expect(expected.join()).toContain(name);
    expect(oxlint(root, "vendor", ...Object.keys(files))).toEqual(expected.sort());
  });

  const DROPS = 'import { load } from "@/load";\nload();';
  const layered = createProject({
    "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    "tsconfig.app.json": JSON.stringify({
      compilerOptions: { module: "preserve", paths: { "@/*": ["./src/*"] } },
      include: ["src"],
      exclude: ["**/*.test.ts"],
    }),
    "src/load.ts": 'import { Err } from "../result.js";\nexport const load = () => Err(1);',
    "src/main.ts": DROPS,
    "src/main.test.ts": DROPS,
    "src/script.js": DROPS,
  });

  it("a referenced tsconfig gives types, also to the files that it leaves out", () => {
    expect(oxlint(layered, "src").map((report) => report.split(" ")[0])).toEqual([
      "src/main.test.ts:2",
      "src/main.ts:2",
    ]);
  });

  const broken = createProject({ "tsconfig.json": '{ "extends": "./gone.json" }' });

  it("a broken tsconfig is named, once and with no stack", () => {
    expect(oxlint(broken, "case.ts")).toEqual([
      expect.stringMatching(/^case\.ts:1 [^\n]* tsconfig\.json: .*gone\.json[^\n]*$/),
    ]);
  });
});

describe("the programs", () => {
  const root = createProject({ "a.ts": "export const a = 1;", "b.ts": "export const b = 1;" });

  it("are made once for all files, and again only for unsaved text or after a change on disk", () => {
    const programs = new Programs();
    const open = (name: string, text = fs.readFileSync(path.join(root, name), "utf8")) =>
      programs.open(root, name, text);
    const { program, source } = open("a.ts");
    expect(open("b.ts").program).toBe(program);
    expect(open("b.ts", "export const b = 2;").source.text).toBe("export const b = 2;");

    fs.writeFileSync(path.join(root, "a.ts"), "export const a = 3;");
    expect(open("b.ts").program.getSourceFile(source.fileName)?.text).toBe("export const a = 3;");
    fs.writeFileSync(path.join(root, "c.ts"), "export const c = 1;");
    expect(open("c.ts").source.text).toBe("export const c = 1;");
  });
});
