import { directiveOwner, foreignDirective, mayBeDirective } from "../../compiler/directives.js";
import { namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  dottedName,
  enclosingFunction,
  findAll,
  findOwn,
  type FunctionNode,
  isBinary,
  isFunctionNode,
  isMethodCall,
  isPropertyName,
  isTransparent,
  isWithin,
} from "../../compiler/nodes.js";
import { memoize, once } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";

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
    const capture = ts.isTryStatement(node) ? this.captures().get(node) : undefined;
    return capture ?? (owner ? this.placeOf(owner) : foreignDirective(node.getSourceFile()));
  }

  /** The closure that serialises a variable which holds what this function returns. */
  captureOf(declaration: ts.Declaration): ts.Node | undefined {
    return this.captures().get(declaration);
  }

  /**
   * What a server action or the like reads from the function around it is sent along, and a Result or Option would
   * arrive without its methods. These are the callees and the `try`s that could turn such a variable into one.
   */
  private readonly captures = once(() => {
    const captures = new Map<ts.Node, ts.Node>();
    for (const closure of this.detachedClosures()) {
      const variables = findAll(closure, ts.isIdentifier)
        .filter((name) => !isPropertyName(name))
        .flatMap(this.catalog.declarationsAt)
        .filter(ts.isVariableDeclaration)
        .filter(
          (one) => one.getSourceFile() === closure.getSourceFile() && enclosingFunction(one) && !isWithin(one, closure),
        );
      for (const variable of new Set(variables)) {
        const assignments = this.catalog
          .usesOf(variable)
          .filter(({ parent }) => isBinary(parent, ts.SyntaxKind.EqualsToken));
        for (const giver of [variable, ...assignments.map(({ parent }) => parent)]) {
          const callees = findOwn(giver, ts.isCallExpression).flatMap(({ expression }) =>
            this.catalog.declarationsAt(expression),
          );
          for (const one of [...callees, ts.findAncestor(giver, ts.isTryStatement)])
            if (one) captures.set(one, closure);
        }
      }
    }
    return captures;
  });

  private detachedClosures(): ts.Node[] {
    const { strings, names } = this.catalog;
    const directed = [...strings]
      .flatMap(([text, literals]) => (mayBeDirective(text) ? literals : []))
      .map(directiveOwner);
    const marked = [...names]
      .flatMap(([text, uses]) => (text.endsWith("$") ? uses : []))
      .filter((use) => this.usesQwik(use.getSourceFile()))
      .map(takesClosure);
    return [...directed, ...marked].filter((node) => node !== undefined).filter(enclosingFunction);
  }

  private readonly usesQwik = memoize(({ text }: ts.SourceFile) => /["']@(?:builder\.io\/qwik|qwik\.dev\/)/.test(text));

  private readonly placeOf = memoize((node: FunctionNode): ts.Node | undefined => {
    if (foreignDirective(node) || (ts.isExpression(node) && isTurnedIntoText(node))) return node;
    const holder = namedDeclarationOf(node);
    const uses = holder?.name && isFree(holder) ? this.usesAsText(holder.name.getText()) : [];
    return uses.find((use) => holder && this.catalog.declarationsAt(use).includes(holder)) ?? this.around(node.parent);
  });

  private readonly usesAsText = memoize((text: string) =>
    (this.catalog.names.get(text) ?? []).filter(isTurnedIntoText),
  );
}

/** Qwik moves such a closure into a file of its own: `$(…)`, `server$(…)`, `onClick$={…}`. */
function takesClosure(name: ts.Node): ts.Node | undefined {
  const { parent } = name;
  if (ts.isCallExpression(parent) && parent.expression === name) return parent.arguments[0];
  return ts.isJsxAttribute(parent) ? parent.initializer : undefined;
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
