import { ts } from "../../compiler/index.js";
import { callOf, isMethodCall, isWithin } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { SpecifierPattern } from "../../model/workspace.js";
import { factoryOf, type MockFactory } from "./mock-factories.js";
import { type Index, type Mock, mocksOfExport } from "./mocks.js";
import { namesTakenFrom } from "./module-objects.js";
import { SpecifierPatterns } from "./specifier-patterns.js";

/** A place that gets hold of whole modules without an import statement: `import()`, `require`, `vi.mock`, a glob. */
export interface Load {
  readonly place: ts.Node;
  readonly paths: readonly string[];
  /** The exports that are used; undefined if any may be. */
  readonly names: ReadonlySet<string> | undefined;
  /**
   * Whether the checker cannot tell which module is loaded, so that uses of its classes cannot be found by type either.
   */
  readonly isComputed: boolean;
  readonly refusal: Refusal;
  /** For a module mock, the mocks that replace the export `name`. Undefined if they cannot be rewritten. */
  readonly mocksFor?: (name: string) => Mock[] | undefined;
}

const MOCKERS = ["mock", "doMock", "unstable_mockModule", "setMock", "module", "importMock", "createMockFromModule"];
const LOADERS = ["require", "requireActual", "importActual", "tsImport"];
const LOADER_FACTORIES = ["createRequire", "createJiti"];
const GLOB_SYNTAX = /[*?]+|[@+!]?[{[(].*[}\])]/;
/** A relative path, or what looks like a path alias: `./a`, `@/a`, `~/a`, `#db/a`, `src/a`. */
const OWN_SPECIFIER = /^(?:\.\.?|[@~#$][\w-]*|src)\/\S*$/;
const SCRIPT_NAME = /\.[cm]?[jt]sx?$/;

/** Finds every `Load` in the workspace, with the exports that each may use. */
export class Loads {
  private readonly patterns: SpecifierPatterns;

  constructor(private readonly catalog: Index) {
    this.patterns = new SpecifierPatterns(catalog);
  }

  all(): Load[] {
    const loaders = [...this.catalog.dynamicImports, ...this.callsNamed(LOADERS), ...this.callsOfMadeLoaders()];
    const mocks = this.callsNamed(MOCKERS).map((call) => ({ call, factory: factoryOf(this.catalog, call) }));
    const originals = new Set(mocks.flatMap(({ factory }) => factory?.originals ?? []));
    const isOpen = (node: ts.Node): boolean => !originals.has(node);
    return [
      ...mocks.flatMap(({ call, factory }) => this.mocked(call, factory)),
      ...this.loadedByTestTools(new Set([...loaders, ...mocks.map(({ call }) => call)])),
      ...loaders.filter(isOpen).flatMap((call) => this.loaded(call)),
      ...this.callsNamed(["glob", "globEager", "context"]).flatMap((call) => this.globbed(call)),
      ...this.pathsOfScripts(loaders).map((node) => this.load(node, this.patterns.of(node).filter(isAnchored))),
      ...this.catalog.moduleTypes.filter(isOpen).map((node) => this.typed(node)),
    ];
  }

  private load(node: ts.Node, patterns: readonly SpecifierPattern[], names?: ReadonlySet<string>): Load {
    const { fileName } = node.getSourceFile();
    return {
      place: node,
      paths: patterns.flatMap((pattern) => this.catalog.workspace.modulesMatching(pattern, fileName)),
      names,
      isComputed: patterns.length > 0 && !isSpelledOut(node),
      refusal: { reason: "dynamic-import", because: node },
    };
  }

  private mocked(call: ts.CallExpression, factory: MockFactory | undefined): Load[] {
    const [first] = call.arguments;
    const specifier = first && isImportCall(first) ? first.arguments[0] : first;
    // `mock` and `module` are common names, so the call counts only if the start of its path is known.
    const patterns = specifier ? this.patterns.of(specifier).filter(isAnchored) : [];
    const mocksFor = (name: string): Mock[] | undefined => {
      const replacement = factory?.replacements.get(name);
      return replacement && mocksOfExport(this.catalog, call, replacement);
    };
    return [{ ...this.load(call, patterns, factory?.names), refusal: { reason: "mocked", because: call }, mocksFor }];
  }

  /**
   * Finds test tools that take a module's path. Such a module is loaded without its types, or replaced. The modules
   * whose paths the same test uses as object keys count as replaced:
   *
   *     proxyquire("./greet", { "./geo": { cityOf: () => "Oslo" } });
   */
  private loadedByTestTools(known: ReadonlySet<ts.Node>): Load[] {
    const { catalog } = this;
    const paths = [...catalog.strings]
      .flatMap(([text, literals]) => (OWN_SPECIFIER.test(text) ? literals : []))
      .filter((literal) => catalog.fileOf(literal)?.isTest);
    const loads = paths.flatMap((path): Load[] => {
      const { parent: call } = path;
      if (!ts.isCallExpression(call) || call.arguments[0] !== path || known.has(call)) return [];
      const load = this.load(call, [[path.text]]);
      return load.paths.length > 0 && !this.takesPlainPath(call) ? [{ ...load, isComputed: true }] : [];
    });
    const keys = paths.filter((path) => ts.isObjectLiteralElement(path.parent) && path.parent.name === path);
    const stubs = keys.flatMap((key): Load[] => {
      const test = key.getSourceFile();
      const loaded = loads.flatMap((load) => (load.place.getSourceFile() === test ? load.paths : []));
      if (loaded.length === 0) return [];
      // Some tools resolve the key relative to the loaded module, and others relative to the test.
      const replaced = [test.fileName, ...loaded].flatMap((from) =>
        catalog.workspace.modulesMatching([key.text], from),
      );
      const refusal: Refusal = { reason: "mocked", because: key };
      return [{ place: key, paths: replaced, names: undefined, isComputed: false, refusal }];
    });
    return [...loads, ...stubs];
  }

  /**
   * Whether the call uses the path as mere text or data and loads no module: `describe("./a")`, `fs.readFile("./a")`.
   */
  private takesPlainPath({ expression }: ts.CallExpression): boolean {
    const callee = expression.getText();
    return (
      /^(?:describe|it|test|expect|assert|path|fs|vi|jest)\b/.test(callee) || /\.(?:to[A-Z]\w+|includes)$/.test(callee)
    );
  }

  private loaded(call: ts.CallExpression): Load[] {
    const [specifier] = call.arguments;
    if (!specifier) return [];
    const patterns = this.patterns.of(specifier).filter((one) => isAnchored(one) || !this.isLookalike(call.expression));
    return [this.load(call, patterns, namesTakenFrom(this.catalog, call))];
  }

  /** Whether the callee only shares a loader's name: `schema.require(…)`, or a bundle's own `require` parameter. */
  private isLookalike(callee: ts.Expression): boolean {
    if (ts.isPropertyAccessExpression(callee))
      return callee.name.text === "require" && !/^(?:module|require\.main)$/.test(callee.expression.getText());
    return ts.isIdentifier(callee) && this.catalog.declarationsAt(callee).some(ts.isParameter);
  }

  private globbed(call: ts.CallExpression): Load[] {
    const [first] = call.arguments;
    if (!first || !isMethodCall(call) || !/^(?:import\.meta|require)$/.test(call.expression.expression.getText()))
      return [];
    const given = (ts.isArrayLiteralExpression(first) ? first.elements : [first]).flatMap((one) =>
      this.patterns.of(one),
    );
    const globs = given.map((pieces) => pieces.join("*") + (isMethodCall(call, "context") ? "/*" : ""));
    const patterns = globs.filter((glob) => !glob.startsWith("!")).map((glob) => glob.split(GLOB_SYNTAX));
    return [{ ...this.load(call, patterns), isComputed: true }];
  }

  /**
   * Calls that name a script by path, as in `new Worker("./job.js")`. A worker pool or plugin host may call its
   * exports.
   */
  private pathsOfScripts(loaders: readonly ts.CallExpression[]): ts.Expression[] {
    const named = [...this.catalog.strings]
      .flatMap(([text, literals]) => (SCRIPT_NAME.test(text) ? literals : []))
      .map(({ parent }) => parent)
      .filter((parent) => ts.isNewExpression(parent) || ts.isCallExpression(parent));
    const resolved = this.callsNamed(["resolve"]).filter(({ expression }) =>
      /^(?:require|import\.meta)\.resolve$/.test(expression.getText()),
    );
    const isLoadedHere = (node: ts.Node): boolean =>
      loaders.some((call) => isWithin(node, call) && call.getSourceFile() === node.getSourceFile());
    return [...new Set([...named, ...resolved])].filter(
      (node) => !this.catalog.fileOf(node)?.isTest && !isLoadedHere(node),
    );
  }

  /** A declaration file can make `f` a global that needs no import: `const f: typeof import("./a")["f"]`. */
  private typed(node: ts.ImportTypeNode): Load {
    const { argument, parent } = node;
    const user = ts.isParenthesizedTypeNode(parent) ? parent.parent : parent;
    const index = ts.isIndexedAccessTypeNode(user) ? textOfType(user.indexType) : undefined;
    const key = node.qualifier?.getText().split(".")[0] ?? index;
    const load = this.load(node, [[textOfType(argument) ?? ""]], key === undefined ? undefined : new Set([key]));
    return { ...load, refusal: { reason: "used-as-type", because: node } };
  }

  private callsOfMadeLoaders(): ts.CallExpression[] {
    return this.callsNamed(LOADER_FACTORIES).flatMap((made) => {
      const loaders = ts.isVariableDeclaration(made.parent) ? this.catalog.usesOf(made.parent) : [made];
      return loaders.flatMap((use) =>
        isMethodCall(use.parent.parent, "import") ? use.parent.parent : (callOf(use) ?? []),
      );
    });
  }

  private callsNamed(names: readonly string[]): ts.CallExpression[] {
    return names
      .flatMap((text) => this.catalog.names.get(text) ?? [])
      .flatMap((name) => {
        const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
        return callOf(isMember ? name.parent : name) ?? [];
      });
  }
}

/** Whether the loaded module may be typed as `any`, so that uses of its exported objects cannot be found by type. */
export function mayBeUntyped({ place, isComputed, refusal }: Load): boolean {
  return refusal.reason === "dynamic-import" && (isComputed || !isImportCall(place));
}

function isAnchored([start]: SpecifierPattern): boolean {
  return Boolean(start);
}

function isImportCall(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
}

function isSpelledOut(node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return ts.isImportTypeNode(node);
  const [specifier] = node.arguments;
  return specifier !== undefined && ts.isStringLiteralLike(specifier) && !isMethodCall(node, "resolve");
}

function textOfType(type: ts.TypeNode): string | undefined {
  return ts.isLiteralTypeNode(type) && ts.isStringLiteralLike(type.literal) ? type.literal.text : undefined;
}
