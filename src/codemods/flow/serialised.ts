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

/**
 * Calls that turn a function into text, mostly to run it elsewhere: `page.evaluate(f)`, `pool.exec(f)`, `String(f)`.
 */
const SENDS_TEXT = new RegExp(
  [
    String.raw`\.(evaluate(Handle|All|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(Async)?Script)$`,
    String.raw`(browser|driver)\.execute(Async)?$`,
    String.raw`pool\.exec$`,
    String.raw`^(String|ClientFunction)$`,
  ].join("|"),
  "i",
);

/** Finds the functions that are serialised and run elsewhere, where the imports of their file do not exist. */
export class Serialised {
  constructor(private readonly catalog: Catalog) {}

  /** The place that serialises the node or a function around it, if any. */
  around(node: ts.Node): ts.Node | undefined {
    const enclosing = ts.findAncestor(node, isFunctionNode);
    const capture = ts.isTryStatement(node) ? this.captures().get(node) : undefined;
    return capture ?? (enclosing ? this.placeOf(enclosing) : foreignDirective(node.getSourceFile()));
  }

  /**
   * A closure, such as a server action, whose captured variables are serialised and may hold what this function
   * returns.
   */
  captureOf(declaration: ts.Declaration): ts.Node | undefined {
    return this.captures().get(declaration);
  }

  /**
   * A server action or Qwik closure serialises the outer variables that it reads, and a Result or Option would lose its
   * methods. This maps each callee and `try` that gives such a variable its value to that closure.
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
    const declaration = namedDeclarationOf(node);
    const uses = declaration?.name && isFree(declaration) ? this.usesAsText(declaration.name.getText()) : [];
    return (
      uses.find((use) => declaration && this.catalog.declarationsAt(use).includes(declaration)) ??
      this.around(node.parent)
    );
  });

  private readonly usesAsText = memoize((text: string) =>
    (this.catalog.names.get(text) ?? []).filter(isTurnedIntoText),
  );
}

/**
 * The closure marked by a name that ends in `$`: `$(…)`, `server$(…)`, `onClick$={…}`. Qwik moves it to its own file.
 */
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
