// Reads the configuration of any tool as a flat list of values, without running it and without knowing the tool.
import { ts } from "../../compiler/index.js";
import { unique } from "../../shared/collections.js";
import { isConfigName } from "../disk/walk.js";
import type { Repository } from "../layout/repository.js";
import { childOf, folderOf, isCode, isDeclaration, nameOf } from "../paths.js";
import type { ImportGraph } from "./import-graph.js";

/** `test: { globalSetup: ["./a.ts"] }` gives the keys `test` and `globalSetup`, and the value `./a.ts`. */
export interface ToolSetting {
  /** The file in which it stands. */
  readonly config: string;
  /** From the outside in. */
  readonly keys: readonly string[];
  /** A string, or `"true"`. */
  readonly value: string;
}

const CODE_CONFIG = /\.(?:config|conf|workspace)(?:\.\w+)?\.\w+$|^\.\w+rc\.\w+$|^(?:knexfile|gatsby-config)\.\w+$/;
const TEST_CASE = /\.(?:test|spec)\.\w+$/;
const DATA_CONFIG = /\.(?:jsonc?|json5|ya?ml|toml)$|^\.\w+rc$/;
/** These tools read or bundle the files that they name, and call nothing in them. */
const CALLS_NOTHING =
  /lock|shrinkwrap|lint|biome|prettier|knip|typedoc|tailwind|codecov|size-limit|rollup|rolldown|tsup|tsdown|^build\.|^components\.json/;
/** A longer file holds data, and not settings. */
const MAX_CHARACTERS = 200_000;

export function readToolSettings(repository: Repository, graph: ImportGraph): ToolSetting[] {
  const { disk, packages, root, files } = repository;
  const isConfig = (file: string, names: RegExp): boolean =>
    names.test(nameOf(file)) && !CALLS_NOTHING.test(nameOf(file)) && !isConfigName(file) && !isDeclaration(file);
  const scripts = [...files].filter((file) => isCode(file) && isConfig(file, CODE_CONFIG) && !TEST_CASE.test(file));
  // A configuration may keep some of its settings, or a plugin of the project's own, in another file.
  const imported = scripts.flatMap((file) => graph.importsOf(file)).filter(isCode);
  const data = unique([root, ...packages.manifestFolders, ...scripts.map(folderOf)])
    .flatMap((folder) => [...disk.entries(folder).keys()].map((name) => childOf(folder, name)))
    .filter((file) => isConfig(file, DATA_CONFIG));

  return unique([...scripts, ...imported, ...data]).flatMap((config) => {
    const text = disk.text(config) ?? "";
    if (text.length > MAX_CHARACTERS) return [];
    if (isCode(config)) return settingsInScript(config, text);
    return /^\s*(?:\{|\/[/*])/.test(text) ? settingsInScript(config, `(${text}\n)`) : settingsInLines(config, text);
  });
}

function settingsInScript(config: string, text: string): ToolSetting[] {
  const settings: ToolSetting[] = [];
  const pending: [ts.Node, readonly string[]][] = [];
  try {
    pending.push([ts.createSourceFile(config, text, ts.ScriptTarget.Latest), []]);
  } catch (error) {
    // Nested too deeply for the parser. The loader reports such a file and protects what it names.
    if (!(error instanceof RangeError)) throw error;
  }
  for (const [node, keys] of pending) {
    if (isImport(node)) continue;
    const value = valueOf(node);
    if (value !== undefined) settings.push({ config, keys, value });
    else for (const [child, key] of childrenOf(node)) pending.push([child, key === undefined ? keys : [...keys, key]]);
  }
  return settings;
}

/** An import is followed like any other, and names no file for a tool to load. */
function isImport(node: ts.Node): boolean {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || ts.isImportTypeNode(node)) return true;
  if (!ts.isCallExpression(node)) return false;
  const callee = node.expression;
  return callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require");
}

function valueOf(node: ts.Node): string | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return "true";
  // `${__dirname}/src/setup.ts`
  if (ts.isTemplateTail(node)) return `.${node.text}`;
  if (!ts.isCallExpression(node)) return undefined;
  // path.join(__dirname, "src", "setup.ts")
  const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
  const segments = node.arguments.filter(ts.isStringLiteralLike).map(({ text }) => text);
  const joinsPath = ts.isIdentifier(callee) && ["join", "resolve"].includes(callee.text) && segments.length > 1;
  return joinsPath ? segments.join("/") : undefined;
}

/** Each with the key under which it stands, if that is a new one. */
function childrenOf(node: ts.Node): [child: ts.Node, key?: string | undefined][] {
  if (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node))
    return node.initializer ? [[node.initializer, textOf(node.name)]] : [];
  // Vite's `{ find: "a", replacement: "b" }` says the same as `{ a: "b" }`.
  const [find, replacement] = [propertyOf(node, "find"), propertyOf(node, "replacement")];
  if (find && replacement) return [[replacement, textOf(find)]];
  const children: [ts.Node][] = [];
  ts.forEachChild(node, (child) => void children.push([child]));
  return children;
}

function propertyOf(node: ts.Node, key: string): ts.Expression | undefined {
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  return node.properties.filter(ts.isPropertyAssignment).find(({ name }) => textOf(name) === key)?.initializer;
}

function textOf(name: ts.Node): string | undefined {
  if (ts.isRegularExpressionLiteral(name)) return name.text.slice(1, name.text.lastIndexOf("/"));
  return ts.isIdentifier(name) || ts.isStringLiteralLike(name) ? name.text : undefined;
}

const KEYED_LINE = /^([\s-]*)(?:["']?([\w.-]+)["']?\s*[:=](?!\/))?(.*)$/;

/** YAML and TOML, as far as lines of `key: value` and their indentation tell. */
function settingsInLines(config: string, text: string): ToolSetting[] {
  let around: { key: string; depth: number }[] = [];
  return text.split(/\r?\n/).flatMap((line) => {
    const [, indentation = "", key, rest = ""] = KEYED_LINE.exec(line.replace(/(?:^|\s)#.*/, "")) ?? [];
    const depth = indentation.length;
    if (key !== undefined) around = [...around.filter((outer) => outer.depth < depth), { key, depth }];
    const keys = around.map((outer) => outer.key);
    return (rest.match(/[^\s"',[\]{}]+/g) ?? []).map((value) => ({ config, keys, value }));
  });
}
