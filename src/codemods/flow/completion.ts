import { ancestorsInFunction, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  dottedName,
  findAll,
  findOwn,
  type FunctionNode,
  hasOwn,
  isMethodCall,
  isPropertyName,
  isWithin,
  isWritten,
  skipParentheses,
} from "../../compiler/nodes.js";
import { calleeOf, namesakesOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { isNever, partsOf } from "../catalog/types.js";

/**
 * Whether control may reach the end of these statements. A `switch` with no default may, even if its types are
 * exhaustive.
 */
export function canComplete(catalog: Catalog, statements: readonly ts.Statement[], willReturn?: WillReturn): boolean {
  const isLast = (index: number): boolean => index === statements.length - 1;
  return statements.every(
    (one, index) => (ts.isExpressionStatement(one) && !isLast(index)) || completes(catalog, one, willReturn),
  );
}

/** Picks the statements that fall through today, but will end in a `return` once they are rewritten. */
type WillReturn = (statement: ts.Statement) => boolean;

function completes(catalog: Catalog, node: ts.Statement | undefined, willReturn?: WillReturn): boolean {
  const goesOn = (inner: ts.Statement | undefined): boolean => completes(catalog, inner, willReturn);
  if (!node) return true;
  if (willReturn?.(node)) return false;
  if (ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node)) return false;
  if (ts.isBlock(node)) return canComplete(catalog, node.statements, willReturn);
  if (ts.isIfStatement(node)) return goesOn(node.elseStatement) || goesOn(node.thenStatement);
  if (ts.isExpressionStatement(node))
    return !(isNeverCall(catalog, node.expression) && neverReturns(catalog, node.expression));
  if (ts.isTryStatement(node)) {
    const handles = node.catchClause !== undefined && goesOn(node.catchClause.block);
    return (handles || goesOn(node.tryBlock)) && goesOn(node.finallyBlock);
  }
  if (ts.isLabeledStatement(node)) return isBrokenOutOf(node) || goesOn(node.statement);
  if (ts.isSwitchStatement(node)) {
    const { clauses } = node.caseBlock;
    if (isBrokenOutOf(node) || canComplete(catalog, clauses.at(-1)?.statements ?? [])) return true;
    return !clauses.some(ts.isDefaultClause);
  }
  return !isEndless(node) || isBrokenOutOf(node);
}

function isEndless(node: ts.Statement): boolean {
  if (ts.isForStatement(node)) return !node.condition || node.condition.kind === ts.SyntaxKind.TrueKeyword;
  return (ts.isWhileStatement(node) || ts.isDoStatement(node)) && node.expression.kind === ts.SyntaxKind.TrueKeyword;
}

export function mayReturnNothing(catalog: Catalog, { body }: FunctionNode): boolean {
  const isBare = (node: ts.Node): boolean => ts.isReturnStatement(node) && !node.expression;
  return ts.isBlock(body) && (canComplete(catalog, body.statements) || hasOwn(body, isBare));
}

const beingJudged = new Set<ts.Node>();

/**
 * Whether the call can only throw or reject. A return type of `never` is trusted for a library's function, but the
 * project's own must show it in their bodies. False if a test may stub the callee, since a stub may return.
 */
export function neverReturns(catalog: Catalog, call: ts.Expression): boolean {
  if (!ts.isCallExpression(call) || ts.isOptionalChain(call)) return false;
  if (!isNever(catalog.checker(call).getAwaitedType(catalog.typeOf(call)) ?? catalog.typeOf(call))) return false;
  if (mayBeStubbed(catalog, call.expression)) return false;
  const callee = calleeOf(catalog, call);
  if (!callee) return !catalog.declarationsAt(call.expression).some((one) => catalog.fileOf(one));
  if (beingJudged.has(callee)) return false;
  beingJudged.add(callee);
  // An override must return `never` too, so the other methods of this name can be ignored.
  const overrides = namesakesOf(catalog, call).filter(({ type }) => type?.kind === ts.SyntaxKind.NeverKeyword);
  const verdict = [callee, ...overrides].every(
    (body) => !mayReturnNothing(catalog, body) && returnedExpressions(body).every((one) => neverReturns(catalog, one)),
  );
  beingJudged.delete(callee);
  return verdict;
}

/**
 * Whether the callee may be replaced: by `process.exit = stub`, by `spyOn(process, "exit")`, or by a mock of its
 * module.
 */
function mayBeStubbed(catalog: Catalog, callee: ts.Expression): boolean {
  const path = dottedName(callee)?.split(".") ?? [];
  const isGivenTo = (text: string | undefined, method: RegExp): boolean =>
    (catalog.strings.get(text ?? "") ?? []).some(
      ({ parent }) => isMethodCall(parent) && method.test(parent.expression.name.text),
    );
  const isAssigned = ({ parent }: ts.Node): boolean => ts.isPropertyAccessExpression(parent) && isWritten(parent);
  const [binding] =
    catalog.checker(callee).resolveName(path[0] ?? "", callee, ts.SymbolFlags.Value, false)?.declarations ?? [];
  const specifier = ts.findAncestor(binding, ts.isImportDeclaration)?.moduleSpecifier;
  return (
    (catalog.names.get(path.at(-1) ?? "") ?? []).some(isAssigned) ||
    isGivenTo(path.at(-1), /^(spyOn|stub|method|replace\w*|defineProperty)$/) ||
    (specifier !== undefined && ts.isStringLiteral(specifier) && isGivenTo(specifier.text, /mock|^module$/i))
  );
}

