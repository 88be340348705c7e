import { ts } from "../../compiler/index.js";
import {
  dottedName,
  isAssignment,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isTransparent,
  skipTransparent,
} from "../../compiler/nodes.js";
import { memoize, once } from "../../shared/collections.js";
import { type BuiltIn, builtInName } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ImportGraph } from "../catalog/imports.js";
import { baseClassOf, typeOfContainer } from "../catalog/members.js";
import { isArrayLike, isBuiltInCollection, isPrimitive, isShapeless, partsOf } from "../catalog/types.js";
import type { ObjectAction, Operand, PropertyAction } from "./actions.js";
import { argumentsOf, calleeExpressionOf, type Invocation, keyOf, receiverOf } from "./calls-and-accesses.js";
import type { Dispatch } from "./dispatch.js";
import { mayBeFunction } from "./given-functions.js";
import { lineageOf, mayPassFor } from "./shapes.js";

/** A getter, setter or trap installed by `defineProperty` or `new Proxy`, with the types of the object that gets it. */
interface Interceptor {
  readonly code: ts.Node;
  readonly key: string | undefined;
  readonly types: readonly ts.Type[];
}

/**
 * Finds the project's functions that run without a visible call: accessors, `toString`, `toJSON`, iterators and so on.
 * They are matched by name, since an object can have a member that its type lacks. Each lookup starts from the
 * project's few functions of that kind, so a project that has none pays for no types.
 */
