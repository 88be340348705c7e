// Reads the options out of a JavaScript or TypeScript config without running it: literals, constants and imports.
import fs from "node:fs";
import { createRequire } from "node:module";
import { ts } from "../../../compiler/index.js";
import { UnreadableConfig } from "../formatter.js";

/** Stops a constant or an import that leads back to itself. */
const MAX_DEPTH = 40;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The default export, or `module.exports`, of what `specifier` means in the file `from`. */
export function readExport(specifier: string, from: string, depth = 0): unknown {
  const file = locate(specifier, from);
  const text = new TextDecoder().decode(fs.readFileSync(file));
  if (file.endsWith(".json")) return JSON.parse(text);

  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const exported = statements.flatMap((statement) => exportedBy(statement) ?? []);
  // Any other statement that runs could change the options after they were written down.
  const effects = statements.filter((statement) => !exportedBy(statement) && !isInert(statement));
  if (!exported[0] || exported.length > 1 || effects.length > 0) throw new UnreadableConfig();
  return evaluate(exported[0], depth + 1);
}

function locate(specifier: string, from: string): string {
  try {
    const file = createRequire(from).resolve(specifier);
    if (fs.existsSync(file)) return file;
  } catch {
    // Not installed: as unreadable as a built-in module.
  }
  throw new UnreadableConfig();
}

function exportedBy(statement: ts.Statement): ts.Expression | undefined {
  if (ts.isExportAssignment(statement)) return statement.expression;
  if (!ts.isExpressionStatement(statement) || !ts.isBinaryExpression(statement.expression)) return undefined;
  return statement.expression.left.getText() === "module.exports" ? statement.expression.right : undefined;
}

function isInert(statement: ts.Statement): boolean {
  if (ts.isExpressionStatement(statement)) return ts.isStringLiteral(statement.expression);
  return ts.isImportDeclaration(statement) || ts.isVariableStatement(statement) || ts.isEmptyStatement(statement);
}

function evaluate(node: ts.Expression, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new UnreadableConfig();
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) {
    return evaluate(node.expression, depth);
  }
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.flatMap((element) =>
      ts.isSpreadElement(element) ? evaluate(element.expression, depth + 1) : [evaluate(element, depth + 1)],
    );
  }
  if (ts.isObjectLiteralExpression(node)) {
    return Object.assign({}, ...node.properties.map((property) => evaluateProperty(property, depth + 1)));
  }
  if (ts.isIdentifier(node)) return evaluateName(node, depth + 1);
  const [specifier] = ts.isCallExpression(node) && node.expression.getText() === "require" ? node.arguments : [];
  if (specifier) return readExport(String(evaluate(specifier, depth)), node.getSourceFile().fileName, depth);
  throw new UnreadableConfig();
}

function evaluateProperty(property: ts.ObjectLiteralElementLike, depth: number): unknown {
  if (ts.isSpreadAssignment(property)) return evaluate(property.expression, depth);
  if (ts.isComputedPropertyName(property.name)) throw new UnreadableConfig();
  const key = property.name.text;
  // Plugins are never loaded; all that matters is that there are some.
  if (key === "plugins") return { plugins: [property.getText()] };
  if (ts.isPropertyAssignment(property)) return { [key]: evaluate(property.initializer, depth) };
  if (ts.isShorthandPropertyAssignment(property)) return { [key]: evaluate(property.name, depth) };
  throw new UnreadableConfig();
}

function evaluateName(name: ts.Identifier, depth: number): unknown {
  const { statements, fileName } = name.getSourceFile();
  for (const statement of statements) {
    if (ts.isImportDeclaration(statement) && statement.importClause?.name?.text === name.text) {
      return readExport(String(evaluate(statement.moduleSpecifier, depth)), fileName, depth);
    }
    if (!ts.isVariableStatement(statement)) continue;
    const declaration = statement.declarationList.declarations.find((each) => each.name.getText() === name.text);
    if (declaration?.initializer) return evaluate(declaration.initializer, depth);
  }
  throw new UnreadableConfig();
}
