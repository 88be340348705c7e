// Counts sites and bridges with the parser alone, as a check on the command that owes nothing to its report.
import ts from "typescript";
import { readText, sourceFiles } from "../harness/project.js";

const TEST_FOLDERS = new Set(["test", "tests", "__tests__", "__mocks__", "fixtures"]);
const UNWRAPPING_METHODS = new Set(["expect", "toNullable", "toUndefined", "unwrap", "unwrapOrThrow"]);

const isTest = (name) => /[._](spec|test)\./.test(name) || name.split("/").some((part) => TEST_FOLDERS.has(part));
const spellsAbsence = (node) => ["null", "undefined"].includes(node?.getText());

/** Looks inside a Result too, so that `Result<T | null, E>` still counts as unconverted. */
function admitsAbsence(type) {
  if (type && ts.isTypeReferenceNode(type)) {
    return ["Promise", "Result"].includes(type.typeName.getText()) && admitsAbsence(type.typeArguments?.[0]);
  }
  const members = type && ts.isUnionTypeNode(type) ? type.types : [];
  return members.some(spellsAbsence) && !members.every(spellsAbsence);
}

function kindOf(node) {
  // No error gets to the `throw` that ends an exhaustive handler.
  if (ts.isThrowStatement(node)) return /satisfies never$/.test(node.expression.getText()) ? undefined : "throws";
  if (ts.isCatchClause(node)) return "catches";
  if (ts.isFunctionLike(node)) return node.body && admitsAbsence(node.type) ? "nullables" : undefined;
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const method = node.expression.name.text;
  const isBridge = method === "unwrapOr" ? spellsAbsence(node.arguments[0]) : UNWRAPPING_METHODS.has(method);
  return isBridge ? "bridges" : undefined;
}

/** The totals for the package's own files under `paths`, outside tests. */
export function countSyntax(root, paths) {
  const counts = { throws: 0, catches: 0, nullables: 0, bridges: 0 };
  const visit = (node) => {
    const kind = kindOf(node);
    if (kind) counts[kind]++;
    ts.forEachChild(node, visit);
  };
  for (const name of sourceFiles(root, paths)) {
    if (!isTest(name)) visit(ts.createSourceFile(name, readText(root, name), ts.ScriptTarget.Latest, true));
  }
  return { ...counts, sites: counts.throws + counts.catches + counts.nullables };
}
