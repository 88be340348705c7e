import { branchesOf, returnedExpressions } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  findOwn,
  hasModifier,
  hasOwn,
  isConstant,
  isMethodCall,
  isStandardLibrary,
  isWritten,
  skipParentheses,
  skipTransparent,
} from "../../../compiler/nodes.js";
import { memoizeWeakly } from "../../../shared/collections.js";
import { builtInName } from "../../catalog/built-ins.js";
import { functionNamedBy } from "../../catalog/callees.js";
import type { Catalog } from "../../catalog/catalog.js";
import { baseClassOf } from "../../catalog/members.js";
import { keyOf } from "../../flow/calls-and-accesses.js";
import { fieldsWrittenByKey, isPatchedIn } from "../../flow/keyed-writes.js";
import { classesWithPatchedAncestry, isGivenPrototype } from "../../flow/prototypes.js";
import type { CallGraph } from "../../proofs/call-graph.js";

/** A class, by its first declaration. Those of the standard library go by name, since each project has its own copy. */
export type ClassId = ts.ClassDeclaration | string;

export interface Ancestry {
  /** The class and its base classes, the nearest first. */
  readonly classes: readonly ClassId[];
  /** Whether the list is complete. A mixin hides its base classes. */
  readonly isComplete: boolean;
  /**
   * Whether `new C() instanceof C` is sure to hold for each of them. It does not after
   * `Object.setPrototypeOf(this, Base.prototype)`, or in code that was compiled to ES5, as a library may have been.
   */
  readonly isCertain: boolean;
  /** The argument of a base class `TaggedError("NotFound")`. */
  readonly tag?: string;
}

const MAX_FACTORY_DEPTH = 3;

export function classIdOf(declaration: ts.Declaration | undefined): ClassId | undefined {
  if (!declaration) return undefined;
  if (isStandardLibrary(declaration)) return ts.getNameOfDeclaration(declaration)?.getText();
  return ts.isClassDeclaration(declaration) ? declaration : undefined;
}

export function classIdAt(catalog: Catalog, name: ts.Expression): ClassId | undefined {
  // In a static method, `this` may be any subclass.
  if (skipTransparent(name).kind === ts.SyntaxKind.ThisKeyword) return undefined;
  const declarations = catalog.declarationsAt(name);
  return classIdOf(declarations.find(ts.isClassDeclaration) ?? declarations[0]);
}

export function ancestryOf(catalog: Catalog, id: ClassId): Ancestry {
  const declared = declaredAncestryOf(catalog, id);
  const isPatched = typeof id !== "string" && classesWithPatchedAncestry(catalog).includes(id);
  return isPatched ? { ...declared, isComplete: false, isCertain: false } : declared;
}

function declaredAncestryOf(catalog: Catalog, id: ClassId): Ancestry {
  if (typeof id === "string") {
    const isError = /(Error|Exception)$/.test(id);
    return { classes: isError && id !== "Error" ? [id, "Error"] : [id], isComplete: isError, isCertain: true };
  }
  const known = ancestries(catalog);
  if (!known.has(id)) {
    // A class that extends itself does not compile, but must not make this loop.
    known.set(id, { classes: [id], isComplete: false, isCertain: false });
    const base = baseAncestryOf(catalog, id);
    const isCertain = base.isCertain && keepsItsPrototype(catalog, id, base.classes.length > 0);
    const classes = [id, ...base.classes];
    const isComplete = base.isComplete && !takesForeignPrototype(id, classes);
    known.set(id, { ...base, classes, isCertain, isComplete });
  }
  return known.get(id) as Ancestry;
}

/** Whether `new made() instanceof tested` can hold. */
export function mayBeInstanceOf(catalog: Catalog, made: ClassId, tested: ClassId): boolean {
  const { classes, isComplete } = ancestryOf(catalog, made);
  return !isComplete || classes.includes(tested);
}

const ancestries = memoizeWeakly<Catalog, Map<ts.Node, Ancestry>>(() => new Map());

function baseAncestryOf(catalog: Catalog, node: ts.ClassDeclaration): Ancestry {
  const base = baseClassOf(node)?.expression;
  if (!base) return { classes: [], isComplete: true, isCertain: true };
  const [tag] = ts.isCallExpression(base) && isTaggedErrorOfCore(catalog, base) ? base.arguments : [];
  if (tag && ts.isStringLiteralLike(tag)) return { ...ancestryOf(catalog, "Error"), tag: tag.text };
  const id = ts.isCallExpression(base) ? undefined : classIdAt(catalog, base);
  const ancestry = id === undefined ? undefined : ancestryOf(catalog, id);
  if (!ancestry) return { classes: [], isComplete: false, isCertain: false };
  // `Object.setPrototypeOf(this, Base.prototype)` in a base class breaks `instanceof` for its subclasses.
  const resets = typeof id === "object" && prototypesSetBy(id).some((text) => text !== "new.target.prototype");
  return resets && !restoresPrototype(node) ? { ...ancestry, isCertain: false } : ancestry;
}

function isTaggedErrorOfCore(catalog: Catalog, { expression }: ts.CallExpression): boolean {
  return catalog
    .declarationsAt(expression)
    .some((one) => catalog.isCore(one) && ts.getNameOfDeclaration(one)?.getText() === "TaggedError");
}

function keepsItsPrototype(catalog: Catalog, node: ts.ClassDeclaration, hasBase: boolean): boolean {
  const file = catalog.fileOf(node);
  if (!file || node.getSourceFile().isDeclarationFile || ts.getDecorators(node)) return false;
  const isEs5 = (file.project.options.target ?? ts.ScriptTarget.Latest) < ts.ScriptTarget.ES2015;
  const body = constructorBodyOf(node);
  const returnsOther = body !== undefined && hasOwn(body, (one) => ts.isReturnStatement(one) && !!one.expression);
  if (returnsOther || body?.getText().includes("__proto__") || givesItselfAway(catalog, body)) return false;
  return prototypesSetBy(node).length > 0 ? restoresPrototype(node) : !(isEs5 && hasBase);
}

