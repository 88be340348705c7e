import type { ts } from "../../compiler/index.js";

const ALIAS = /^(@\/|[#~$%])/;

/** Biome, import/order and simple-import-sort all put the farthest first: packages, aliases, parents, siblings. */
const DISTANCE = { package: 0, alias: 1, parent: 2, sibling: 3 } as const;

function distanceOf(specifier: string): number {
  if (specifier.startsWith("..")) return DISTANCE.parent;
  if (specifier.startsWith(".")) return DISTANCE.sibling;
  return ALIAS.test(specifier) ? DISTANCE.alias : DISTANCE.package;
}

/** The import's group, for files that put blank lines between groups. Parents and siblings share a group. */
export function groupOf(specifier: string): number {
  return Math.min(distanceOf(specifier), DISTANCE.parent);
}

export function specifierOf({ moduleSpecifier }: ts.ImportDeclaration): string {
  return (moduleSpecifier as ts.StringLiteral).text;
}

export function isRelative(declaration: ts.ImportDeclaration): boolean {
  return distanceOf(specifierOf(declaration)) >= DISTANCE.parent;
}

export function compareSpecifiers(a: string, b: string): number {
  const depthOf = (specifier: string): number => /^(\.\.\/)*/.exec(specifier)?.[0].length ?? 0;
  const protocolOf = (specifier: string): number => Number(specifier.includes(":"));
  return (
    distanceOf(a) - distanceOf(b) || depthOf(b) - depthOf(a) || protocolOf(b) - protocolOf(a) || compareNaturally(a, b)
  );
}

export function compareNaturally(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true, caseFirst: "upper" });
}
