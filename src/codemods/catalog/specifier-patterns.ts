import { namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  isBinary,
  isFunctionNode,
  isMethodCall,
  isShortCircuit,
  isWritten,
  skipTransparent,
} from "../../compiler/nodes.js";
import type { SpecifierPattern } from "../../model/workspace.js";
import type { Catalog } from "./catalog.js";

/** Marks an unknown part of a path. No real path contains this character. */
const HOLE = "\0";
const MAX_DEPTH = 12;
const MAX_ALTERNATIVES = 32;
const PATH_MODULE = /["'](?:(?:node:)?(?:path|url)(?:\/\w+)?|pathe|upath)["']/;
const ABSOLUTE = /^(?:[a-z]:)?\//i;

/**
 * Works out the known parts of a computed module specifier or path. Unknown parts become wildcards:
 * `"./pages/" + name + ".js"` gives the pattern `["./pages/", ".js"]`.
 */
export class SpecifierPatterns {
  constructor(private readonly catalog: Catalog) {}

  of(node: ts.Expression): SpecifierPattern[] {
    return this.texts(node, 0).map((text) =>
      text
        .replace(/^file:\/\/(?:\/(?=[a-z]:))?/i, "")
        .replace(/\?[^]*/, "")
        .split(HOLE),
    );
  }

  private texts(expression: ts.Expression, depth: number): string[] {
    const found = depth > MAX_DEPTH ? undefined : this.evaluate(skipTransparent(expression), depth + 1);
    return found && found.length > 0 && found.length <= MAX_ALTERNATIVES ? [...new Set(found)] : [HOLE];
  }

  private evaluate(node: ts.Expression, depth: number): string[] | undefined {
    const texts = (inner: ts.Expression): string[] => this.texts(inner, depth);
    if (ts.isStringLiteralLike(node)) return [node.text];
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.flatMap(({ expression, literal }) => [texts(expression), [literal.text]]);
      return joined([[node.head.text], ...spans], "");
    }
    if (isBinary(node, ts.SyntaxKind.PlusToken)) return joined([texts(node.left), texts(node.right)], "");
    if (isShortCircuit(node)) return [node.left, node.right].flatMap(texts);
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(texts);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.called(node, texts);
    if (ts.isPropertyAccessExpression(node) && /^(?:href|pathname)$/.test(node.name.text))
      return texts(node.expression);
    const values = ts.isIdentifier(node) ? this.valuesOf(node) : undefined;
    return values?.flatMap(texts) ?? ownPlace(node);
  }

  private called(
    node: ts.CallExpression | ts.NewExpression,
    texts: (inner: ts.Expression) => string[],
  ): string[] | undefined {
    if (isMethodCall(node, "toString")) return texts(node.expression.expression);
    const callee = node.expression.getText();
    const name = /^(?:require|import\.meta)\.resolve$|^URL$/.test(callee) ? callee : this.pathFunction(node.expression);
    if (name === undefined || !node.arguments?.[0]) return undefined;
    const parts = node.arguments.map(texts);
    const [first = [], second] = parts;
    switch (name) {
      case "require.resolve":
      case "import.meta.resolve":
        return first.map((text) =>
          text.startsWith(".") ? `${folderOf(node.getSourceFile().fileName)}/${text}` : text,
        );
      case "URL":
        return second ? joined([second.map(folderOf), first], "/") : first;
      case "join":
        return joined(parts, "/");
      case "resolve": {
        const lastRoot = parts.findLastIndex((part) => part.every((text) => ABSOLUTE.test(text)));
        return joined(parts.slice(Math.max(0, lastRoot)), "/")?.map(fromWorkingFolder);
      }
      case "dirname":
        return first.map(folderOf);
      case "pathToFileURL":
        return first.map(fromWorkingFolder);
      case "fileURLToPath":
      case "normalize":
        return first;
      default:
        return undefined;
    }
  }

  /** The name of the function, if it is one of Node's for paths and URLs. */
  private pathFunction(callee: ts.Expression): string | undefined {
    let root = callee;
    while (ts.isPropertyAccessExpression(root)) root = root.expression;
    const [declaration] = this.catalog.checker(root).getSymbolAtLocation(root)?.declarations ?? [];
    if (!declaration || !ts.isIdentifier(root)) return undefined;
    const statement = ts.findAncestor(declaration, ts.isStatement);
    if (!statement || ts.isFunctionLike(statement) || !PATH_MODULE.test(statement.getText())) return undefined;
    const original = root === callee && (declaration as Partial<ts.ImportSpecifier>).propertyName;
    return original ? original.text : dottedName(callee)?.split(".").at(-1);
  }

  /** Every expression that is assigned or passed to the variable or parameter. Undefined if some cannot be seen. */
  private valuesOf(name: ts.Identifier): ts.Expression[] | undefined {
    const [declaration, other] = this.catalog.declarationsAt(name);
    if (!declaration || other || !this.catalog.fileOf(declaration)) return undefined;
    if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration)) return undefined;
    const given = ts.isParameter(declaration) ? this.argumentsFor(declaration) : initialValues(declaration);
    const assigned = this.catalog
      .usesOf(declaration)
      .filter(isWritten)
      .map(({ parent }) => (isBinary(parent, ts.SyntaxKind.EqualsToken) ? parent.right : undefined));
    return given && assigned.every((value) => value !== undefined) ? [...given, ...assigned] : undefined;
  }

  private argumentsFor(parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
    const calls = parameter.dotDotDotToken ? undefined : localCallsOf(this.catalog, parameter.parent);
    if (!calls || calls.some((call) => call.arguments.some(ts.isSpreadElement))) return undefined;
    const index = parameter.parent.parameters.filter(({ name }) => name.getText() !== "this").indexOf(parameter);
    return [parameter.initializer, ...calls.map((call) => call.arguments[index])].filter((one) => one !== undefined);
  }
}

