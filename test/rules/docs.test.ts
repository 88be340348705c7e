import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import plugin, { type RuleName } from "../../src/rules/index.js";
import { lint, only, typeErrors } from "./harness.js";
import { createProject, REPOSITORY } from "./project.js";

const root = createProject();
const IMPORTS = 'import { Err, Ok, Option, Result } from "./result.js"; ';
const read = (file: string) => fs.readFileSync(path.join(REPOSITORY, "docs", file), "utf8").replaceAll("\r\n", "\n");

describe.each(Object.keys(plugin.rules) as RuleName[])("the page of %s", (name) => {
  const page = read(`rules/${name}.md`);

  it("gives the rule's description, and is linked from the overview", () => {
    expect(page).toContain(`# ${name}\n\n${plugin.rules[name].meta?.docs?.description}.`);
    expect(read("eslint-plugin.md")).toContain(`(rules/${name}.md)`);
  });

  it.each(["Reported", "Allowed"])("has a true example under %s", (heading) => {
    const example = new RegExp(`## ${heading}\n\n\`\`\`ts\n([^]*?)\`\`\``).exec(page)?.[1] ?? expect.fail("no example");
    const marked = example.split("\n").flatMap((line, index) => (line.includes("// reported") ? index + 1 : []));
    expect(marked.length > 0).toBe(heading === "Reported");
    expect(typeErrors(root, IMPORTS + example)).toEqual([]);
    expect(lint(root, IMPORTS + example, only(name)).map(({ line }) => line)).toEqual(marked);
  });
});
