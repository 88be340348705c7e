import { namedDeclarationOf, isFree } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  callOf,
  isBinary,
  isInlineFunction,
  isMethodCall,
  isTransparent,
  isWritten,
  skipTransparent,
} from "../../../compiler/nodes.js";
import { memoize } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { ReferenceFinder } from "../../catalog/references.js";
import { namesOf } from "./shapes.js";

interface Lookups {
  readonly catalog: Catalog;
  readonly references: ReferenceFinder;
  readonly builtInOf: (call: ts.CallExpression) => string | undefined;
}

/** Works out which properties a computed key may name. */
export class Keys {
  constructor(private readonly lookups: Lookups) {}

  /** The properties that `object[key]` or `const { key } = object` may read. Undefined if it may be any. */
  namesAt(key: ts.Node): string[] | undefined {
    if (ts.isStringLiteralLike(key) || (ts.isIdentifier(key) && ts.isBindingElement(key.parent))) return [key.text];
    // Casts are skipped, since `key as "save"` proves nothing about the key.
    const value = skipTransparent(ts.isComputedPropertyName(key) ? key.expression : (key as ts.Expression));
    const declaration = this.declarationOf(value);
    const names = namesOf(this.lookups.catalog.typeOf(value));
    return names ?? (declaration && ts.isParameter(declaration) ? this.namesGiven(declaration) : undefined);
  }

  /** Whether the key in `object[key]` comes from `for...in` or `Object.keys` over that same object. */
  isOwnKey(access: ts.Node): boolean {
    if (!ts.isElementAccessExpression(access)) return false;
    const key = this.declarationOf(skipTransparent(access.argumentExpression));
    const object = key && this.enumeratedFor(key);
    const textOf = (node: ts.Expression): string => skipTransparent(node).getText();
    return object !== undefined && textOf(object) === textOf(access.expression);
  }

  private enumeratedFor(key: ts.Declaration): ts.Expression | undefined {
    const user = key.parent.parent;
    if (ts.isForInStatement(user)) return user.expression;
    const isItem = isInlineFunction(key.parent) && key.parent.parameters[0] === key;
    let list: ts.Expression | undefined;
    if (ts.isForOfStatement(user)) list = user.expression;
    else if (isItem && isMethodCall(user, "forEach", "map", "filter", "every", "some"))
      list = user.expression.expression;
    const call = list && skipTransparent(list);
    return call && ts.isCallExpression(call) && this.lookups.builtInOf(call) === "Object.keys"
      ? call.arguments[0]
      : undefined;
  }

  /** The declaration of the variable or parameter that `value` names, provided that it is never reassigned. */
  private declarationOf(value: ts.Expression): ts.Declaration | undefined {
    const { catalog } = this.lookups;
    const [declaration] = ts.isIdentifier(value) ? catalog.declarationsAt(value) : [];
    return declaration && catalog.fileOf(declaration) && !catalog.usesOf(declaration).some(isWritten)
      ? declaration
      : undefined;
  }

  /** The strings that callers pass for a parameter of a plain function. Undefined unless each passes a literal type. */
  private readonly namesGiven = memoize((parameter: ts.ParameterDeclaration): string[] | undefined => {
    const { catalog, references } = this.lookups;
    const named = namedDeclarationOf(parameter.parent);
    if (!named?.name || !isFree(named) || parameter.initializer) return undefined;
    const index = parameter.parent.parameters.indexOf(parameter);
    const given = references.find(named, [named.name.getText()]).uses.map((use) => {
      const all = callOf(use)?.arguments;
      const argument = all?.some(ts.isSpreadElement) ? undefined : all?.[index];
      return argument && namesOf(catalog.typeOf(skipTransparent(argument)));
    });
    return given.every((names) => names !== undefined) ? given.flat() : undefined;
  });
}

/** Whether the value is only compared, or is the operand of `typeof`. */
export function isOnlyTested(value: ts.Node): boolean {
  const { parent } = value;
  if (isTransparent(parent)) return isOnlyTested(parent);
  const { EqualsEqualsEqualsToken: Same, ExclamationEqualsEqualsToken: Other } = ts.SyntaxKind;
  const { EqualsEqualsToken: Equal, ExclamationEqualsToken: Unequal } = ts.SyntaxKind;
  return ts.isTypeOfExpression(parent) || isBinary(parent, Same, Other, Equal, Unequal);
}