/** The calls of a function. Undefined if it is a member, is exported, or is used other than by calling it. */
export function localCallsOf(catalog: Catalog, node: ts.Node): ts.CallExpression[] | undefined {
  const declaration = isFunctionNode(node) ? namedDeclarationOf(node) : undefined;
  if (!declaration || !isFree(declaration) || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export)
    return undefined;
  const calls = catalog.usesOf(declaration).map(callOf);
  return calls.every((call) => call !== undefined) ? calls : undefined;
}

/** Undefined for a loop variable, a `catch` variable or a `declare`d one, since those get their values elsewhere. */
function initialValues(declaration: ts.VariableDeclaration): ts.Expression[] | undefined {
  const isAmbient = (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0;
  if (isAmbient || !ts.isVariableStatement(declaration.parent.parent)) return undefined;
  return declaration.initializer ? [declaration.initializer] : [];
}

function ownPlace(node: ts.Expression): string[] | undefined {
  const { fileName } = node.getSourceFile();
  if (/^(?:__dirname|import\.meta\.dir(?:name)?)$/.test(node.getText())) return [folderOf(fileName)];
  return /^(?:__filename|import\.meta\.(?:url|filename))$/.test(node.getText()) ? [fileName] : undefined;
}

function joined(parts: readonly (readonly string[])[], separator: string): string[] | undefined {
  if (parts.reduce((count, { length }) => count * length, 1) > MAX_ALTERNATIVES) return undefined;
  return [...parts.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head + separator + tail)))];
}

function folderOf(path: string): string {
  return path.includes(HOLE) || !path.includes("/") ? HOLE : path.slice(0, path.lastIndexOf("/"));
}

/** Puts a wildcard in front of a relative path, since the working directory is unknown. */
function fromWorkingFolder(path: string): string {
  return ABSOLUTE.test(path) || path.startsWith(HOLE) ? path : `${HOLE}/${path}`;
}
