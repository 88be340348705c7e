// The recommended rules' cost beside no-floating-promises plus no-misused-promises, on the same files. Needs a build.
// Then the whole of a run of ESLint beside one of oxlint, each with those rules.
// Usage: node bench/lint.js [tsconfig.json ...]. Without one it measures a generated project full of Results.
import { Linter } from "eslint";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import tseslint from "typescript-eslint";
import results from "../dist/rules/index.js";
import { vendoredSource } from "../dist/libraries/vendoring.js";

const ROUNDS = 5;
const GENERATED_FILES = 150;

const CONTENDERS = {
  "no rules": {},
  "promise rules": {
    plugins: { ts: tseslint.plugin },
    rules: { "ts/no-floating-promises": "error", "ts/no-misused-promises": "error" },
  },
  recommended: results.configs.recommended,
};

const sampleModule = (n) => `import { Err, None, Ok, Option, Result, Some } from "./result.js";
export class Invalid${n} extends Error {}
export interface Row { id: number; name: string; tags: string[] }
const rows = new Map<number, Row>();
export function findRow(id: number): Option<Row> {
  const row = rows.get(id);
  return row ? Some(row) : None;
}
export function parseId(text: string): Result<number, Invalid${n}> {
  if (!/^\\d+$/.test(text)) return Err(new Invalid${n}(\`not a number: \${text}\`));
  return Ok(Number(text));
}
export async function load(text: string, read: (id: number) => Promise<string>): Promise<Result<Row, unknown>> {
  const id = parseId(text.trim());
  if (id.isErr()) return id;
  const known = findRow(id.value);
  if (known.isSome() && known.value.tags.length > 0) return Ok(known.value);
  const body = await Result.tryAsync(() => read(id.value));
  if (body.isErr()) return body;
  const tags = body.value.split(",").filter((tag) => tag !== "").map((tag) => tag.toLowerCase());
  const row = { id: id.value, name: tags[0] ?? "row " + text, tags };
  rows.set(row.id, row);
  return Ok(row);
}
export function total(texts: string[], log: (line: string) => void): number {
  let sum = 0;
  texts.forEach((text) => log(text));
  for (const id of Result.traverse(texts, parseId).unwrapOr([])) sum += findRow(id).map((row) => row.id).unwrapOr(0);
  return sum + parseId("1").map((id) => id * 2).unwrapOrThrow();
}
`;

