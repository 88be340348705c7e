import { builtInName } from "../../analysis/built-ins.js";
import { memoize } from "../../collections.js";
import { ts } from "../../compiler.js";
import { holderOf, isFree } from "../../syntax/functions.js";
import { callOf, isConstant, isWritten, skipTransparent } from "../../syntax/nodes.js";
import type { Catalog } from "../catalog.js";
import type { Members } from "../members.js";
import type { ReferenceFinder } from "../references.js";
import { Ledger } from "./ledger.js";
import { namesOf, Shapes } from "./shapes.js";
import { Trail } from "./trail.js";

export type Call = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

/** What the parts of this folder share. */
export class Tracing {
  readonly shapes: Shapes;
  readonly ledger: Ledger;
  readonly trail: Trail = new Trail(this);

  constructor(
    readonly catalog: Catalog,
    readonly members: Members,
    readonly references: ReferenceFinder,
  ) {
    this.shapes = new Shapes(catalog);
    this.ledger = new Ledger(this.shapes);
  }

  readonly builtInOf = memoize((call: Call): string | undefined =>
    ts.isCallOrNewExpression(call) ? builtInName(this.catalog, skipTransparent(call.expression)) : undefined,
  );

  /** Whether the value is taken from an `import()`, and so from code that declares its types, though not here. */
  isFromImport(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    if (node.kind === ts.SyntaxKind.ImportKeyword) return true;
    if (ts.isAwaitExpression(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node))
      return this.isFromImport(node.expression);
    const [declaration] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    const variable =
      declaration && isConstant(declaration) ? ts.findAncestor(declaration, ts.isVariableDeclaration) : undefined;
    return variable?.initializer !== undefined && variable.end <= node.pos && this.isFromImport(variable.initializer);
  }

  /** The properties that a key or a name in a pattern may stand for, or undefined if it may be any. */
  namesAt(key: ts.Node): string[] | undefined {
    if (ts.isStringLiteralLike(key) || (ts.isIdentifier(key) && ts.isBindingElement(key.parent))) return [key.text];
    const expression = ts.isComputedPropertyName(key) ? key.expression : (key as ts.Expression);
    // A cast proves nothing about the key.
    const value = skipTransparent(expression);
    const [declaration] = ts.isIdentifier(value) ? this.catalog.declarationsAt(value) : [];
    return (
      namesOf(this.catalog.typeOf(value)) ??
      (declaration && ts.isParameter(declaration) ? this.namesGiven(declaration) : undefined)
    );
  }

  /** The keys that a plain function's callers pass, where all of them are known and spell theirs out. */
  private readonly namesGiven = memoize((parameter: ts.ParameterDeclaration): string[] | undefined => {
    const holder = holderOf(parameter.parent);
    if (!holder?.name || !isFree(holder) || parameter.initializer || this.catalog.usesOf(parameter).some(isWritten))
      return undefined;
    const index = parameter.parent.parameters.indexOf(parameter);
    const given = this.references.find(holder, [holder.name.getText()]).uses.map((use) => {
      const all = callOf(use)?.arguments;
      const argument = all?.some(ts.isSpreadElement) ? undefined : all?.[index];
      return argument && namesOf(this.catalog.typeOf(skipTransparent(argument)));
    });
    return given.every((names) => names !== undefined) ? given.flat() : undefined;
  });
}
