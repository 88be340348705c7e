import { ts } from "../../compiler/index.js";
import { absentLiteral, dottedName, findAll, isBinary, isNegation, skipParentheses } from "../../compiler/nodes.js";
import { BUG_CLASSES, SAYS_BUG } from "../../shared/bug-words.js";
import { negated } from "../../shared/collections.js";
import { builtInName } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { absencesIn, hidesAbsence, isNever, mayHoldFalsyValue, partsOf } from "../catalog/types.js";
import { describeErrors, isOwnClass } from "./error-types.js";

/** Whether the error's message or class name says that it reports a bug. */
export function saysBug(failure: ts.Node): boolean {
  const isText = (node: ts.Node): node is ts.LiteralLikeNode =>
    ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
  const nameOf = ({ expression }: ts.NewExpression): string => dottedName(expression)?.split(".").at(-1) ?? "";
  return (
    findAll(failure, isText).some(({ text }) => SAYS_BUG.test(text)) ||
    findAll(failure, ts.isNewExpression).some((one) => BUG_CLASSES.test(nameOf(one)))
  );
}

/**
 * Whether the throw guards against an argument that its type already rules out, like `typeof id !== "string"` for
 * `id: string`. Throwing a class of the project's own does not count: it shows that somebody expects the case.
 */
export function checksMisuse(catalog: Catalog, statement: ts.Node): boolean {
  const thrown = ts.isThrowStatement(statement) ? catalog.typeOf(statement.expression) : undefined;
  if (thrown && describeErrors(catalog, thrown, statement).some(isOwnClass)) return false;
  const branch = ts.isBlock(statement.parent) ? statement.parent : statement;
  const { parent } = branch;
  if (!ts.isIfStatement(parent) || parent.thenStatement !== branch) return false;
  return (
    !!catalog.fileOf(parent)?.project.options.strictNullChecks && verdictOfTypes(catalog, parent.expression) === false
  );
}

/** The value of the condition, if it is the same for all arguments that match their parameters' types. */
function verdictOfTypes(catalog: Catalog, condition: ts.Expression): boolean | undefined {
  const node = skipParentheses(condition);
  const checker = catalog.checker(node);
  const holdsFor = (subject: ts.Expression | undefined, test: (part: ts.Type) => boolean): true | undefined => {
    const isParameter = subject && ts.isIdentifier(subject) && catalog.declarationsAt(subject).some(ts.isParameter);
    const type = isParameter ? catalog.typeOf(subject) : undefined;
    if (!type || hidesAbsence(type, checker)) return undefined;
    // An earlier operand may have narrowed the parameter to `never`.
    return isNever(type) || partsOf(type).every(test) || undefined;
  };
  const isPresent = (part: ts.Type): boolean => absencesIn(part).size === 0;

  if (isNegation(node)) return negated(verdictOfTypes(catalog, node.operand));
  if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken, ts.SyntaxKind.BarBarToken)) {
    const decisive = isBinary(node, ts.SyntaxKind.BarBarToken);
    const verdicts = [node.left, node.right].map((one) => verdictOfTypes(catalog, one));
    if (verdicts.includes(decisive)) return decisive;
    return verdicts.includes(undefined) ? undefined : !decisive;
  }
  if (ts.isCallExpression(node) && builtInName(catalog, node.expression) === "Array.isArray")
    return holdsFor(node.arguments[0], (part) => checker.isArrayLikeType(part));
  if (!ts.isBinaryExpression(node))
    return holdsFor(node, (part) => isPresent(part) && !mayHoldFalsyValue(part, checker));

  const { left, right } = node;
  const operator = node.operatorToken.getText();
  if (operator === "instanceof") {
    const classes = catalog.declarationsAt(right);
    return holdsFor(left, (part) => part.getSymbol()?.declarations?.some((one) => classes.includes(one)) ?? false);
  }
  if (!/^[!=]==?$/.test(operator)) return undefined;
  let isEqual: boolean | undefined;
  if (absentLiteral(right)) isEqual = negated(holdsFor(left, isPresent));
  else if (ts.isTypeOfExpression(left) && ts.isStringLiteralLike(right))
    isEqual = holdsFor(left.expression, (part) => typeofName(part) === right.text);
  return operator.startsWith("=") ? isEqual : negated(isEqual);
}

function typeofName(type: ts.Type): string | undefined {
  if (type.flags & ts.TypeFlags.StringLike) return "string";
  if (type.flags & ts.TypeFlags.NumberLike) return "number";
  if (type.flags & ts.TypeFlags.BooleanLike) return "boolean";
  if (type.getCallSignatures().length > 0) return "function";
  return type.flags & ts.TypeFlags.Object ? "object" : undefined;
}
