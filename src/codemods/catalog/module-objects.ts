import { isReturned } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  enclosingFunction,
  isBinary,
  isInlineFunction,
  isMethodCall,
  isNegation,
  isShortCircuit,
  isTransparent,
  isWritten,
} from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";
import { localCallsOf } from "./specifier-patterns.js";

/**
 * What happens next to a module object: it flows into a node, an export is read (a string), or it escapes (undefined).
 */
type Step = ts.Node | string | undefined;

const { EqualsToken, InKeyword } = ts.SyntaxKind;
const COMPARISONS = [
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
] as const;

/**
 * The names of the exports that are read from a module object, or from a promise of one. Undefined if the object
 * escapes, so that any may be read. Uses whose parent is in `excused` are skipped: the caller accounts for them.
 */
export function namesTakenFrom(
  catalog: Catalog,
  module: ts.Node,
  excused?: ReadonlySet<ts.Node>,
): Set<string> | undefined {
  const names = new Set<string>();
  const places = new Set([module]);
  for (const place of places) {
    if (excused?.has(place.parent)) continue;
    for (const step of stepsFrom(catalog, place)) {
      if (step === undefined) return undefined;
      if (typeof step === "string") names.add(step);
      else places.add(step);
    }
  }
  return names;
}

function stepsFrom(catalog: Catalog, node: ts.Node): readonly Step[] {
  if (ts.isVariableDeclaration(node) || ts.isParameter(node)) return stepsOfVariable(catalog, node);
  const { parent } = node;
  if (isOnlyTested(node)) return [];
  if (isTransparent(parent) || ts.isAwaitExpression(parent) || isShortCircuit(parent)) return [parent];
  if (ts.isConditionalExpression(parent) || ts.isVariableDeclaration(parent)) return [parent];
  if (ts.isPropertyAccessExpression(parent)) return stepsOfAccess(parent);
  if (ts.isElementAccessExpression(parent) && ts.isStringLiteralLike(parent.argumentExpression))
    return [parent.argumentExpression.text];
  if (isBinary(parent, EqualsToken) && ts.isIdentifier(parent.left)) {
    const [variable] = catalog.declarationsAt(parent.left);
    return [
      parent,
      variable && (ts.isVariableDeclaration(variable) || ts.isParameter(variable)) ? variable : undefined,
    ];
  }
  if (isReturned(node as ts.Expression)) return stepsOfReturn(catalog, node);
  return [undefined];
}

function isOnlyTested(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  const isStatement = ts.isExpressionStatement(parent) || ts.isIfStatement(parent);
  const isOperand = ts.isTypeOfExpression(parent) || ts.isVoidExpression(parent) || isNegation(parent);
  return isStatement || isOperand || isBinary(parent, InKeyword, ...COMPARISONS);
}

function stepsOfVariable(catalog: Catalog, variable: ts.VariableDeclaration | ts.ParameterDeclaration): Step[] {
  const { name } = variable;
  if (ts.isArrayBindingPattern(name) || (ts.isParameter(variable) && variable.dotDotDotToken)) return [undefined];
  if (ts.isObjectBindingPattern(name)) {
    const keys = name.elements.map((one) => (one.dotDotDotToken ? one : (one.propertyName ?? one.name)));
    return keys.map((key) => (ts.isIdentifier(key) || ts.isStringLiteral(key) ? key.text : undefined));
  }
  if (ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export) return [undefined];
  return catalog.usesOf(variable).filter((use) => !isWritten(use));
}

function stepsOfAccess(access: ts.PropertyAccessExpression): Step[] {
  const { text } = access.name;
  const call = callOf(access);
  if (call && (text === "catch" || text === "finally")) return [call];
  if (call && text === "then") {
    const [callback] = call.arguments;
    return callback && isInlineFunction(callback) ? callback.parameters.slice(0, 1) : [undefined];
  }
  // The default export of a CommonJS module is the whole module.
  const isNested = text === "default" && ts.isPropertyAccessExpression(access.parent);
  return isNested ? [text, access.parent.name.text] : [text];
}

function stepsOfReturn(catalog: Catalog, node: ts.Node): readonly Step[] {
  const enclosing = enclosingFunction(node);
  if (!enclosing) return [undefined];
  return isMethodCall(enclosing.parent, "then", "catch")
    ? [enclosing.parent]
    : (localCallsOf(catalog, enclosing) ?? [undefined]);
}
