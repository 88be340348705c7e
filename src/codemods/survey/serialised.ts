import { memoize } from "../collections.js";
import { ts } from "../compiler.js";
import { holderOf, isFree } from "../syntax/functions.js";
import { dottedName, type FunctionNode, isFunctionNode, isMethodCall, isTransparent } from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";

/** The calls of browser drivers, extensions and worker pools that send a function's text to another realm. */
const SENDS_TEXT = new RegExp(
  [
    String.raw`\.(evaluate(Handle|All|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(Async)?Script)$`,
    String.raw`(browser|driver)\.execute(Async)?$`,
    String.raw`pool\.exec$`,
    String.raw`^(String|ClientFunction)$`,
  ].join("|"),
  "i",
);

/** Finds the functions that run as text somewhere else, where nothing that their file imports exists. */
export class Serialised {
  constructor(private readonly catalog: Catalog) {}

  /** The place at which a function around the node, or the node itself, is turned into text. */
  around(node: ts.Node): ts.Node | undefined {
    const owner = ts.findAncestor(node, isFunctionNode);
    return owner && this.placeOf(owner);
  }

  private readonly placeOf = memoize((node: FunctionNode): ts.Node | undefined => {
    if (isWorklet(node.body) || (ts.isExpression(node) && isTurnedIntoText(node))) return node;
    const holder = holderOf(node);
    const uses = holder?.name && isFree(holder) ? this.usesAsText(holder.name.getText()) : [];
    return uses.find((use) => holder && this.catalog.declarationsAt(use).includes(holder)) ?? this.around(node.parent);
  });

  private readonly usesAsText = memoize((text: string) =>
    (this.catalog.names.get(text) ?? []).filter(isTurnedIntoText),
  );
}

function isWorklet(body: ts.ConciseBody): boolean {
  const [first] = ts.isBlock(body) ? body.statements : [];
  return first !== undefined && ts.isExpressionStatement(first) && /^["']worklet["']$/.test(first.expression.getText());
}

function isTurnedIntoText(value: ts.Node): boolean {
  const { parent } = value;
  if (isTransparent(parent)) return isTurnedIntoText(parent);
  if (ts.isPropertyAccessExpression(parent))
    return parent.name === value ? isTurnedIntoText(parent) : isMethodCall(parent.parent, "toString");
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.PlusToken;
  // `chrome.scripting.executeScript({ func })`
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    return parent.name.getText() === "func" && isTurnedIntoText(parent.parent);
  if (!ts.isCallExpression(parent) || parent.expression === value) return false;
  const { expression: callee } = parent;
  const name = dottedName(callee) ?? (ts.isPropertyAccessExpression(callee) ? `.${callee.name.text}` : "");
  return SENDS_TEXT.test(name);
}
