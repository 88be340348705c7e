import { ts } from "../../compiler/index.js";
import type { LintDirective } from "../../compiler/lint-directives.js";
import { dottedName, isAssignment, isConstant, isPropertyName, isWithin, walk } from "../../compiler/nodes.js";

type Test = (node: ts.Node) => boolean;

const isKind =
  (...kinds: ts.SyntaxKind[]): Test =>
  (node) =>
    kinds.includes(node.kind);
const isDeclaredName: Test = (node) =>
  ts.isIdentifier(node) && ts.getNameOfDeclaration(node.parent as ts.Declaration) === node;
const isVariableRead: Test = (node) => ts.isIdentifier(node) && !isPropertyName(node) && !isDeclaredName(node);
const isArgument: Test = (node) =>
  ts.isCallOrNewExpression(node.parent) && node.parent.arguments?.includes(node as ts.Expression) === true;

/**
 * The nodes that common lint rules report. Rule names are lower-cased and lose their hyphens, so that one pattern
 * matches both ESLint's `no-console` and Biome's `noConsole`.
 */
const SUBJECTS: readonly (readonly [RegExp, Test])[] = [
  [/^noconsole/, (node) => dottedName(node) === "console"],
  [/^noprocess(env|exit)|^noundeclaredenvvars/, (node) => dottedName(node) === "process"],
  [/nonnull/, ts.isNonNullExpression],
  [/^noexplicitany/, isKind(ts.SyntaxKind.AnyKeyword)],
  [/typeassertion/, ts.isAssertionExpression],
  [/await.*loop|^awaitthenable/, ts.isAwaitExpression],
  [/magicnumbers|precision/, ts.isNumericLiteral],
  [/^noparam.*assign|^nounsafeassignment/, (node) => isAssignment(node) || ts.isVariableDeclaration(node)],
  [/^nounsafereturn/, ts.isReturnStatement],
  [/^nounsafeargument/, isArgument],
  [
    /^nounsafememberaccess|^dotnotation|^useliteralkeys|objectinjection/,
    isKind(ts.SyntaxKind.PropertyAccessExpression, ts.SyntaxKind.ElementAccessExpression),
  ],
  [/^nounusedvar|^noshadow|naming|^camelcase|^idlength|^preferconst|^useconst$|^novar$/, isDeclaredName],
  [/before(define|declaration)|deprecat|^noundef|^norestricted|^nounderscore/, isVariableRead],
  [/^(if|else)$/, ts.isIfStatement],
];

/**
 * The part that the directive must stay with: the smallest of `parts` that contains all the code it was written for.
 * Undefined if that code is spread over several parts, lies in none, or cannot be identified.
 */
export function homeOf(directive: LintDirective, parts: readonly ts.Node[]): ts.Node | undefined {
  const bySize = parts.toSorted((a, b) => a.getWidth() - b.getWidth());
  const [home, ...others] = subjectsOf(directive, bySize).map((node) => bySize.find((part) => isWithin(node, part)));
  return others.every((other) => other === home) ? home : undefined;
}

/** The nodes that the directive was probably written for: those that its tool may have reported. */
export function subjectsOf(directive: LintDirective, parts: readonly ts.Node[]): ts.Node[] {
  const covered = coveredNodes(directive, parts);
  const tests = directive.rules.map((rule) => {
    const name = rule.replaceAll("-", "").toLowerCase();
    return SUBJECTS.find(([pattern]) => pattern.test(name))?.[1];
  });
  const reported = covered.filter((node) => tests.some((test) => test?.(node)));
  if (reported.length > 0 && !tests.includes(undefined)) return reported;

  const notable = covered.filter(
    (node) => !isPlain(node) || (directive.tool === "compiler" && ts.isReturnStatement(node)),
  );
  const isUnlikely = unlikelySubject(directive, covered);
  const likely = notable.filter((node) => !parts.some((part) => ts.isExpression(part) && isUnlikely(part, node)));
  return [...reported, ...(likely.length > 0 ? likely : notable)];
}

/**
 * Returns a test for the nodes of a hoisted `part` that the directive is probably not about. For a linter, that is the
 * hoisted call itself. Such nodes count as subjects only if the directive covers nothing more likely.
 */
function unlikelySubject(
  { tool }: LintDirective,
  [first]: readonly ts.Node[],
): (part: ts.Node, node: ts.Node) => boolean {
  if (tool === "linter") return isCallOf;
  // Coverage ignores an `if` because of its branch, so its condition may move. Any other ignored statement may never
  // run.
  const isBranch = tool === "coverage" && first !== undefined && ts.isIfStatement(first);
  return tool === "formatter" || isBranch ? isInLine : () => false;
}

function coveredNodes({ covers }: LintDirective, [part]: readonly ts.Node[]): ts.Node[] {
  const found: ts.Node[] = [];
  if (!part) return found;
  walk(part.getSourceFile(), (node) => {
    if (node.end <= covers.pos || node.pos >= covers.end) return false;
    if (!ts.isSourceFile(node) && node.getStart() >= covers.pos && node.getStart() < covers.end) found.push(node);
    return true;
  });
  return found;
}

function isCallOf(part: ts.Node, node: ts.Node): boolean {
  return node === part || (ts.isAwaitExpression(part) && node === part.expression);
}

function isInLine(part: ts.Node, node: ts.Node): boolean {
  return isWithin(node, part) && !part.getText().includes("\n");
}

/** Whether the node merely names or contains a value, so that no tool would report it. */
function isPlain(node: ts.Node): boolean {
  if (ts.isVariableDeclaration(node)) return isConstant(node) && ts.isIdentifier(node.name);
  return dottedName(node) !== undefined || PLAIN_KINDS.has(node.kind);
}

const PLAIN_KINDS = new Set([
  ts.SyntaxKind.StringLiteral,
  ts.SyntaxKind.ParenthesizedExpression,
  ts.SyntaxKind.ExpressionStatement,
  ts.SyntaxKind.ReturnStatement,
  ts.SyntaxKind.VariableStatement,
  ts.SyntaxKind.VariableDeclarationList,
  ts.SyntaxKind.PropertyAssignment,
  ts.SyntaxKind.Block,
]);
