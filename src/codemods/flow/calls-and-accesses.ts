import { ts } from "../../compiler/index.js";
import { skipTransparent } from "../../compiler/nodes.js";

// Reads the parts of a call or a property access, whichever syntax it is written in.

/** Any syntax that calls a function. */
export type Invocation = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

export function calleeExpressionOf(call: Invocation): ts.Expression {
  if (ts.isCallOrNewExpression(call)) return call.expression;
  return ts.isTaggedTemplateExpression(call) ? call.tag : (call.tagName as ts.Expression);
}

export function argumentsOf(call: Invocation): readonly ts.Expression[] {
  if (ts.isCallOrNewExpression(call)) return call.arguments ?? [];
  if (!ts.isTaggedTemplateExpression(call)) return [];
  return ts.isTemplateExpression(call.template) ? call.template.templateSpans.map(({ expression }) => expression) : [];
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The object whose method is called. */
export function receiverOf(call: Invocation): ts.Expression | undefined {
  const callee = skipTransparent(calleeExpressionOf(call));
  return isAccess(callee) ? callee.expression : undefined;
}

/** The name of a property, unless it is only known at run time. */
export function keyOf(name: ts.Node): string | undefined {
  if (ts.isComputedPropertyName(name)) return literalKeyOf(name.expression);
  return ts.isMemberName(name) ? name.text : literalKeyOf(name);
}

export function keyOfAccess(access: ts.PropertyAccessExpression | ts.ElementAccessExpression): string | undefined {
  return ts.isPropertyAccessExpression(access) ? access.name.text : literalKeyOf(access.argumentExpression);
}

function literalKeyOf(node: ts.Node): string | undefined {
  return ts.isStringLiteralLike(node) ? node.text : undefined;
}