/** Whether the constructor passes `this` to a function that may change its prototype: `fixPrototype(this, Base)`. */
function givesItselfAway(catalog: Catalog, body: ts.Block | undefined): boolean {
  const isThis = (one: ts.Expression): boolean => skipTransparent(one).kind === ts.SyntaxKind.ThisKeyword;
  const isGivenThis = (call: ts.CallExpression): boolean =>
    call.arguments.some(isThis) &&
    !isMethodCall(call, "captureStackTrace") &&
    builtInName(catalog, call.expression) === undefined;
  return body !== undefined && findOwn(body, ts.isCallExpression).some(isGivenThis);
}

/** Whether the constructor sets the prototype of an unrelated class, as happens after copy and paste. */
function takesForeignPrototype(node: ts.ClassDeclaration, classes: readonly ClassId[]): boolean {
  const nameOf = (id: ClassId): string | undefined => (typeof id === "string" ? id : id.name?.text);
  const own = ["new.target", "this.constructor", ...classes.map(nameOf)].map((name) => `${name}.prototype`);
  return prototypesSetBy(node).some((text) => /^[\w.]+\.prototype$/.test(text) && !own.includes(text));
}

function restoresPrototype(node: ts.ClassDeclaration): boolean {
  const own = ["new.target.prototype", `${node.name?.text}.prototype`];
  return own.includes(prototypesSetBy(node).at(-1) ?? "");
}

function prototypesSetBy(node: ts.ClassDeclaration): string[] {
  const body = constructorBodyOf(node);
  const calls = body ? findOwn(body, ts.isCallExpression).filter((call) => isMethodCall(call, "setPrototypeOf")) : [];
  return calls.map((call) => call.arguments[1]?.getText() ?? "");
}

function constructorBodyOf({ members }: ts.ClassDeclaration): ts.Block | undefined {
  return members.filter(ts.isConstructorDeclaration).find(({ body }) => body)?.body;
}

/** Whether `instanceof` may run the class's own `[Symbol.hasInstance]`, and so give any answer. */
export function mayRedefineInstanceOf(catalog: Catalog, id: ClassId): boolean {
  const { classes, isComplete } = ancestryOf(catalog, id);
  const hasStaticSymbol = (one: ClassId): boolean =>
    typeof one !== "string" &&
    one.members.some(
      (member) =>
        member.name && ts.isComputedPropertyName(member.name) && hasModifier(member, ts.SyntaxKind.StaticKeyword),
    );
  return !isComplete || classes.some(hasStaticSymbol);
}

/** The value of a string field that never changes: `readonly code = "FULL"`, or the `_tag` of a tagged error. */
export function constantFieldOf(catalog: Catalog, id: ClassId, name: string): string | undefined {
  const { classes, tag } = ancestryOf(catalog, id);
  const isAssigned = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) ? isWritten(parent) : isPatchedIn(catalog, parent);
  if (catalog.names.get(name)?.some(isAssigned)) return undefined;
  for (const one of classes.filter((one) => typeof one !== "string")) {
    const constructor = one.members.find(ts.isConstructorDeclaration);
    const mayOverwrite = /\bassign\(this\b|\bdefinePropert/.test(constructor?.getText() ?? "");
    if (mayOverwrite || constructor?.parameters.some((parameter) => parameter.name.getText() === name))
      return undefined;
    const field = one.members.find((member) => member.name && keyOf(member.name) === name);
    if (!field) continue;
    const isFixed = ts.isPropertyDeclaration(field) && hasModifier(field, ts.SyntaxKind.ReadonlyKeyword);
    const written = isFixed && !hasModifier(field, ts.SyntaxKind.StaticKeyword) ? field.initializer : undefined;
    const value = written && ts.isAsExpression(written) ? written.expression : written;
    return value && ts.isStringLiteralLike(value) && !fieldsWrittenByKey(catalog).has(field) ? value.text : undefined;
  }
  return name === "_tag" ? tag : undefined;
}

/**
 * The exact classes that the expression may give, if it leads only to `new` expressions, through constants and
 * factories.
 */
export function classesMadeBy(
  facts: { readonly catalog: Catalog; readonly calls: CallGraph },
  expression: ts.Expression,
  depth = 0,
): ClassId[] | undefined {
  const { catalog, calls } = facts;
  const sourcesOf = (node: ts.Expression): readonly ts.Expression[] | undefined => {
    if (ts.isCallExpression(node))
      return functionNamedBy(catalog, node.expression) && calls.bodiesOf(node)?.flatMap(returnedExpressions);
    const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
    const isOwnConstant = variable && ts.isVariableDeclaration(variable) && isConstant(variable);
    return isOwnConstant && variable.initializer && !isGivenPrototype(catalog, variable)
      ? [variable.initializer]
      : undefined;
  };
  const made: ClassId[] = [];
  for (const node of branchesOf(expression).map(skipParentheses)) {
    if (ts.isNewExpression(node)) {
      const id = classIdAt(catalog, node.expression);
      if (id === undefined) return undefined;
      made.push(id);
      continue;
    }
    const sources = depth < MAX_FACTORY_DEPTH ? sourcesOf(node) : undefined;
    const classes = sources?.map((source) => classesMadeBy(facts, source, depth + 1));
    if (!classes?.length || classes.includes(undefined)) return undefined;
    made.push(...classes.flatMap((one) => one ?? []));
  }
  return made;
}