/** Whether the compiler treats the code after this call as unreachable. It does so only if `never` is written out. */
function isNeverCall(catalog: Catalog, node: ts.Expression): boolean {
  if (!ts.isCallExpression(node) || dottedName(node.expression) === undefined) return false;
  const declarations = catalog.declarationsAt(node.expression);
  if (declarations.some((one) => (ts.isVariableDeclaration(one) || ts.isPropertyDeclaration(one)) && !one.type))
    return false;
  const signatures = catalog.typeOf(node.expression).getCallSignatures();
  return signatures.some(({ declaration }) => declaration?.type?.kind === ts.SyntaxKind.NeverKeyword);
}

function isBrokenOutOf(node: ts.Statement): boolean {
  return findOwn(node, ts.isBreakStatement).some((jump) => targetOf(jump) === node);
}

function targetOf(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  return ts.findAncestor(jump, (up) => {
    if (jump.label) return ts.isLabeledStatement(up) && up.label.text === jump.label.text;
    return ts.isIterationStatement(up, false) || (ts.isBreakStatement(jump) && ts.isSwitchStatement(up));
  });
}

/** The `break`s and `continue`s that leave the statement. */
export function jumpsOutOf(statement: ts.Statement): ts.Node[] {
  return findOwn(statement, ts.isBreakOrContinueStatement).filter(
    (jump) => !isWithin(targetOf(jump) ?? jump.getSourceFile(), statement),
  );
}

/** Whether the function has nothing left to run after this statement. */
export function endsItsFunction(node: ts.Node): boolean {
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isBlock(parent) ? parent.statements.at(-1) !== child : !ts.isIfStatement(parent)) return false;
    if (ts.isFunctionLike(parent.parent)) return true;
  }
  return false;
}

function isExhaustive(catalog: Catalog, { expression, caseBlock }: ts.SwitchStatement): boolean {
  const checker = catalog.checker(expression);
  const cases = caseBlock.clauses.filter(ts.isCaseClause).map((clause) => catalog.typeOf(clause.expression));
  const isUnit = ({ flags }: ts.Type): boolean => (flags & ts.TypeFlags.Unit) !== 0;
  const type = catalog.typeOf(expression);
  return partsOf(checker.getBaseConstraintOfType(type) ?? type).every(
    (part) => isUnit(part) && cases.some((one) => isUnit(one) && checker.isTypeAssignableTo(part, one)),
  );
}

/** Whether this statement never runs, according to the types or to the word "unreachable" in one of its strings. */
export function isUnreachable(catalog: Catalog, statement: ts.Statement): boolean {
  // In `throw redirect()` the call does not return, so the `throw` is never reached.
  if (ts.isThrowStatement(statement) && isNever(catalog.typeOf(statement.expression))) return true;
  const texts = findAll(statement, ts.isStringLiteralLike).map(({ text }) => text);
  if (texts.some((text) => /\bunreachable\b/i.test(text))) return true;
  const list =
    ts.isBlock(statement.parent) || ts.isCaseOrDefaultClause(statement.parent) ? statement.parent : undefined;
  const clause = list && ts.isBlock(list) ? list.parent : list;
  const isLoneDefault = clause !== undefined && ts.isDefaultClause(clause) && !isFallenInto(catalog, clause);
  if (isLoneDefault && isExhaustive(catalog, clause.parent.parent)) return true;
  const previous = list?.statements[list.statements.indexOf(statement) - 1];
  if (previous && ts.isSwitchStatement(previous) && leavesInEveryCase(catalog, previous)) return true;
  const mentionsNever = (node: ts.Node): boolean =>
    findOwn(node, ts.isIdentifier).some(
      (name) => !isPropertyName(name) && !ts.isNewExpression(name.parent) && isNever(catalog.typeOf(name)),
    );
  // `x` is also `never` in `if (typeof x !== "string") throw …`, but that validates input and can well run.
  const container = (list ?? statement).parent;
  const isValidation =
    ts.isCatchClause(container) || (ts.isIfStatement(container) && isWithin(statement, container.thenStatement));
  if (!isValidation && mentionsNever(statement)) return true;
  return previous !== undefined && isNeverCheck(previous) && mentionsNever(previous);
}

function leavesInEveryCase(catalog: Catalog, node: ts.SwitchStatement): boolean {
  const { clauses } = node.caseBlock;
  const leaves = !isBrokenOutOf(node) && !canComplete(catalog, clauses.at(-1)?.statements ?? []);
  return leaves && (clauses.some(ts.isDefaultClause) || isExhaustive(catalog, node));
}

function isFallenInto(catalog: Catalog, clause: ts.DefaultClause): boolean {
  const previous = clause.parent.clauses[clause.parent.clauses.indexOf(clause) - 1];
  return previous !== undefined && canComplete(catalog, previous.statements);
}

function isNeverCheck(node: ts.Statement): boolean {
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations[0]?.type?.kind === ts.SyntaxKind.NeverKeyword;
  if (!ts.isExpressionStatement(node)) return false;
  const expression = skipParentheses(node.expression);
  return ts.isSatisfiesExpression(expression) || ts.isCallExpression(expression);
}
