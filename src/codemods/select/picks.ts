import { namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findAll, type FunctionNode } from "../../compiler/nodes.js";
import type { Picked, Selection, SiteKind } from "../../model/migration.js";
import type { Workspace } from "../../model/workspace.js";
import { UserError } from "../../shared/user-error.js";
import { isNamedFunction, partId, partIdOf, partNameOf, partNamesIn, SUFFIXES, TOP_LEVEL } from "./parts.js";

/** The user's picks. Functions are stored by id, so that they are found again after a pass has rewritten their file. */
export interface Choice {
  readonly takesWhole: (file: string) => boolean;
  readonly parts: ReadonlySet<string>;
  /** By part id, the kinds of site for which the part keeps its signature. See `SUFFIXES`. */
  readonly keptKinds: ReadonlyMap<string, readonly SiteKind[]>;
  /** Picked `try` and `throw` statements. They need no id, since they are gone once they are converted. */
  readonly statements: ReadonlySet<ts.Node>;
  /** Whether a method is picked. Its overrides, in any file, then have to change with it. */
  readonly hasMethod: boolean;
}

export function resolvePicks(workspace: Workspace, { picks, takesWhole }: Selection): Choice {
  const parts = new Set<string>();
  const keptKinds = new Map<string, readonly SiteKind[]>();
  const statements = new Set<ts.Node>();
  let hasMethod = false;
  for (const pick of picks) {
    const node = nodeOf(workspace, pick);
    if (ts.isSourceFile(node)) parts.add(partId(pick.file, TOP_LEVEL));
    else if (isNamedFunction(node)) {
      parts.add(partIdOf(node));
      const kept = ("name" in pick && SUFFIXES.get(pick.name.slice(partNameOf(node).length))) || [];
      if (kept.length > 0) keptKinds.set(partIdOf(node), kept);
      hasMethod ||= changesSignature(kept) && !isFree(namedDeclarationOf(node) ?? node);
    } else statements.add(node);
  }
  return { takesWhole, parts, keptKinds, statements, hasMethod };
}

export function changesSignature(keptKinds: readonly SiteKind[] = []): boolean {
  return !keptKinds.includes("throw") || !keptKinds.includes("nullable");
}

function nodeOf(workspace: Workspace, pick: Picked): ts.Node {
  const file = workspace.files.get(pick.file);
  const source = file?.access === "convert" && !file.isTest && workspace.compile(file.project).getSourceFile(file.path);
  if (!source) throw new UserError(`${pick.typed}: the file is not one that is converted.`);
  if ("name" in pick) {
    const isTyped = (name: string): boolean => ["", ...SUFFIXES.keys()].some((suffix) => name + suffix === pick.name);
    const named = pick.name === TOP_LEVEL ? source : [...partNamesIn(source)].find(([, name]) => isTyped(name))?.[0];
    if (!named) throw new UserError(`${pick.typed}: the file has no function of that name.`);
    return named;
  }
  const node = nodeAt(source, pick.line, pick.column);
  if (!node) throw new UserError(`${pick.typed}: there is no function or try at that place.`);
  return node;
}

function nodeAt(source: ts.SourceFile, line: number, column: number | undefined): ts.Node | undefined {
  const start = source.getLineStarts()[line - 1];
  if (start === undefined) return undefined;
  const text = source.text.slice(start, source.getLineEndOfPosition(start));
  const offset = column === undefined ? text.search(/\S|$/) : column - 1;
  if (offset < 0 || offset > text.length) return undefined;
  const position = start + offset;

  const candidates = findAll(
    source,
    (node): node is FunctionNode | ts.TryStatement => isNamedFunction(node) || isTry(node),
  );
  const beginsOnLine = (node: ts.Node): boolean => node.getStart() >= start && node.getStart() < start + text.length;
  const holds = (node: ts.Node): boolean => node.getStart() <= position && position < node.end;
  // A position inside a `catch` block picks the function, not the `try`: the function returns what is thrown there.
  const isInCharge = (node: ts.Node): boolean =>
    holds(node) && (!ts.isTryStatement(node) || position <= (node.catchClause?.block.getStart() ?? 0));
  const headed = column === undefined ? candidates.find(beginsOnLine) : undefined;
  return (
    headed ??
    candidates.findLast(isInCharge) ??
    candidates.findLast(holds) ??
    candidates.find(beginsOnLine) ??
    findAll(source, ts.isThrowStatement).find((node) => holds(node) || beginsOnLine(node))
  );
}

function isTry(node: ts.Node): boolean {
  return ts.isTryStatement(node) && node.catchClause !== undefined;
}
