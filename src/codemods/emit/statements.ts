import { afterTrailingComments, commentsOutside, detachedSemicolon, startsLine } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import { directivesAt } from "../../compiler/lint-directives.js";
import type { Comments } from "./comments.js";
import { type Composer, LAYER } from "./composer.js";
import type { Marks } from "./marks.js";
import { indentAt, indentOf, shift, type Style } from "./style.js";

/**
 * The text of some statements, one to an entry. An entry's first line has no indentation. Its further lines are
 * indented for the place where it will stand, whose indentation is called `base` throughout.
 */
export type Lines = readonly string[];
/** Writes some statements, indented for `base`, and then `rest`, which they may enclose in an `if` or `else`. */
export type Render = (base: string, rest: Lines) => Lines;
type Rewrite = (lines: () => Lines) => Lines;

/** Without a semicolon before it, a line that starts like this continues the one above. */
const CONTINUES = /^[([`+\-/<]/;

/** Replaces one statement with several, and takes care of the braces, semicolons and indentation that this needs. */
export class Statements {
  private readonly rewrites = new Map<ts.Statement, Rewrite[]>();
  private readonly reshaped = new Set<ts.Node>();
  private readonly moved = new Set<ts.Node>();
  private readonly appended = new Map<ts.Block, () => string>();

  constructor(
    private readonly composer: Composer,
    private readonly comments: Comments,
    private readonly style: Style,
    private readonly marks: Marks,
  ) {}

  /**
   * Registers a rewrite, which gets the lines of the statement's earlier rewrites. Pass `declares` if it adds
   * declarations: a one-line block is then spread over lines, and a `case` gets braces.
   */
  rewrite(statement: ts.Statement, rewrite: Rewrite, { declares = false } = {}): void {
    const { parent } = statement;
    if (declares && ts.isCaseOrDefaultClause(parent)) this.braceClause(parent);
    if (declares && ts.isBlock(parent)) this.unfoldBlock(parent);
    const known = this.rewrites.get(statement);
    if (known) return void known.push(rewrite);
    this.rewrites.set(statement, [rewrite]);
    if (siblingsOf(statement) && !isInlineClauseBody(statement))
      this.composer.replace(statement, LAYER.statement, () => this.inList(statement));
    else if (followsExits(statement)) this.dropElse(statement);
    else this.spliceBody(statement);
  }

  /** Adds a last statement to a block. */
  append(block: ts.Block, render: () => string): void {
    const { text } = block.getSourceFile();
    const { eol, indent } = this.style;
    const close = block.end - 1;
    // A lint directive about the closing brace has to stay in front of it.
    const directive = directivesAt(block.getLastToken() ?? block).find(
      ({ comment }) => comment.pos >= block.statements.end && comment.end <= close,
    );
    const start = block.getStart() + text.slice(block.getStart(), directive?.comment.pos ?? close).trimEnd().length;
    const base = indentAt(text, close);
    const isMultiLine = text.slice(start, close).includes("\n");
    if (isMultiLine) return this.composer.splice(block, start, start, () => `${eol}${base}${indent}${render()}`);
    this.appended.set(block, render);
    const separator = /[;{}]/.test(text[start - 1] ?? "") ? "" : ";";
    this.composer.splice(block, start, directive?.comment.pos ?? close, () => `${separator} ${render()} `);
  }

  /**
   * Removes the statements that follow this one in its block, and returns a function that appends them to other lines.
   */
  takeFollowers(statement: ts.Statement): (lines: Lines) => Lines {
    const { parent } = statement;
    const followers = ts.isBlock(parent) ? parent.statements.filter(({ pos }) => pos >= statement.end) : [];
    const last = followers.at(-1);
    if (!last) return (lines) => lines;
    for (const one of followers) this.moved.add(one);
    const taken = this.composer.take(
      parent,
      statement.end,
      afterTrailingComments(parent.getSourceFile().text, last.end),
    );
    if (isOneLine(parent)) return (lines) => [...lines, ...this.unfolded(followers)];
    return (lines) => (lines.length > 0 ? [...lines.slice(0, -1), `${lines.at(-1)}${taken()}`] : [taken().trim()]);
  }

  /** Leaves out a statement that is not the last of its block. */
  omit(statement: ts.Statement): void {
    const siblings = siblingsOf(statement) ?? [];
    const next = siblings[siblings.indexOf(statement) + 1] as ts.Statement;
    this.moved.add(statement);
    this.composer.splice(statement.parent, statement.getStart(), next.getStart(), () => "");
  }

  /** The block's statements and comments without its braces, indented for `base`. */
  unwrapped(block: ts.Block, base: string): Lines {
    return isOneLine(block)
      ? this.unfolded(block.statements.filter((one) => !this.moved.has(one)))
      : this.contents(block, base);
  }

  /** Ends the statement with a semicolon, if the file uses them. */
  line(text: string): string {
    return text + this.style.semicolon;
  }

  join(lines: Lines, base: string): string {
    const guarded = lines.map((line, index) =>
      index > 0 && !this.style.semicolon && startsLikeContinuation(line) ? `;${line}` : line,
    );
    return guarded.reduce((all, line) => all + this.style.eol + (line.startsWith(this.style.eol) ? "" : base) + line);
  }

  block(lines: Lines, base: string): string {
    const { eol, indent } = this.style;
    const [first, ...rest] = lines;
    if (first === undefined) return "{}";
    return `{${eol}${base}${indent}${shift(this.join([first.trimStart(), ...rest], base), base, base + indent)}${eol}${base}}`;
  }

  /** `if (condition) statement`, with braces where the file always has them. */
  guard(condition: string, statement: string, base: string): string {
    return `if (${condition}) ${this.style.isCurly ? this.block([statement], base) : statement}`;
  }

  /** An `if` around any number of lines, with an `else` if there are lines for that. */
  branch(condition: string, lines: Lines, base: string, otherwise: Lines = []): string {
    const [only = "", other] = lines;
    const [first, second] = otherwise;
    if (first === undefined && other === undefined && !only.startsWith("if ("))
      return this.guard(condition, only, base);
    const head = `if (${condition}) ${this.block(lines, base)}`;
    if (first === undefined) return head;
    return `${head} else ${second === undefined && first.startsWith("if (") ? first : this.block(otherwise, base)}`;
  }

  /** The text of a block from one statement up to another, comments included, indented for `base`. */
  contents(block: ts.Block, base: string, from = 0, to?: number): Lines {
    const { text } = block.getSourceFile();
    const boundary = (index: number): number =>
      afterTrailingComments(text, (block.statements[index - 1] as ts.Statement).end);
    if (from === to) return [];
    const start = from === 0 ? block.getStart() + 1 : boundary(from);
    const body = this.composer.range(block, start, to === undefined ? block.end - 1 : boundary(to)).trim();
    const startsOnBraceLine = !text
      .slice(block.getStart(), block.statements[0]?.getStart() ?? block.end)
      .includes("\n");
    const [first] = block.statements;
    const innerDepth = first ? indentOf(first) : indentAt(text, block.end - 1) + this.style.indent;
    const depth = startsOnBraceLine ? indentOf(block) : innerDepth;
    return body ? [shift(body, depth, base)] : [];
  }

  /** The statement's comments outside `part`, which would be lost if only `part` were written out. */
  commentsBeside(statement: ts.Statement, part: ts.Node): ts.CommentRange[] {
    const end = detachedSemicolon(statement)?.pos ?? statement.end;
    return commentsOutside(statement, part).filter(({ pos }) => pos < end);
  }

  /** The statement's detached semicolon, with the white space and comments before it. See `detachedSemicolon`. */
  private tailOf(statement: ts.Statement): string {
    const semicolon = detachedSemicolon(statement);
    return semicolon ? this.composer.range(semicolon.parent, semicolon.pos, semicolon.end) : "";
  }

  /** The statement's lines after all its rewrites. */
  linesOf(statement: ts.Statement): Lines {
    const own = (): Lines => [
      this.composer.text(statement, LAYER.statement).slice(0, -this.tailOf(statement).length || undefined),
    ];
    return (this.rewrites.get(statement) ?? []).reduce<() => Lines>(
      (beneath, rewrite) => () => rewrite(beneath),
      own,
    )();
  }

  /** The new text of a statement in a block, with any semicolon that keeps it from running into its neighbours. */
  private inList(statement: ts.Statement): string {
    const { text } = statement.getSourceFile();
    const lines = this.linesOf(statement);
    const body = this.join(lines, indentOf(statement));
    const isAfterOpenStatement = text[statement.pos - 1] !== ";" && siblingsOf(statement)?.[0] !== statement;
    const opening =
      startsLikeContinuation(body) &&
      !CONTINUES.test(statement.getText()) &&
      (isAfterOpenStatement
        ? text[statement.pos - 1] !== "}" || !this.style.semicolon
        : !this.style.semicolon && text[statement.pos - 1] !== ";");
    const following = /[ \t]*(\r?\n\s*)?(?!\/[/*])(\S?)/y;
    following.lastIndex = statement.end;
    const [, lineBreak, next = ""] = following.exec(text) ?? [];
    const needsClosing = !body.endsWith(";") && (lineBreak ? CONTINUES.test(next) : /[^}]/.test(next));
    const isGuardNeedless = hasGuardingSemicolon(statement) && !startsLikeContinuation(body);
    const start = isGuardNeedless ? this.marks.needlessSemicolon : "";
    return (opening ? ";" : start) + body + (this.tailOf(statement) || (needsClosing ? ";" : ""));
  }

  /**
   * Turns `if (a) return; else if (f()) …` into two statements. The hoisted `f()` can then go between them, and the
   * rest of the chain needs no deeper indentation.
   */
  private dropElse(statement: ts.Statement): void {
    const parent = statement.parent as ts.IfStatement;
    const base = indentOf(parent);
    this.composer.splice(
      parent,
      parent.thenStatement.end,
      statement.end,
      () => this.style.eol + base + this.join(this.linesOf(statement), base),
    );
  }

  /**
   * Rewrites the unbraced body of an `if`, a loop or a one-line `case`, and adds braces if it becomes several
   * statements.
   */
  private spliceBody(statement: ts.Statement): void {
    const { parent } = statement;
    const { text } = statement.getSourceFile();
    const otherwise = ts.isIfStatement(parent) && parent.thenStatement === statement && parent.elseStatement;
    const beforeElse = otherwise && !followsExits(otherwise);
    const gap = /\s*(?=else\b)/y;
    gap.lastIndex = statement.end;
    const after = (beforeElse && gap.exec(text)?.[0]) || "";
    this.composer.splice(parent, statement.pos, statement.end + after.length, () => {
      const lines = this.linesOf(statement);
      const [only = "", other] = lines;
      const tail = this.tailOf(statement);
      // Without braces, a following `else` would attach to the new `if`.
      const isNewIf = only.startsWith("if (") && !ts.isIfStatement(statement);
      if (other === undefined && !ts.isTryStatement(statement) && !isNewIf)
        return text.slice(statement.pos, statement.getStart()) + only + tail + after;
      const comments = this.comments.leftBefore(statement);
      const base = indentOf(parent);
      return ` ${this.block([...comments, ...lines.map((line) => shift(line, indentOf(statement), base))], base)}${otherwise ? tail.slice(0, -1) : tail}${after && " "}`;
    });
  }

  /** Gives each statement of a one-line block a line of its own. */
  private unfoldBlock(block: ts.Block): void {
    if (this.reshaped.has(block)) return;
    this.reshaped.add(block);
    if (!isOneLine(block)) return;
    this.composer.replace(block, LAYER.source, () => {
      const lines = this.unwrapped(block, indentOf(block));
      return this.block([...lines, ...[this.appended.get(block)?.() ?? []].flat()], indentOf(block));
    });
  }

  private unfolded(statements: readonly ts.Statement[]): Lines {
    const lines = statements.flatMap((one) => (this.rewrites.has(one) ? this.linesOf(one) : this.composer.text(one)));
    return lines.map((line) => (this.style.semicolon ? line : line.replace(/;$/, "")));
  }

  /**
   * Puts braces around a `case`, to hide new constants from the other cases. Not if it has declarations: those cases
   * may use them.
   */
  private braceClause(clause: ts.CaseOrDefaultClause): void {
    const [first] = clause.statements;
    const declares = clause.statements.some((one) => ts.isVariableStatement(one) || ts.isDeclarationStatement(one));
    const hasIndentedLines = first !== undefined && indentOf(first) !== indentOf(clause);
    if (!hasIndentedLines || declares || this.reshaped.has(clause)) return;
    this.reshaped.add(clause);
    const end = afterTrailingComments(clause.getSourceFile().text, clause.end);
    this.composer.splice(clause, first.pos, first.pos, () => " {");
    this.composer.splice(clause.parent, end, end, () => `${this.style.eol}${indentOf(clause)}}`);
  }
}

export function siblingsOf({ parent }: ts.Statement): readonly ts.Statement[] | undefined {
  const isList =
    ts.isBlock(parent) || ts.isSourceFile(parent) || ts.isModuleBlock(parent) || ts.isCaseOrDefaultClause(parent);
  return isList ? parent.statements : undefined;
}

function isOneLine(block: ts.Node): boolean {
  return !/\n|\/\*/.test(block.getText());
}

/** Whether this is an `else if` whose earlier branches all end in `return`, `throw`, `break` or `continue`. */
function followsExits(statement: ts.Statement): boolean {
  const { parent } = statement;
  if (!ts.isIfStatement(statement) || !ts.isIfStatement(parent) || parent.elseStatement !== statement) return false;
  const { thenStatement: branch } = parent;
  const last = ts.isBlock(branch) ? branch.statements.at(-1) : branch;
  const leaves =
    last !== undefined &&
    (ts.isReturnStatement(last) || ts.isThrowStatement(last) || ts.isBreakOrContinueStatement(last));
  const hasComment = statement.getSourceFile().text.slice(branch.end, statement.getStart()).trim() !== "else";
  if (!leaves || hasComment || directivesAt(parent).length > 0) return false;
  return ts.isBlock(parent.parent) || followsExits(parent);
}

function isInlineClauseBody(statement: ts.Statement): boolean {
  const { parent } = statement;
  return (
    ts.isCaseOrDefaultClause(parent) &&
    parent.statements.length === 1 &&
    !ts.isVariableStatement(statement) &&
    indentOf(statement) === indentOf(parent)
  );
}

function startsLikeContinuation(text: string): boolean {
  return CONTINUES.test(text) && !/^\/[/*]/.test(text);
}

/** Whether the statement's line starts with `;`, as `;[a, b] = pair` does in code without semicolons. */
function hasGuardingSemicolon(statement: ts.Statement): boolean {
  const { text } = statement.getSourceFile();
  const siblings = siblingsOf(statement) ?? [];
  const previous = siblings[siblings.indexOf(statement) - 1];
  const owner = previous?.getLastToken()?.parent;
  const isEmptyBody = owner !== undefined && owner !== previous && ts.isEmptyStatement(owner);
  const start = statement.getStart();
  return text[start - 1] === ";" && startsLine(text, start - 1) && !isEmptyBody;
}
