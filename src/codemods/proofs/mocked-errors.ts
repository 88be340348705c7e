import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  findAll,
  isAssignment,
  isInlineFunction,
  isMethodCall,
  isPropertyName,
} from "../../compiler/nodes.js";
import { reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";

const TEST_BLOCKS = /^(describe|suite|it|test|(before|after)(Each|All)?)\b/;

/**
 * The names of the functions whose mock may throw the error that a test creates here. It collects every name and string
 * that is not a callee from this statement, from those that use what it declares, and from those that set up its
 * variables:
 *
 *     const spy = vi.spyOn(users, "find");
 *     spy.mockRejectedValue(new NotFound()); // "find", among others
 */
export function namesMockedWith(catalog: Catalog, made: ts.NewExpression): string[] {
  const isExpected = isMethodCall(made.parent) && /^to[A-Z]/.test(made.parent.expression.name.text);
  if (isExpected) return [];
  const usesOf = (name: ts.Node): ts.Node[] =>
    (catalog.names.get(name.getText()) ?? []).filter(
      (use) => catalog.fileOf(use)?.isTest && catalog.declarationsAt(use).includes(name.parent as ts.Declaration),
    );
  const declaredIn = (statement: ts.Node): ts.Node[] =>
    ts.isVariableStatement(statement)
      ? statement.declarationList.declarations.map(({ name }) => name)
      : [ts.getNameOfDeclaration(statement as ts.Declaration) ?? []].flat();
  const statements = reachable([statementOfTest(made)], (one) => declaredIn(one).flatMap(usesOf).map(statementOfTest));
  const setups = [...statements]
    .flatMap((one) => findAll(one, ts.isIdentifier))
    .flatMap((name) => (isPropertyName(name) ? [] : catalog.declarationsAt(name)))
    .filter((one) => ts.isVariableDeclaration(one) && catalog.fileOf(one)?.isTest)
    .flatMap((variable) => [variable, ...catalog.usesOf(variable).filter(isPutInPlace)].map(statementOfTest));
  const isName = (node: ts.Node): node is ts.Identifier | ts.StringLiteralLike =>
    ts.isStringLiteralLike(node) ||
    (ts.isIdentifier(node) && !callOf(isPropertyName(node) && ts.isExpression(node.parent) ? node.parent : node));
  return [...statements, ...setups].flatMap((one) => findAll(one, isName)).map(({ text }) => text);
}

/** Whether this use assigns or installs a mock: `spy = vi.spyOn(…)`, `users.find = spy` or `{ find: spy }`. */
function isPutInPlace({ parent }: ts.Node): boolean {
  return isAssignment(parent) || ts.isObjectLiteralElement(parent);
}

/** The statement around the node that lies directly in a test, a hook or the file. */
function statementOfTest(node: ts.Node): ts.Node {
  const isOfTest = ({ parent: callback }: ts.Node): boolean => {
    if (!isInlineFunction(callback) || !ts.isCallExpression(callback.parent)) return false;
    const { expression: callee } = callback.parent;
    return TEST_BLOCKS.test(dottedName(ts.isCallExpression(callee) ? callee.expression : callee) ?? "");
  };
  return (
    ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent) || (ts.isBlock(parent) && isOfTest(parent))) ?? node
  );
}
