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
import type { Tracing, Tracker } from "./tracing.js";
import { type TrackedObject, opened, type Step, stepOf, typesAt, wrapped } from "./tracked.js";

/** After this many different paths to one object in one place, the path becomes `*`: anywhere inside the value. */
const MAX_PATHS = 4;
/** An object that reaches more untyped places than this is given up on, and its methods are kept as `untraceable`. */
const MAX_PLACES = 400;

/**
 * Follows an object from where its type is lost, through untyped code, until it has a type again:
 *
 *     const saved: unknown = store;   // lost here, so the reads of `saved` are followed
 *     (saved as any)[name]();         // recorded: any member of Store may be called
 *
 * The order of statements is ignored: each read of a variable, parameter or property may give whatever was ever put
 * there.
 */
export class EscapeTracker implements Tracker {
  private readonly visited = memoize<ts.Node | undefined, (id: string) => Map<ts.Node, Set<string>>>(() =>
    memoize(() => new Map()),
  );
  private readonly ids = new Map<unknown, number>();

  constructor(private readonly tracing: Tracing) {}

  from(node: ts.Node, tracked: TrackedObject): void {
    this.visit("from", node, tracked, (next) => takeStep(this.tracing, node, next));
  }

  followLost(lost: readonly ts.Type[], tracked: TrackedObject, follow: () => void): void {
    const { shapes, facts } = this.tracing;
    if (lost.length === 0) return;
    if (lost.includes(tracked.type)) return follow();
    const reached = unique(lost.flatMap((type) => shapes.reachedFrom(type, true)));
    const typeDeclarations = new Set(
      reached.flatMap((type) => [...shapes.declarationsOf(type), ...shapes.declarationsOfMembers(type)]),
    );
    const isWhole = shapes.declarationsHeldBy(tracked.type).every((one) => typeDeclarations.has(one));
    if (isWhole || facts.scope) return follow();
    const id = unique(lost.map(this.idOf)).sort().join(";");
    facts.within({ id, typeDeclarations }, follow);
  }

