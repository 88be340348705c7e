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
import { namesOf } from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** Works out which properties a computed key may name. */
export class Keys {
  constructor(private readonly tracing: Tracing) {}

  /** The properties that a key or a name in a pattern may stand for, or undefined if it may be any. */
  namesAt(key: ts.Node): string[] | undefined {
    if (ts.isStringLiteralLike(key) || (ts.isIdentifier(key) && ts.isBindingElement(key.parent))) return [key.text];
    // A cast proves nothing about the key.
    const value = skipTransparent(ts.isComputedPropertyName(key) ? key.expression : (key as ts.Expression));
    const declaration = this.declarationOf(value);
    const names = namesOf(this.tracing.catalog.typeOf(value));
    return names ?? (declaration && ts.isParameter(declaration) ? this.namesGiven(declaration) : undefined);
  }

  /** Whether the key is one of those that `for...in` or `Object.keys` gives for the very same object. */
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
    return call && ts.isCallExpression(call) && this.tracing.builtInOf(call) === "Object.keys"
      ? call.arguments[0]
      : undefined;
  }

  /** Of a variable or parameter that keeps the value that it starts with. */
  private declarationOf(value: ts.Expression): ts.Declaration | undefined {
    const { catalog } = this.tracing;
    const [declaration] = ts.isIdentifier(value) ? catalog.declarationsAt(value) : [];
    return declaration && catalog.fileOf(declaration) && !catalog.usesOf(declaration).some(isWritten)
      ? declaration
      : undefined;
  }

  /** The keys that a plain function's callers pass, where all of them are known and spell theirs out. */
  private readonly namesGiven = memoize((parameter: ts.ParameterDeclaration): string[] | undefined => {
    const { catalog, references } = this.tracing;
    const holder = namedDeclarationOf(parameter.parent);
    if (!holder?.name || !isFree(holder) || parameter.initializer) return undefined;
    const index = parameter.parent.parameters.indexOf(parameter);
    const given = references.find(holder, [holder.name.getText()]).uses.map((use) => {
      const all = callOf(use)?.arguments;
      const argument = all?.some(ts.isSpreadElement) ? undefined : all?.[index];
      return argument && namesOf(catalog.typeOf(skipTransparent(argument)));
    });
    return given.every((names) => names !== undefined) ? given.flat() : undefined;
  });
}

/** Whether nothing is done with the value but to compare it or ask for its type. */
export function isOnlyTested(value: ts.Node): boolean {
  const { parent } = value;
  if (isTransparent(parent)) return isOnlyTested(parent);
  const { EqualsEqualsEqualsToken: Same, ExclamationEqualsEqualsToken: Other } = ts.SyntaxKind;
  const { EqualsEqualsToken: Equal, ExclamationEqualsToken: Unequal } = ts.SyntaxKind;
  return ts.isTypeOfExpression(parent) || isBinary(parent, Same, Other, Equal, Unequal);
}