function generateProject(root) {
  const compilerOptions = { strict: true, target: "es2022", lib: ["es2022"], module: "preserve", types: [] };
  fs.writeFileSync(path.join(root, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  fs.writeFileSync(path.join(root, "result.ts"), vendoredSource());
  for (let n = 0; n < GENERATED_FILES; n++) fs.writeFileSync(path.join(root, `rows${n}.ts`), sampleModule(n));
  return path.join(root, "tsconfig.json");
}

/** Lints once with a new program, so that the rules pay for every type they ask about. Parsing is left out. */
function measure(tsconfig, contender) {
  const root = path.dirname(tsconfig);
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(tsconfig, {}, ts.sys);
  const program = ts.createProgram(fileNames, options);
  const parserOptions = { programs: [program], tsconfigRootDir: root, sourceType: "module" };
  const parsed = new Map();
  for (const filePath of fileNames.filter((name) => /\.[cm]?tsx?$/.test(name))) {
    const { text } = program.getSourceFile(filePath);
    parsed.set(filePath, { text, tree: tseslint.parser.parseForESLint(text, { ...parserOptions, filePath }) });
  }

  const linter = new Linter({ cwd: root });
  const started = process.cpuUsage();
  for (const [filename, { text, tree }] of parsed) {
    const languageOptions = { parser: { parseForESLint: () => tree } };
    const config = [{ files: ["**/*.{ts,tsx,mts,cts}"], languageOptions }, CONTENDERS[contender]];
    const fatal = linter.verify(text, config, { filename, allowInlineConfig: false }).find((message) => message.fatal);
    if (fatal) throw new Error(`${filename}: ${fatal.message}`);
  }
  const { user, system } = process.cpuUsage(started);
  const lines = [...parsed.values()].reduce((count, { tree }) => count + tree.ast.loc.end.line, 0);
  return { milliseconds: (user + system) / 1000, lines };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function compare(title, tsconfig) {
  const names = Object.keys(CONTENDERS);
  // A process for each run, so that none inherits another's optimised code.
  const run = (name) => JSON.parse(execFileSync(process.execPath, [import.meta.filename, "--run", name, tsconfig]));
  const rounds = Array.from({ length: ROUNDS }, () => names.map(run));
  const [baseline, promises, recommended] = names.map((_, index) =>
    median(rounds.map((round) => round[index].milliseconds)),
  );
  const cost = (milliseconds) => `${Math.round(milliseconds - baseline)} ms`;
  const ratio = ((recommended - baseline) / (promises - baseline)).toFixed(2);
  console.log(
    `${title}, ${rounds[0][0].lines} lines: recommended ${cost(recommended)}, promise rules ${cost(promises)}, ` +
      `ratio ${ratio} (processor time over a run with no rules, median of ${ROUNDS})`,
  );
  compareLinters(title, tsconfig);
}

const REPOSITORY = path.join(import.meta.dirname, "..");
const REPORT_TIME = `data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())))`;

/** Writes each linter's config into `folder`, and gives the arguments that run it. */
function linterCommands(folder, tsconfig) {
  const url = (file) => JSON.stringify(pathToFileURL(path.join(REPOSITORY, file)).href);
  const eslintConfig = path.join(folder, "eslint.config.mjs");
  const oxlintConfig = path.join(folder, "oxlintrc.json");
  const parserOptions = { project: tsconfig, tsconfigRootDir: path.dirname(tsconfig) };
  fs.writeFileSync(
    eslintConfig,
    `import results from ${url("dist/rules/index.js")};
     import tseslint from ${JSON.stringify(import.meta.resolve("typescript-eslint"))};
     const languageOptions = { parser: tseslint.parser, parserOptions: ${JSON.stringify(parserOptions)} };
     export default { ...results.configs.recommended, languageOptions };`,
  );
  const jsPlugins = [path.join(REPOSITORY, "dist/oxlint/index.js")];
  const { rules } = results.configs.recommended;
  fs.writeFileSync(oxlintConfig, JSON.stringify({ plugins: [], categories: { correctness: "off" }, jsPlugins, rules }));
  return {
    ESLint: [path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js"), "--no-inline-config", "-c", eslintConfig],
    oxlint: [path.join(REPOSITORY, "node_modules/oxlint/bin/oxlint"), "-c", oxlintConfig],
  };
}

function compareLinters(title, tsconfig) {
  const cwd = path.dirname(tsconfig);
  const { fileNames } = ts.getParsedCommandLineOfConfigFile(tsconfig, {}, ts.sys);
  const files = fileNames.filter((name) => /\.[cm]?tsx?$/.test(name)).map((name) => path.relative(cwd, name));
  const seconds = (command) => {
    const options = { cwd, encoding: "utf8", maxBuffer: Infinity };
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["--import", REPORT_TIME, ...command, ...files],
      options,
    );
    // Status 1 only says that a rule has reported something.
    if (status > 1 || /(Error running|Failed to load) JS plugin/.test(stdout)) throw new Error(stdout + stderr);
    const { user, system } = JSON.parse(stderr.trim().split("\n").at(-1));
    return (user + system) / 1e6;
  };
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-bench-"));
  try {
    const times = Object.entries(linterCommands(folder, tsconfig)).map(([name, command]) => {
      const runs = Array.from({ length: ROUNDS }, () => seconds(command));
      return `${name} ${median(runs).toFixed(1)} s`;
    });
    console.log(`${title}, a whole run: ${times.join(", ")} (processor time, median of ${ROUNDS})`);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const args = process.argv.slice(2);
if (args[0] === "--run") {
  console.log(JSON.stringify(measure(args[2], args[1])));
} else if (args.length > 0) {
  for (const tsconfig of args) compare(tsconfig, path.resolve(tsconfig));
} else {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-bench-"));
  try {
    compare("generated project", generateProject(root));
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
