import { ts } from "../../compiler/index.js";
import { findAll, isMethodCall } from "../../compiler/nodes.js";
import { once, reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";

const MARKUP = /<[a-z]|\{\{|@(?:if|for|switch|let|defer)\b/i;

/**
 * Finds the strings that a framework compiles into code, and that can therefore call a method:
 *
 *     @Component({ template: `{{ basket.total() }}`, host: { "[class.staff]": "user.isStaff()" } })
 */
export class Templates {
  constructor(private readonly catalog: Catalog) {}

  /** A template that has this word in it. */
  mentionOf(name: string): ts.Node | undefined {
    return this.places().get(name);
  }

  private readonly places = once(() => {
    const places = new Map<string, ts.Node>();
    for (const text of [...this.inlineTemplates(), ...this.hostBindings()])
      for (const word of wordsOf(text.text)) places.set(word, text);
    return places;
  });

  /** Outside a decorator, `template` counts only if its text has markup: `{ template: "welcome" }` is not code. */
  private inlineTemplates(): ts.LiteralLikeNode[] {
    const overrides = ["overrideTemplate", "overrideTemplateUsingTestingModule"]
      .flatMap((text) => this.catalog.names.get(text) ?? [])
      .flatMap(({ parent }) => (isMethodCall(parent.parent) ? parent.parent.arguments.slice(1) : []));
    return [...this.propertiesNamed("template"), ...overrides].flatMap((place) => {
      const texts = this.textsOf(place);
      return isInDecorator(place) || texts.some(({ text }) => MARKUP.test(text)) ? texts : [];
    });
  }

  private hostBindings(): ts.LiteralLikeNode[] {
    const listeners = (this.catalog.names.get("HostListener") ?? []).flatMap(
      (name) => ts.findAncestor(name, ts.isDecorator) ?? [],
    );
    return [...this.propertiesNamed("host").filter(isInDecorator), ...listeners].flatMap((one) => this.textsOf(one));
  }

  private propertiesNamed(text: string): ts.Node[] {
    return [...(this.catalog.names.get(text) ?? []), ...(this.catalog.strings.get(text) ?? [])].flatMap((name) => {
      const { parent } = name;
      if (ts.isShorthandPropertyAssignment(parent)) return name;
      return ts.isPropertyAssignment(parent) && parent.name === name ? parent.initializer : [];
    });
  }

  /** The pieces of text in the expression, and in the project's constants and functions that it names. */
  private textsOf(expression: ts.Node): ts.LiteralLikeNode[] {
    const { catalog } = this;
    const isSourceOfText = (one: ts.Node): boolean =>
      catalog.fileOf(one) !== undefined &&
      (ts.isVariableDeclaration(one) ||
        ts.isFunctionDeclaration(one) ||
        ts.isPropertyAssignment(one) ||
        ts.isPropertyDeclaration(one) ||
        ts.isExportAssignment(one));
    const sources = reachable([expression], (node) =>
      findAll(node, ts.isIdentifier).flatMap(catalog.declarationsAt).filter(isSourceOfText),
    );
    return [...sources].flatMap((node) => findAll(node, isText));
  }
}

function isText(node: ts.Node): node is ts.StringLiteral | ts.TemplateLiteralToken {
  return ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
}

function isInDecorator(node: ts.Node): boolean {
  return ts.findAncestor(node, ts.isDecorator) !== undefined;
}

export function wordsOf(text: string): Set<string> {
  return new Set(text.match(/[\p{ID_Continue}$]+/gu));
}
