import { namedDeclarationOf, isFree } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  enclosingFunction,
  findAll,
  type FunctionNode,
  isAssignment,
  isWritten,
  skipTransparent,
} from "../../../compiler/nodes.js";
import { memoize, unique } from "../../../shared/collections.js";
import { isPrivate } from "../../catalog/published.js";
import { typesLostBy } from "./conversion.js";
import { isOnlyTested } from "./keys.js";
import { isTypeParameter, piecesOf, typeArgumentsOf } from "./shapes.js";
import { takeStep } from "./steps.js";
import type { Tracing } from "./tracing.js";
import { type Held, opened, type Step, stepOf, typesAt, wrapped } from "./tracked.js";

/** Where a value holds one object in more ways than this, it is taken to hold it anywhere. */
const MAX_PATHS = 4;
/** An object that gets to more untyped places than this is taken to get anywhere. */
const MAX_PLACES = 400;

/**
 * Follows an object through the places whose types do not name it, until a type does again. It goes by declarations:
 * every read of a variable, parameter or property may give whatever was ever put there.
 */
export class Trail {
  private readonly visited = memoize<ts.Node | undefined, (id: string) => Map<ts.Node, Set<string>>>(() =>
    memoize(() => new Map()),
  );
  private readonly ids = new Map<unknown, number>();

  constructor(private readonly tracing: Tracing) {}

  /** The expression's value holds the object. */
  from(node: ts.Node, held: Held): void {
    this.visit("from", node, held, (next) => takeStep(this.tracing, node, next));
  }

  /** Goes on following the object, but only for the sake of those types in it that its new type hides. */
  forSakeOf(lost: readonly ts.Type[], held: Held, follow: () => void): void {
    const { shapes, ledger } = this.tracing;
    if (lost.length === 0) return;
    if (lost.includes(held.type)) return follow();
    const reached = unique(lost.flatMap((type) => shapes.reachedFrom(type, true)));
    const owners = new Set(reached.flatMap((type) => [...shapes.ownersOf(type), ...shapes.membersOwnersOf(type)]));
    const isWhole = shapes.ownersHeldBy(held.type).every((owner) => owners.has(owner));
    if (isWhole || ledger.scope) return follow();
    const id = unique(lost.map(this.idOf)).sort().join(";");
    ledger.within({ id, owners }, follow);
  }

