import { ts } from "../../compiler/index.js";
import { isAssignment } from "../../compiler/nodes.js";
import {
  ABSENT,
  ARRAY,
  BIGINT,
  BOOLEAN,
  isOnly,
  type Kinds,
  MAYBE_FALSY,
  NULL,
  NUMBER,
  OBJECT,
  SCALAR,
  STRING,
  UNCHECKED,
  UNDEFINED,
} from "../catalog/kinds.js";

// The kinds of value that literals and operators give. These follow from the language alone.

type KindsOf = (operand: ts.Expression) => Kinds;

/** Expressions that give the same kind whatever they contain. */
export const KINDS_BY_SYNTAX: ReadonlyMap<ts.SyntaxKind, Kinds> = new Map([
  [ts.SyntaxKind.StringLiteral, STRING],
  [ts.SyntaxKind.NoSubstitutionTemplateLiteral, STRING],
  [ts.SyntaxKind.TemplateExpression, STRING],
  [ts.SyntaxKind.TypeOfExpression, STRING],
  [ts.SyntaxKind.NumericLiteral, NUMBER],
  [ts.SyntaxKind.BigIntLiteral, BIGINT],
  [ts.SyntaxKind.TrueKeyword, BOOLEAN],
  [ts.SyntaxKind.FalseKeyword, BOOLEAN],
  [ts.SyntaxKind.DeleteExpression, BOOLEAN],
  [ts.SyntaxKind.NullKeyword, NULL],
  [ts.SyntaxKind.VoidExpression, UNDEFINED],
  [ts.SyntaxKind.ArrayLiteralExpression, ARRAY],
  [ts.SyntaxKind.ObjectLiteralExpression, OBJECT],
  [ts.SyntaxKind.RegularExpressionLiteral, OBJECT],
  [ts.SyntaxKind.ArrowFunction, OBJECT],
  [ts.SyntaxKind.FunctionExpression, OBJECT],
  [ts.SyntaxKind.ClassExpression, OBJECT],
]);

export function kindsOfBinary(node: ts.BinaryExpression, kindsOf: KindsOf): Kinds {
  const { left, right, operatorToken } = node;
  const operator = operatorToken.getText().slice(0, isAssignment(node) ? -1 : undefined);
  if (operator === "" || operator === ",") return kindsOf(right);
  if (operator === "??" || operator === "||") return (kindsOf(left) & ~ABSENT) | kindsOf(right);
  if (operator === "&&") return (kindsOf(left) & (MAYBE_FALSY | UNCHECKED)) | kindsOf(right);
  if (/^([!=]==?|[<>]=?|in|instanceof)$/.test(operator)) return BOOLEAN;
  if (operator !== "+") return kindsOfArithmetic(kindsOf(left)) & kindsOfArithmetic(kindsOf(right));
  const operands = [kindsOf(left), kindsOf(right)];
  if (operands.some((kinds) => isOnly(kinds, STRING))) return STRING;
  if (operands.every((kinds) => isOnly(kinds, SCALAR & ~STRING))) return NUMBER;
  return STRING | NUMBER | (operands.some((kinds) => isOnly(kinds, SCALAR)) ? 0 : BIGINT);
}

/** Arithmetic gives a number, or a bigint if the operand may be one or may convert to one. */
export function kindsOfArithmetic(operand: Kinds): Kinds {
  return isOnly(operand, SCALAR) ? NUMBER : NUMBER | BIGINT;
}
