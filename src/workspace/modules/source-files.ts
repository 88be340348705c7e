import { MorphProject, ts } from "../../compiler/index.js";
import { getSetExternalModuleIndicator, type ParsedFile } from "../../compiler/internals.js";
import { memoize, remembered } from "../../shared/collections.js";
import { scriptLanguage } from "../disk/embedded-code.js";
import type { Repository } from "../layout/repository.js";
import { isCode, isDeclaration, isJavaScript } from "../paths.js";
import type { Resolver } from "./resolver.js";

const MAX_CHARACTERS = 5_000_000;
const MAX_NESTING = 500;

/** Where ts-morph keeps the standard library, in memory. */
export const LIBRARY_FOLDER = "/node_modules/typescript/lib";
export const isLibrary = (file: string): boolean => file.startsWith(`${LIBRARY_FOLDER}/lib.`);

const libraryFiles = new Map<string, ts.SourceFile | undefined>();
let libraryHost: ts.ModuleResolutionHost | undefined;

interface Parsed {
  readonly file: ts.SourceFile | undefined;
  /** Why the file cannot be analysed. One with syntax errors still lends its types to others. */
  readonly fault?: string;
}

/** Parses each text once, whichever programs ask for it. */
export class SourceFiles {
  private readonly dependencies = new Map<string, ts.SourceFile | undefined>();
  private readonly lastEdited = new Map<string, { readonly text: string; readonly file: ts.SourceFile | undefined }>();

  constructor(
    private readonly repository: Repository,
    private readonly resolver: Resolver,
  ) {}

  /** One of the user's files. A template gives neither a tree nor a fault. */
  readonly original = memoize((path: string): Parsed => {
    const text = this.repository.disk.text(path);
    if (text === undefined || !isParsable(path, text)) return { file: undefined };
    const isTooLarge = text.length > MAX_CHARACTERS && isCode(path) && !isDeclaration(path);
    const tooLarge = { fault: `is longer than ${MAX_CHARACTERS.toLocaleString("en")} characters` };
    if (isTooLarge && isJavaScript(path)) return { file: undefined, ...tooLarge };
    const file = this.parse(path, text);
    if (!file || !linkParents(file, MAX_NESTING))
      return { file: undefined, fault: `nests deeper than ${MAX_NESTING} levels` };
    if (isTooLarge) return { file, ...tooLarge };
    const [error] = file.parseDiagnostics;
    if (!error) return { file };
    const line = file.getLineAndCharacterOfPosition(error.start).line + 1;
    return {
      file,
      fault: `cannot be parsed (line ${line}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")})`,
    };
  });

  edited(path: string, text: string): ts.SourceFile | undefined {
    if (text === this.repository.disk.text(path)) return this.original(path).file;
    const last = this.lastEdited.get(path);
    if (last?.text === text) return last.file;
    const file = this.parse(path, text);
    if (file) linkParents(file, Infinity);
    this.lastEdited.set(path, { text, file });
    return file;
  }

  /** The binder sets the parent pointers of these, so parsing need not. */
  external(path: string, options: ts.CreateSourceFileOptions | ts.ScriptTarget): ts.SourceFile | undefined {
    return remembered(isLibrary(path) ? libraryFiles : this.dependencies, path, () => {
      const text = isLibrary(path) ? readLibrary(path) : this.repository.disk.text(path);
      return text === undefined ? undefined : ts.createSourceFile(path, text, options);
    });
  }

  /** With the options of the file's own config, so that it means the same in every program. */
  private parse(path: string, text: string): ParsedFile | undefined {
    const { options } = this.repository.configOf(path);
    const { cache, host } = this.resolver;
    const isJson = path.endsWith(".json");
    const parsing: ts.CreateSourceFileOptions = {
      languageVersion: isJson ? ts.ScriptTarget.JSON : ts.ScriptTarget.Latest,
      impliedNodeFormat: ts.getImpliedNodeFormatForFile(path, cache.getPackageJsonInfoCache(), host, options),
      setExternalModuleIndicator: getSetExternalModuleIndicator(options),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    };
    const language = isCode(path) ? undefined : scriptLanguage(text);
    const kind = language && { js: ts.ScriptKind.JS, ts: ts.ScriptKind.TS }[language];
    try {
      // Only the parser links the JSDoc of JavaScript, which is no part of the tree that `linkParents` walks.
      const file = ts.createSourceFile(
        path,
        text,
        parsing,
        isJavaScript(path) || language === "js",
        kind,
      ) as ParsedFile;
      if (!isJson) pinJsxRuntime(file, options);
      return file;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // The parser is shared, and only clears its state when it reaches the end of a file.
      ts.createSourceFile(path, "", parsing);
      return undefined;
    }
  }
}

function isParsable(path: string, text: string): boolean {
  return isCode(path) || path.endsWith(".json") || scriptLanguage(text) !== undefined;
}

function readLibrary(path: string): string | undefined {
  libraryHost ??= new MorphProject({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  return libraryHost.readFile(path);
}

/** Sets parent pointers and measures the depth in the same walk. False if the tree has more than `levels`. */
function linkParents(node: ts.Node, levels: number): boolean {
  const isTooDeep = (child: { parent: ts.Node } & ts.Node): boolean => {
    child.parent = node;
    return !linkParents(child, levels - 1);
  };
  return levels >= 0 && !ts.forEachChild(node, isTooDeep);
}

/** The compiler stores a file's import of the JSX runtime on the file, and crashes if a second program disagrees. */
function pinJsxRuntime({ pragmas }: ParsedFile, { jsx, jsxImportSource }: ts.CompilerOptions): void {
  const pin = (name: string, factory: string): void => {
    if (!pragmas.has(name)) pragmas.set(name, { arguments: { factory } });
  };
  const isAutomatic = jsx === ts.JsxEmit.ReactJSX || jsx === ts.JsxEmit.ReactJSXDev || jsxImportSource !== undefined;
  pin("jsxruntime", isAutomatic || pragmas.has("jsximportsource") ? "automatic" : "classic");
  pin("jsximportsource", jsxImportSource ?? "react");
}