  /** The object is put into a variable, parameter or property, or a function's own declaration. */
  into(declaration: ts.NamedDeclaration, given: Held): void {
    const { name } = declaration;
    this.visit("into", declaration, given, (held) => {
      const { catalog } = this.tracing;
      if (!catalog.fileOf(declaration)) return this.release(held, declaration);
      if (name && (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)))
        return this.destructure(name, held);
      this.forSakeOf(name ? this.lostIn(catalog.typeOf(name), held, declaration) : [held.type], held, () => {
        for (const read of this.readsOf(declaration)) this.from(read, held);
        // The object that has the property may itself go where the property's reads are not resolved.
        const isProperty = ts.isPropertyDeclaration(declaration) || ts.isPropertySignature(declaration);
        if (isProperty && !isPrivate(declaration) && !held.isGeneric) this.release(held, declaration);
      });
    });
  }

  intoParameter(callee: FunctionNode, index: number, held: Held): void {
    const parameters = callee.parameters.filter(({ name }) => name.getText() !== "this");
    const last = parameters.at(-1);
    const parameter = parameters[index] ?? (last?.dotDotDotToken && last);
    if (parameter) this.into(parameter, parameter.dotDotDotToken ? wrapped(held, "[]") : held);
    for (const all of this.tracing.catalog.mentions("arguments", callee)) this.from(all, wrapped(held, "[]"));
  }

  /** The function gives the object to its callers. */
  outOf(owner: FunctionNode, held: Held): void {
    const holder = namedDeclarationOf(owner);
    if (ts.isGetAccessor(owner)) this.into(owner, held);
    else if (holder) this.into(holder, wrapped(held, "()"));
    else if (ts.isExpression(owner)) this.from(owner, wrapped(held, "()"));
    if (holder && ts.isObjectLiteralExpression(holder.parent))
      this.from(holder.parent, wrapped(held, stepOf(holder.name), "()"));
  }

  /** The object is assigned to the expression or, with a path, put inside its value. */
  store(target: ts.Expression, held: Held, isInside: boolean): void {
    const node = skipTransparent(target);
    this.visit("store", node, held, (next) => this.storeIn(node, next, isInside));
  }

  /** Code that cannot be followed gets the object, and may do anything with it. */
  expose({ type }: Held, place: ts.Node): void {
    for (const one of this.tracing.shapes.heldBy(type)) this.tracing.ledger.record(one, { kind: "reached", place });
  }

  /** Code that is not the project's keeps the object. */
  release({ type }: Held, place: ts.Node): void {
    for (const one of this.tracing.shapes.heldBy(type)) this.tracing.ledger.record(one, { kind: "released", place });
  }

  /** Whether a value of this type may hold the object without saying so. Where it does say so, the type takes over. */
  isLostIn(type: ts.Type, held: Held, place: ts.Node): boolean {
    return this.lostIn(type, held, place).length > 0;
  }

  /** What a value of this type hides: the object, or only some of the types in it. */
  lostIn(type: ts.Type, held: Held, place: ts.Node): ts.Type[] {
    const types = typesAt(type, held.path);
    if (!types || (held.isGeneric && types.flatMap(piecesOf).some(isTypeParameter))) return [held.type];
    return types.flatMap((one) => typesLostBy(this.tracing, held.type, one, { place, isTraced: true }));
  }

  private storeIn(node: ts.Expression, held: Held, isInside: boolean): void {
    const { catalog } = this.tracing;
    if (ts.isElementAccessExpression(node)) return this.store(node.expression, wrapped(held, "[]"), true);
    const isFresh = ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isNewExpression(node);
    if (isInside && isFresh) return this.from(node, held);
    if (ts.isBinaryExpression(node) || ts.isConditionalExpression(node)) {
      const sides = ts.isBinaryExpression(node) ? [node.left, node.right] : [node.whenTrue, node.whenFalse];
      return sides.forEach((side) => this.store(side, held, isInside));
    }
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) && this.tracing.builtInOf(node))
      return this.store(node.expression.expression, wrapped(held, "[]"), true);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const declarations = ts.isMemberName(name) ? catalog.declarationsAt(name) : [];
    const named = declarations.filter((one) => !ts.isIndexSignatureDeclaration(one));
    if (ts.isPropertyAccessExpression(node) && named.length === 0)
      return this.store(node.expression, wrapped(held, stepOf(node.name)), true);
    if (named.length === 0 && name.getText() !== "undefined") this.expose(held, node);
    for (const declaration of named) {
      if (ts.isSetAccessor(declaration) && declaration.body) this.intoParameter(declaration as FunctionNode, 0, held);
      else this.into(declaration, held);
      if (isInside) this.storeInAliases(declaration, held);
    }
  }

  /** What is put inside a variable's value is also inside whatever the variable was given. */
  private storeInAliases(declaration: ts.Declaration, held: Held): void {
    const isBorrowed =
      ts.isParameter(declaration) && !ts.isParameterPropertyDeclaration(declaration, declaration.parent);
    if (isBorrowed || ts.isBindingElement(declaration)) return this.expose(held, declaration);
    if (!ts.isVariableDeclaration(declaration)) return;
    const assigned = this.tracing.catalog
      .usesOf(declaration)
      .flatMap((use) => (isAssignment(use.parent) && use.parent.left === use ? use.parent.right : []));
    for (const value of [declaration.initializer ?? [], assigned].flat()) this.store(value, held, true);
  }

  private destructure(pattern: ts.BindingPattern, held: Held): void {
    for (const element of [...pattern.elements].filter(ts.isBindingElement)) {
      const key = element.propertyName ?? element.name;
      if (element.dotDotDotToken) this.into(element, held);
      else if (ts.isArrayBindingPattern(pattern)) for (const one of opened(held, "[]")) this.into(element, one);
      else for (const one of this.read(held, key, element)) this.into(element, one);
    }
  }

  /** A property of the value is read or written. Gives what that property holds. */
  read(held: Held, key: ts.Node, place: ts.Node): Held[] {
    const names = this.tracing.keys.namesAt(key);
    if (held.path.length === 0 && !isOnlyTested(place))
      this.tracing.ledger.record(held.type, {
        kind: "reached",
        place,
        names,
        ownOnly: this.tracing.keys.isOwnKey(place),
      });
    const steps = names?.length ? names.map((name): Step => `.${name}`) : (["[]"] as const);
    return steps.flatMap((step) => opened(held, step));
  }

  private readsOf(declaration: ts.NamedDeclaration): readonly ts.Node[] {
    const { catalog, references, members, ledger } = this.tracing;
    const { name } = declaration;
    const text = name && "text" in name ? name.text : "default";
    if (ts.isParameter(declaration) && text === "this") {
      const isThis = (node: ts.Node): node is ts.Node => node.kind === ts.SyntaxKind.ThisKeyword;
      return findAll(declaration.parent, isThis).filter((one) => enclosingFunction(one));
    }
    if (isFree(declaration) || ts.isBindingElement(declaration) || ts.isClassDeclaration(declaration))
      return references.find(declaration, [text]).uses.filter((use) => !isWritten(use));
    const local = ts.isParameter(declaration) ? catalog.usesOf(declaration) : [];
    if (ts.isParameter(declaration) && !ts.isParameterPropertyDeclaration(declaration, declaration.parent))
      return local;
    // A test that the object does not start from deals with its own objects.
    const isWanted = (source: ts.SourceFile): boolean => source === ledger.origin || !catalog.fileOf(source)?.isTest;
    const accesses = members.accessesIn(declaration, text, isWanted);
    return [...local, ...accesses.map(({ node }) => node).filter((node) => !isWritten(node))];
  }

  private visit(role: string, node: ts.Node, held: Held, run: (held: Held) => void): void {
    const { shapes, ledger, catalog } = this.tracing;
    const owners = shapes.ownersHeldBy(held.type);
    if (owners.length === 0 || !this.leadsIntoScope(held.type)) return;
    // What a test brings to light counts only for the types that it names, so it must not hide anything from others.
    const test = ledger.origin && catalog.fileOf(ledger.origin)?.isTest ? ledger.origin : undefined;
    const places = this.visited(test)(`${this.idOf(held.type)} ${held.isGeneric} ${ledger.scope?.id}`);
    if (places.size > MAX_PLACES) return;
    const paths = places.get(node) ?? new Set();
    places.set(node, paths);
    if (places.size > MAX_PLACES) return ledger.defer(owners, () => this.giveUp(held, node));
    if (paths.has(role + held.path.join(""))) return;
    const next: Held = paths.size >= MAX_PATHS && held.path.length > 0 ? { ...held, path: ["*"] } : held;
    if (paths.has(role + next.path.join(""))) return;
    paths.add(role + next.path.join(""));
    ledger.defer(owners, () => run(next));
  }

  private leadsIntoScope(type: ts.Type): boolean {
    const { shapes, ledger } = this.tracing;
    return !ledger.scope || shapes.reachedFrom(type, true).some((one) => shapes.ownersOf(one).some(ledger.isInScope));
  }

  private giveUp({ type }: Held, place: ts.Node): void {
    for (const one of this.tracing.shapes.reachedFrom(type, false))
      this.tracing.ledger.record(one, { kind: "reached", place, reason: "untraceable" });
  }

  /** The same for all instantiations that lead to the same declarations, of which there are only so many. */
  private readonly idOf = memoize((type: ts.Type): string => {
    const isInstance = type.symbol !== undefined && typeArgumentsOf(type).length > 0;
    const parts = isInstance ? [type.symbol, ...this.tracing.shapes.mentionedBy(type)] : [type];
    for (const part of parts) if (!this.ids.has(part)) this.ids.set(part, this.ids.size);
    return parts.map((part) => this.ids.get(part)).join();
  });
}