export class HiddenRuns {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly dispatch: Dispatch,
    /** What a function value may be if it cannot be traced. */
    private readonly functionsUsedAsValues: () => readonly ts.Node[],
  ) {}

  of(action: PropertyAction | ObjectAction): readonly ts.Node[] {
    const { object } = action;
    switch (action.kind) {
      case "get":
      case "set":
        return this.near(object, [...this.accessorsFor(action), ...this.interceptorsOn(object, action.key)]);
      case "keys":
        return this.near(object, this.interceptorsOn(object, undefined));
      case "copy":
        return this.onObject(object, [...this.ownGetters(), ...this.interceptorsOn(object, undefined)]);
      case "iterate":
        return this.ofIteration(object);
      case "coerce":
        return this.onObject(object, [...this.conversionsNear(object), ...this.describers(), ...this.patternMethods()]);
      case "await":
        return this.onObject(object, this.named("then"));
      case "test":
        return this.near(object, this.named("hasInstance"));
      case "dispose":
        return this.near(object, this.named("dispose asyncDispose"));
    }
  }

  /** The hidden functions that a built-in or a library may run on its arguments, or on objects nested in them. */
  ofCall(call: Invocation, builtIn: BuiltIn | undefined): readonly ts.Node[] {
    const uses = builtIn ? (builtIn.uses ?? ["coerce"]) : (["serialise", "iterate", "get"] as const);
    const receiver = receiverOf(call);
    const usesReceiver = receiver && (builtIn ? builtIn.coercesItems : this.isIterator(receiver));
    const objects = [...argumentsOf(call).filter((one) => !isInlineFunction(one)), ...(usesReceiver ? [receiver] : [])];
    const runs = objects.flatMap((object) =>
      uses.flatMap((kind) => {
        if (kind === "serialise")
          return this.onObject(object, [...this.ownGetters(), ...this.describers(), ...this.named("toJSON custom")]);
        if (kind === "set" && object !== objects[0]) return [];
        if (kind === "get" || kind === "set") return this.of({ kind, node: call, object, key: undefined });
        const isIdle = kind === "iterate" && (this.iterators().length === 0 || !this.isIterable(object));
        return isIdle ? [] : this.of({ kind, node: call, object });
      }),
    );
    const mayFillCollection = !builtIn && objects.length > 0 && isConstruction(call);
    return mayFillCollection ? [...runs, ...this.near(call, this.collectionAdders())] : runs;
  }

  /** The project's `toString`, `valueOf` and `[Symbol.toPrimitive]` methods whose objects could reach this place. */
  conversionsNear(place: ts.Node): readonly ts.Node[] {
    return this.near(place, this.named("toString valueOf toPrimitive"));
  }

  private isIterator(object: ts.Expression): boolean {
    return this.iterators().length > 0 && !!this.catalog.typeOf(object).getNonNullableType().getProperty("next");
  }

  private isIterable(object: ts.Expression): boolean {
    const hasIterator = ({ escapedName }: ts.Symbol): boolean =>
      /^(next$|__@(asyncI|i)terator)/.test(String(escapedName));
    return partsOf(this.catalog.typeOf(object)).some((part) => part.getProperties().some(hasIterator));
  }

  /** The generators and hand-written iterators that may be behind the value. */
  private ofIteration(object: Operand): readonly ts.Node[] {
    const candidates = this.near(object, this.iterators());
    if (candidates.length === 0) return [];
    if (isBuiltInCollection(this.catalog, object)) return this.overridesFor(object, candidates);
    // In `for (const row of rows())`, the call of `rows` already accounts for the generator's body.
    const source = ts.isExpression(object) ? skipTransparent(object) : object;
    const callees = ts.isCallExpression(source) ? this.catalog.declarationsAt(source.expression) : [];
    return callees.length > 0 && callees.every((one) => isFunctionNode(one) && one.asteriskToken) ? [] : candidates;
  }

  private near(place: ts.Node, candidates: readonly ts.Node[]): readonly ts.Node[] {
    return candidates.filter((one) => this.graph.mayMeet(one.getSourceFile(), place.getSourceFile()));
  }

  private onObject(object: Operand, candidates: readonly ts.Node[]): readonly ts.Node[] {
    const near = this.near(object, candidates);
    if (near.length === 0) return near;
    const type = this.catalog.typeOf(object);
    const holdsPrimitives = partsOf(type).every((part) => isPrimitive(part.getNumberIndexType() ?? part));
    return holdsPrimitives ? this.overridesFor(object, near) : near;
  }

  /** Those of the methods that belong to a subclass of Array, Map or Set, of which the object may be an instance. */
  private overridesFor(object: Operand, methods: readonly ts.Node[]): readonly ts.Node[] {
    const { catalog } = this;
    return methods.filter(
      (one) =>
        this.isInSubclassOf(one, /^(\w*Array|Map|Set)$/) &&
        mayPassFor(typeOfContainer(one.parent, false, catalog.checker(one)), catalog.typeOf(object)),
    );
  }

  private isInSubclassOf({ parent }: ts.Node, names: RegExp): boolean {
    const base = ts.isClassLike(parent) ? baseClassOf(parent) : undefined;
    const lineage = base ? lineageOf(this.catalog.typeOf(base)) : [];
    return lineage.some((one) => names.test(ts.getNameOfDeclaration(one)?.getText() ?? ""));
  }

  private accessorsFor({ kind, key, object }: PropertyAction): readonly ts.Node[] {
    const { catalog } = this;
    const ofKind = kind === "get" ? ts.isGetAccessor : ts.isSetAccessor;
    if (key !== undefined) {
      const named = catalog.accessorNames.has(key) ? this.accessorsNamed(key) : [];
      return [...named, ...this.keyedAccessors().filter((one) => this.mayBeNamed(one, key))].filter(ofKind);
    }
    if (catalog.accessorNames.size === 0) return [];
    const checker = catalog.checker(object);
    const parts = partsOf(checker.getNonNullableType(catalog.typeOf(object)));
    if (parts.every((part) => isArrayLike(checker, part) || isPrimitive(part))) return [];
    const isOpen = parts.some((part) => isShapeless(part) || part.getStringIndexType());
    return this.accessors().filter(
      (one) => ofKind(one) && (isOpen || parts.some((part) => this.mayBeMemberOf(one, part))),
    );
  }

  private mayBeMemberOf(accessor: ts.AccessorDeclaration, type: ts.Type): boolean {
    const key = keyOf(accessor.name);
    return key === undefined || type.getProperty(key) !== undefined;
  }

  private mayBeNamed({ name }: ts.AccessorDeclaration, key: string): boolean {
    if (!ts.isComputedPropertyName(name)) return name.text === key;
    return partsOf(this.catalog.typeOf(name.expression)).some((part) =>
      part.isStringLiteral() ? part.value === key : !(part.flags & ts.TypeFlags.ESSymbolLike),
    );
  }

  private interceptorsOn(object: Operand, key: string | undefined): ts.Node[] {
    const fitsKey = (one: Interceptor): boolean => key === undefined || one.key === undefined || one.key === key;
    const fitsObject = (one: Interceptor): boolean => {
      // A property defined under a fixed key matches by name alone. A proxy of an unknown type may replace any object.
      if (one.key !== undefined || one.types.every(isShapeless)) return true;
      const declared = this.catalog.typeOf(object);
      const symbols = partsOf(declared).flatMap((part) => part.getSymbol() ?? []);
      return one.types.some(
        (type) => symbols.some((symbol) => isSameSymbol(symbol, type.getSymbol())) || mayPassFor(type, declared),
      );
    };
    return this.interceptors().flatMap((one) => (fitsKey(one) && fitsObject(one) ? one.code : []));
  }

  /**
   * The functions outside tests with one of these member names, separated by spaces. `[Symbol.iterator]` is `iterator`.
   */
  private readonly named = memoize((texts: string): ts.Node[] =>
    texts
      .split(" ")
      .flatMap((text) => this.catalog.names.get(text) ?? [])
      .flatMap((name) => (this.catalog.fileOf(name)?.isTest ? [] : this.functionsNamed(name))),
  );

  /** The functions that the member with this name holds: `toJSON() {…}`, `toJSON: () => …` or `toJSON: describe`. */
  private functionsNamed(name: ts.Node, ifUntraced = (): readonly ts.Node[] => []): readonly ts.Node[] {
    const value = valueNamed(name);
    if (!value || isFunctionNode(value)) return value ? [value] : [];
    if (!ts.isExpression(value) || !mayBeFunction(this.catalog, value)) return [];
    const { code, isOpen } = this.dispatch.functionsBehind(value);
    return [...code, ...(isOpen ? ifUntraced() : [])];
  }

  /** By syntax alone: `named` would ask for the type of every property that shares the name. */
  private readonly accessorsNamed = memoize((text: string): ts.AccessorDeclaration[] =>
    (this.catalog.names.get(text) ?? [])
      .flatMap((name) => (this.catalog.fileOf(name)?.isTest ? [] : (valueNamed(name) ?? [])))
      .filter(ts.isAccessor),
  );

  private readonly keyedAccessors = once(() =>
    this.catalog.keyedAccessors.filter((one) => !this.catalog.fileOf(one)?.isTest),
  );

  private readonly accessors = once(() => [
    ...[...this.catalog.accessorNames].flatMap((text) => this.accessorsNamed(text)),
    ...this.keyedAccessors(),
  ]);

  /** The getters that the platform reads to describe an object: its `Symbol.toStringTag`, and the texts of an error. */
  private readonly describers = once(() =>
    [
      ...this.accessorsNamed("toStringTag"),
      ...["name", "message", "stack", "cause"]
        .filter((text) => this.catalog.accessorNames.has(text))
        .flatMap((text) => this.accessorsNamed(text))
        .filter((one) => this.isInSubclassOf(one, /Error$/)),
    ].filter(ts.isGetAccessor),
  );

  /** `[Symbol.replace]` and the like, which a string's method calls in place of converting its argument. */
  private readonly patternMethods = once(() =>
    (this.catalog.names.get("Symbol") ?? [])
      .map(({ parent }) => parent)
      .filter(ts.isPropertyAccessExpression)
      .filter(
        ({ name }) => /^(match|matchAll|replace|search|split)$/.test(name.text) && !this.catalog.fileOf(name)?.isTest,
      )
      .flatMap(({ name }) => this.functionsNamed(name)),
  );

  /** The getters of object literals. A copy runs only these, since those of a class are on its prototype. */
  private readonly ownGetters = once(() =>
    this.accessors().filter((one) => ts.isGetAccessor(one) && ts.isObjectLiteralExpression(one.parent)),
  );

  /**
   * The `add` and `set` overrides in subclasses of Set and Map. The built-in constructors call them for the first
   * items.
   */
  private readonly collectionAdders = once(() =>
    this.named("add set").filter((one) => this.isInSubclassOf(one, /^(Weak)?(Map|Set)$/)),
  );

  private readonly iterators = once((): ts.Node[] => {
    const generators = this.catalog.generators.filter((one) => !this.catalog.fileOf(one)?.isTest);
    const makers = this.named("iterator asyncIterator");
    return [...generators, ...makers, ...(makers.length > 0 ? this.named("next return") : [])];
  });

  private readonly interceptors = once((): Interceptor[] => {
    const { catalog } = this;
    const calls = ["Proxy", "defineProperty", "defineProperties", "create"]
      .flatMap((text) => catalog.names.get(text) ?? [])
      .map(({ parent }) => (ts.isPropertyAccessExpression(parent) ? parent.parent : parent))
      .filter(ts.isCallOrNewExpression)
      .filter((call) => !isMethodCall(call, "create") || dottedName(call.expression) === "Object.create")
      .filter((call) => !catalog.fileOf(call)?.isTest && builtInName(catalog, call.expression) !== undefined);
    return calls.flatMap((call) => {
      const [target, name] = call.arguments ?? [];
      const handler = call.arguments?.at(-1);
      if (!target || !name || !handler) return [];
      let cast: ts.Node = call;
      while (isTransparent(cast.parent)) cast = cast.parent;
      const typeArguments = call.typeArguments ?? [];
      const types = [target, cast, ...typeArguments].map((one) => catalog.typeOf(one));
      const handlerType = catalog.typeOf(handler);
      if (isMethodCall(call, "defineProperties", "create"))
        return handlerType
          .getProperties()
          .flatMap((one) => this.trapsOf(catalog.checker(handler).getTypeOfSymbol(one), one.name, types));
      return this.trapsOf(handlerType, name !== handler && ts.isStringLiteralLike(name) ? name.text : undefined, types);
    });
  });

  /** The functions of a property descriptor, or of a proxy's handler. */
  private trapsOf(handler: ts.Type, key: string | undefined, types: readonly ts.Type[]): Interceptor[] {
    return ["get", "set", "has", "ownKeys", "deleteProperty"]
      .flatMap((trap) => handler.getProperty(trap)?.declarations ?? [])
      .flatMap((member) => this.functionsNamed(ts.getNameOfDeclaration(member) ?? member, this.functionsUsedAsValues))
      .map((code) => ({ code, key, types }));
  }
}

function isConstruction(call: Invocation): boolean {
  return ts.isNewExpression(call) || calleeExpressionOf(call).kind === ts.SyntaxKind.SuperKeyword;
}

/** Compares by declaration, since each project has its own checker, and so its own symbol for the same declaration. */
function isSameSymbol(one: ts.Symbol, other: ts.Symbol | undefined): boolean {
  return one.declarations?.[0] === other?.declarations?.[0];
}

/** The method or accessor that is declared under this name, or the value that a property of this name is given. */
function valueNamed(name: ts.Node): ts.Node | undefined {
  const access = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : undefined;
  const label = access && ts.isComputedPropertyName(access.parent) ? access.parent : (access ?? name);
  const { parent: member } = label;
  if (isAssignment(member)) return member.left === access ? member.right : undefined;
  if ((!ts.isClassElement(member) && !ts.isObjectLiteralElement(member)) || member.name !== label) return undefined;
  if (ts.isShorthandPropertyAssignment(member)) return member.name;
  const { initializer = member } = member as Partial<ts.PropertyAssignment>;
  return initializer;
}
