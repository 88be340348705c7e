import { namedDeclarationOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findAll, type FunctionNode, isFunctionNode } from "../../compiler/nodes.js";
import type { SiteKind } from "../../model/migration.js";
import { memoizeWeakly } from "../../shared/collections.js";

export const TOP_LEVEL = "top-level";
/**
 * A pick such as `parse-body` converts the code inside `parse`, but keeps its signature for the kinds of site listed.
 */
export const SUFFIXES: ReadonlyMap<string, readonly SiteKind[]> = new Map([
  ["-body", ["throw", "nullable"]],
  ["-option", ["throw"]],
  ["-result", ["nullable"]],
]);

export function isNamedFunction(node: ts.Node): node is FunctionNode {
  return (
    isFunctionNode(node) && (namedDeclarationOf(node) !== undefined || ts.isClassElement(node) || ts.isAccessor(node))
  );
}

/** The named function at or around the node. */
export function ownerOf(node: ts.Node): FunctionNode | undefined {
  return ts.findAncestor(node, isNamedFunction);
}

/** The name by which each function is picked: `parse`, `Store.get`, and `Store.get.2` for the second of that name. */
export const partNamesIn = memoizeWeakly((source: ts.SourceFile): ReadonlyMap<FunctionNode, string> => {
  const counts = new Map<string, number>();
  const names = new Map<FunctionNode, string>();
  for (const node of findAll(source, isNamedFunction)) {
    const name = qualifiedName(node);
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    names.set(node, count > 1 ? `${name}.${count}` : name);
  }
  return names;
});

export function partNameOf(node: ts.Node): string {
  const owner = ownerOf(node);
  return (owner && partNamesIn(node.getSourceFile()).get(owner)) ?? TOP_LEVEL;
}

/**
 * The id, unique in the workspace, of the part around the node: its named function, or else the top level of its file.
 */
export function partIdOf(node: ts.Node): string {
  return partId(node.getSourceFile().fileName, partNameOf(node));
}

export function partId(file: string, name: string): string {
  return `${file}:${name}`;
}

function qualifiedName(node: FunctionNode): string {
  const words: string[] = [];
  for (let up: ts.Node = node; !ts.isSourceFile(up); up = up.parent) {
    const word = wordFor(up);
    // The name is typed in a shell, so special characters go. After `file.ts:`, a leading digit would mean a line.
    if (word !== undefined) words.unshift(word.replace(/[^\p{ID_Continue}$]/gu, "").replace(/^(?=\d|$)/, "_"));
  }
  return words.join(".");
}

function wordFor(node: ts.Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return "constructor";
  if (isNamedFunction(node)) return (namedDeclarationOf(node) ?? node).name?.getText() ?? "default";
  if (ts.isClassLike(node) || ts.isModuleDeclaration(node)) return node.name?.getText();
  const { parent } = node;
  const isHeld = ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent);
  return isHeld && ts.isObjectLiteralExpression(node) ? parent.name.getText() : undefined;
}