  into(declaration: ts.NamedDeclaration, given: TrackedObject): void {
    const { name } = declaration;
    this.visit("into", declaration, given, (tracked) => {
      const { catalog } = this.tracing;
      if (!catalog.fileOf(declaration)) return this.release(tracked, declaration);
      if (name && (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)))
        return this.destructure(name, tracked);
      this.followLost(name ? this.lostIn(catalog.typeOf(name), tracked, declaration) : [tracked.type], tracked, () => {
        for (const read of this.readsOf(declaration)) this.from(read, tracked);
        // The object that has this property may itself reach untyped code, whose reads of the property cannot be found.
        const isProperty = ts.isPropertyDeclaration(declaration) || ts.isPropertySignature(declaration);
        if (isProperty && !isPrivate(declaration) && !tracked.isGeneric) this.release(tracked, declaration);
      });
    });
  }

  intoParameter(callee: FunctionNode, index: number, tracked: TrackedObject): void {
    const parameters = callee.parameters.filter(({ name }) => name.getText() !== "this");
    const last = parameters.at(-1);
    const parameter = parameters[index] ?? (last?.dotDotDotToken && last);
    if (parameter) this.into(parameter, parameter.dotDotDotToken ? wrapped(tracked, "[]") : tracked);
    for (const all of this.tracing.catalog.mentions("arguments", callee)) this.from(all, wrapped(tracked, "[]"));
  }

  outOf(callee: FunctionNode, tracked: TrackedObject): void {
    const named = namedDeclarationOf(callee);
    if (ts.isGetAccessor(callee)) this.into(callee, tracked);
    else if (named) this.into(named, wrapped(tracked, "()"));
    else if (ts.isExpression(callee)) this.from(callee, wrapped(tracked, "()"));
    if (named && ts.isObjectLiteralExpression(named.parent))
      this.from(named.parent, wrapped(tracked, stepOf(named.name), "()"));
  }

  store(target: ts.Expression, tracked: TrackedObject, isInside: boolean): void {
    const node = skipTransparent(target);
    this.visit("store", node, tracked, (next) => this.storeIn(node, next, isInside));
  }

  expose({ type }: TrackedObject, place: ts.Node): void {
    for (const one of this.tracing.shapes.heldBy(type)) this.tracing.facts.record(one, { kind: "reached", place });
  }

  release({ type }: TrackedObject, place: ts.Node): void {
    for (const one of this.tracing.shapes.heldBy(type)) this.tracing.facts.record(one, { kind: "released", place });
  }

  isLostIn(type: ts.Type, tracked: TrackedObject, place: ts.Node): boolean {
    return this.lostIn(type, tracked, place).length > 0;
  }

  lostIn(type: ts.Type, tracked: TrackedObject, place: ts.Node): ts.Type[] {
    const types = typesAt(type, tracked.path);
    if (!types || (tracked.isGeneric && types.flatMap(piecesOf).some(isTypeParameter))) return [tracked.type];
    return types.flatMap((one) => typesLostBy(this.tracing, tracked.type, one, { place, isTraced: true }));
  }

  private storeIn(node: ts.Expression, tracked: TrackedObject, isInside: boolean): void {
    const { catalog } = this.tracing;
    if (ts.isElementAccessExpression(node)) return this.store(node.expression, wrapped(tracked, "[]"), true);
    const isFresh = ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isNewExpression(node);
    if (isInside && isFresh) return this.from(node, tracked);
    if (ts.isBinaryExpression(node) || ts.isConditionalExpression(node)) {
      const sides = ts.isBinaryExpression(node) ? [node.left, node.right] : [node.whenTrue, node.whenFalse];
      return sides.forEach((side) => this.store(side, tracked, isInside));
    }
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) && this.tracing.builtInOf(node))
      return this.store(node.expression.expression, wrapped(tracked, "[]"), true);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const declarations = ts.isMemberName(name) ? catalog.declarationsAt(name) : [];
    const named = declarations.filter((one) => !ts.isIndexSignatureDeclaration(one));
    if (ts.isPropertyAccessExpression(node) && named.length === 0)
      return this.store(node.expression, wrapped(tracked, stepOf(node.name)), true);
    if (named.length === 0 && name.getText() !== "undefined") this.expose(tracked, node);
    for (const declaration of named) {
      if (ts.isSetAccessor(declaration) && declaration.body)
        this.intoParameter(declaration as FunctionNode, 0, tracked);
      else this.into(declaration, tracked);
      if (isInside) this.storeInAliases(declaration, tracked);
    }
  }

  /** After `const list = other`, `list.push(object)` also puts the object into `other`. */
  private storeInAliases(declaration: ts.Declaration, tracked: TrackedObject): void {
    const isBorrowed =
      ts.isParameter(declaration) && !ts.isParameterPropertyDeclaration(declaration, declaration.parent);
    if (isBorrowed || ts.isBindingElement(declaration)) return this.expose(tracked, declaration);
    if (!ts.isVariableDeclaration(declaration)) return;
    const assigned = this.tracing.catalog
      .usesOf(declaration)
      .flatMap((use) => (isAssignment(use.parent) && use.parent.left === use ? use.parent.right : []));
    for (const value of [declaration.initializer ?? [], assigned].flat()) this.store(value, tracked, true);
  }

  private destructure(pattern: ts.BindingPattern, tracked: TrackedObject): void {
    for (const element of [...pattern.elements].filter(ts.isBindingElement)) {
      const key = element.propertyName ?? element.name;
      if (element.dotDotDotToken) this.into(element, tracked);
      else if (ts.isArrayBindingPattern(pattern)) for (const one of opened(tracked, "[]")) this.into(element, one);
      else for (const one of this.read(tracked, key, element)) this.into(element, one);
    }
  }

  read(tracked: TrackedObject, key: ts.Node, place: ts.Node): TrackedObject[] {
    const names = this.tracing.keys.namesAt(key);
    if (tracked.path.length === 0 && !isOnlyTested(place))
      this.tracing.facts.record(tracked.type, {
        kind: "reached",
        place,
        names,
        ownOnly: this.tracing.keys.isOwnKey(place),
      });
    const steps = names?.length ? names.map((name): Step => `.${name}`) : (["[]"] as const);
    return steps.flatMap((step) => opened(tracked, step));
  }

  private readsOf(declaration: ts.NamedDeclaration): readonly ts.Node[] {
    const { catalog, references, members, facts } = this.tracing;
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
    // Skips tests, except the one in which the object was found: the others work with objects of their own.
    const isWanted = (source: ts.SourceFile): boolean => source === facts.origin || !catalog.fileOf(source)?.isTest;
    const accesses = members.accessesIn(declaration, text, isWanted);
    return [...local, ...accesses.map(({ node }) => node).filter((node) => !isWritten(node))];
  }

  /**
   * Queues `run` for the object at this node, unless it has been there already in the same role and by the same path.
   */
  private visit(role: string, node: ts.Node, tracked: TrackedObject, run: (tracked: TrackedObject) => void): void {
    const { shapes, facts, catalog } = this.tracing;
    const typeDeclarations = shapes.declarationsHeldBy(tracked.type);
    if (typeDeclarations.length === 0 || !this.leadsIntoScope(tracked.type)) return;
    // Facts found from a test count only for the methods that it names. So each test has its own set of visited places,
    // or its visit would stop other code from finding the same facts.
    const test = facts.origin && catalog.fileOf(facts.origin)?.isTest ? facts.origin : undefined;
    const places = this.visited(test)(`${this.idOf(tracked.type)} ${tracked.isGeneric} ${facts.scope?.id}`);
    if (places.size > MAX_PLACES) return;
    const paths = places.get(node) ?? new Set();
    places.set(node, paths);
    if (places.size > MAX_PLACES) return facts.defer(typeDeclarations, () => this.giveUp(tracked, node));
    if (paths.has(role + tracked.path.join(""))) return;
    const next: TrackedObject =
      paths.size >= MAX_PATHS && tracked.path.length > 0 ? { ...tracked, path: ["*"] } : tracked;
    if (paths.has(role + next.path.join(""))) return;
    paths.add(role + next.path.join(""));
    facts.defer(typeDeclarations, () => run(next));
  }

  private leadsIntoScope(type: ts.Type): boolean {
    const { shapes, facts } = this.tracing;
    return (
      !facts.scope || shapes.reachedFrom(type, true).some((one) => shapes.declarationsOf(one).some(facts.isInScope))
    );
  }

  private giveUp({ type }: TrackedObject, place: ts.Node): void {
    for (const one of this.tracing.shapes.reachedFrom(type, false))
      this.tracing.facts.record(one, { kind: "reached", place, reason: "untraceable" });
  }

  /**
   * A key for a type. Instantiations of a generic type share one if they mention the same declarations. That keeps the
   * number of keys finite for a recursive type such as `Box<Box<…>>`.
   */
  private readonly idOf = memoize((type: ts.Type): string => {
    const isInstance = type.symbol !== undefined && typeArgumentsOf(type).length > 0;
    const parts = isInstance ? [type.symbol, ...this.tracing.shapes.mentionedBy(type)] : [type];
    for (const part of parts) if (!this.ids.has(part)) this.ids.set(part, this.ids.size);
    return parts.map((part) => this.ids.get(part)).join();
  });
}
