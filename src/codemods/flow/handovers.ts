import { isFree, isReturned, namedDeclarationOf, wholeTernary } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  enclosingFunction,
  findAll,
  type FunctionNode,
  isConstant,
  isFunctionNode,
  isMethodCall,
  isPrimitiveLiteral,
  withParentheses,
} from "../../compiler/nodes.js";
import { append, memoize, once, unique } from "../../shared/collections.js";
import { builtInCalledBy, builtInName, isOfPlatform, packageOf } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ImportGraph } from "../catalog/imports.js";
import { baseClassOf } from "../catalog/members.js";
import type { Published } from "../catalog/published.js";
import { isThenable, mayBeAwaitable, partsOf } from "../catalog/types.js";
import { argumentsOf, calleeExpressionOf, type Invocation, isAccess, receiverOf } from "./calls-and-accesses.js";
import type { Dispatch, Targets } from "./dispatch.js";
import { mayBeFunction } from "./given-functions.js";
import { isOutside, type PropertySources } from "./property-sources.js";
import { lineageOf } from "./shapes.js";

/**
 * A kind of library object, used to match the call that stores a callback with the calls that may run it. It is the
 * declaration of a type, or the name of a package whose objects all count as one kind.
 */
export type Kind = ts.Node | string;

/**
 * Packages that register a hook on one object and run it for another: a schema's `pre("save")` runs when a document is
 * saved.
 */
const SHARES_HOOKS =
  /^(mongoose|sequelize(-typescript)?|typeorm|objection|knex|@mikro-orm\/.*|[@.]prisma(\/.*)?|axios|got|ky)$/;

type Call = ts.CallExpression | ts.NewExpression;

/**
 * Finds what the project hands over for later: listeners that a library keeps, functions that are used as values, and
 * promises that are stored. Each list costs a pass over the project, so it is built on first use.
 */
export class Handovers {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly dispatch: Dispatch,
    private readonly properties: PropertySources,
    private readonly published: Published,
  ) {}

  /** Every call and `new` outside tests. */
  readonly calls = once((): Call[] => this.findAll(ts.isCallOrNewExpression));

  /**
   * The kinds of library object that a call involves: the type that declares the method, the types along the receiver's
   * path, and those of the arguments. `bus.on` and `bus.emit` have a kind in common, and so do `api.hooks.add` and
   * `api.get`. `app.get` and `res.json` have none, although both objects are emitters.
   */
  readonly kindsOf = memoize((call: Invocation): Kind[] => {
    const { catalog } = this;
    const declarations = catalog.declarationsAt(calleeExpressionOf(call)).filter((one) => isOutside(catalog, one));
    const objects = argumentsOf(call).filter((one) => !isPrimitiveLiteral(one));
    for (let one = receiverOf(call); one; one = isAccess(one) ? one.expression : undefined) objects.push(one);
    return unique([
      ...declarations.map(({ parent }) => parent).filter((one) => one && isTypeWithMembers(one)),
      ...declarations.map((one) => packageOf(one).name).filter((name) => SHARES_HOOKS.test(name)),
      ...objects.flatMap((one) => this.kindsOfValue(one)),
    ]);
  });

  /** The project's functions that library objects of these kinds were given, and so may run at `user`. */
  keptFor(user: ts.Node, kinds: readonly Kind[]): Targets[] {
    const kept = kinds.flatMap((kind) => this.kept().get(kind) ?? []);
    return kept.flatMap(({ place, given }) => (this.graph.mayMeet(place, user.getSourceFile()) ? given : []));
  }

  /** The functions that are passed around as values. A call that cannot be traced may run any of them. */
  readonly functionsUsedAsValues = once((): FunctionNode[] =>
    this.findAll(isFunctionNode).filter((one) => this.isUsedAsValue(one)),
  );

  /** The calls whose promise, or list of promises, may be kept: it is not awaited, returned, chained or discarded. */
  readonly storedPromises = once((): Call[] =>
    this.calls().filter((call) => {
      const value = wholeTernary(call);
      const { parent } = value;
      const isDone = this.isOnlyAwaited(value) || ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
      const isChained = isMethodCall(parent.parent, "then", "catch", "finally") && parent.parent.expression === parent;
      return !isDone && !isChained && !isReturned(value) && (this.holdsPromise(call) || this.mayHidePromise(call));
    }),
  );

  /** Whether the value is only awaited or passed to a `Promise.…` function, directly or through a local constant. */
  isOnlyAwaited(value: ts.Expression): boolean {
    const { parent } = withParentheses(value);
    if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return this.isOnlyAwaited(parent);
    if (ts.isCallExpression(parent))
      return builtInName(this.catalog, parent.expression)?.startsWith("Promise.") ?? false;
    if (!ts.isVariableDeclaration(parent)) return ts.isAwaitExpression(parent);
    const isLocal = isConstant(parent) && ts.isIdentifier(parent.name) && enclosingFunction(parent) !== undefined;
    return isLocal && this.catalog.usesOf(parent).every((use) => use.pos >= parent.end && this.isOnlyAwaited(use));
  }

  /** Whether the type is that of a promise, or of an array, set, map or iterator of promises. */
  holdsPromise(node: ts.Node): boolean {
    const checker = this.catalog.checker(node);
    const membersOf = (type: ts.Type): readonly ts.Type[] => {
      const element = type.getNumberIndexType();
      if (element) return [element];
      const isIterable = type.getProperties().some(({ name }) => name.startsWith("__@iterator"));
      return isIterable && isTypeReference(type) ? checker.getTypeArguments(type) : [type];
    };
    return partsOf(this.catalog.typeOf(node))
      .flatMap(membersOf)
      .some((member) => isThenable(member, checker));
  }

  /**
   * Whether generic code may keep a promise that a callback returns: `cache = make()`, where `make` gives a `T`, or a
   * library's `mapValues(ids, load)`.
   */
  private mayHidePromise(call: Call): boolean {
    const { catalog } = this;
    const checker = catalog.checker(call);
    const declarations = catalog.declarationsAt(call.expression);
    const isCallback = (one: ts.Node): boolean =>
      !isOutside(catalog, one) && !isFunctionNode(one) && !ts.isClassLike(one);
    if (declarations.some(isCallback)) return mayBeAwaitable(catalog, call);
    if (
      !declarations.some((one) => isOutside(catalog, one)) ||
      !call.arguments?.some((one) => mayBeFunction(catalog, one))
    )
      return false;
    const type = catalog.typeOf(call);
    const fields = type.getProperties().map((property) => checker.getTypeOfSymbol(property));
    return [type.getStringIndexType() ?? [], fields].flat().some((one) => isThenable(one, checker));
  }

  private findAll<Found extends ts.Node>(test: (node: ts.Node) => node is Found): Found[] {
    const { catalog } = this;
    return catalog.sources.flatMap((source) => (catalog.fileOf(source)?.isTest ? [] : findAll(source, test)));
  }

  kindsOfValue(value: ts.Node): Kind[] {
    const types = partsOf(this.catalog.typeOf(value))
      .flatMap((part) => (part.isIntersection() ? part.types : part))
      .filter((part) => lineageOf(part).some((one) => isOutside(this.catalog, one)))
      .flatMap((part) => part.getSymbol()?.declarations ?? [])
      .filter((one) => isTypeWithMembers(one) && !isPlainContainer(one));
    return types.some(isPartOfWebStream) ? [...types, "web streams"] : types;
  }

  private readonly kept = once(() => {
    const { catalog, dispatch } = this;
    const kept = new Map<Kind, { place: ts.SourceFile; given: Targets }[]>();
    for (const call of this.calls()) {
      if (!call.arguments?.some((one) => !isPrimitiveLiteral(one)) || builtInCalledBy(catalog, call)) continue;
      const { outside, isOpen } = dispatch.calleesOf(call);
      const given = outside.size > 0 || isOpen ? dispatch.givenTo(call) : undefined;
      // A Result runs its callback at once, and keeps none.
      if (!given || (given.code.size === 0 && !given.isOpen) || [...outside].some((one) => catalog.isCore(one)))
        continue;
      for (const kind of new Set([...this.kindsOf(call), ...this.kindsOfValue(call)]))
        append(kept, kind, { place: call.getSourceFile(), given });
    }
    // A library's base class may call the overrides of a subclass, as a stream calls `_write`.
    for (const node of catalog.classes.filter((one) => baseClassOf(one) && !catalog.fileOf(one)?.isTest)) {
      const base = catalog.typeOf(baseClassOf(node) ?? node);
      const overrides = (member: ts.ClassElement): boolean =>
        !!base.getProperty(member.name?.getText() ?? "")?.declarations?.some((one) => isOutside(catalog, one));
      const code = new Set<ts.Node>(node.members.filter((one) => isFunctionNode(one) && overrides(one)));
      const kinds = code.size > 0 ? [...this.properties.descendantsOf(node), ...lineageOf(base).slice(0, 1)] : [];
      const given: Targets = { code, outside: new Set(), isOpen: false };
      for (const kind of kinds) append(kept, kind, { place: node.getSourceFile(), given });
    }
    // `@BeforeInsert()` gives a method to the package of that decorator.
    for (const method of catalog.classes.flatMap(({ members }) => members.filter(ts.isMethodDeclaration))) {
      const given: Targets = { code: new Set([method]), outside: new Set(), isOpen: false };
      for (const { expression } of ts.getDecorators(method) ?? [])
        for (const kind of ts.isCallExpression(expression) ? this.kindsOf(expression) : [])
          append(kept, kind, { place: method.getSourceFile(), given });
    }
    return kept;
  });

  private isUsedAsValue(node: FunctionNode): boolean {
    const { catalog, dispatch } = this;
    if (ts.isAccessor(node)) return false;
    const declaration = ts.isConstructorDeclaration(node) ? node.parent : namedDeclarationOf(node);
    if (!declaration || isFree(declaration)) return !dispatch.usesOf(node)?.every((use) => this.goesNoFurther(use));
    if (ts.isObjectLiteralExpression(declaration.parent) || this.published.has(declaration)) return true;
    const isValue = (name: ts.Node): boolean => {
      const { parent } = name;
      if (ts.isClassLike(declaration)) return ts.isExpression(name) && isClassUsedAsValue(name);
      return ts.isPropertyAccessExpression(parent)
        ? parent.name === name && !callOf(parent)
        : ts.isBindingElement(parent);
    };
    const text = declaration.name?.getText() ?? "";
    // A string that equals the method's name may be the key in `this[name]()`.
    const isSpelled = !ts.isClassLike(declaration) && catalog.strings.has(text);
    return isSpelled || (catalog.names.get(text) ?? []).some((name) => !catalog.fileOf(name)?.isTest && isValue(name));
  }

  /**
   * Whether this use of a function cannot leak it to other code of the project. It is called, or passed to a library
   * that does not return it: `items.map(f)`, or `app.get(path, f)` as a statement.
   */
  private goesNoFurther(use: ts.Expression): boolean {
    const taker = this.dispatch.outsideCallTaking(withParentheses(use));
    if (!taker) return callOf(use) !== undefined;
    const builtIn = builtInCalledBy(this.catalog, taker);
    const callsIt =
      builtIn?.callsBack ?? builtIn?.defers ?? (ts.isNewExpression(taker) || isMethodCall(taker, "reduce", "sort"));
    if (builtIn) return callsIt;
    // A library that will call the function declares a signature for it. A generic container does not, and may return
    // it.
    const expected = this.catalog.checker(use).getContextualType(use) ?? this.catalog.typeOf(use);
    const isAskedFor = ({ declaration }: ts.Signature): boolean =>
      !!declaration && isOutside(this.catalog, declaration);
    if (!partsOf(expected).some((part) => part.getCallSignatures().some(isAskedFor))) return false;
    let chain: ts.Node = taker;
    while (isMethodCall(chain.parent.parent) && chain.parent.parent.expression === chain.parent)
      chain = chain.parent.parent;
    return ts.isExpressionStatement(ts.isAwaitExpression(chain.parent) ? chain.parent.parent : chain.parent);
  }
}

/** Whether this reference passes the class itself on, so that other code could create an instance. */
export function isClassUsedAsValue(name: ts.Node): boolean {
  const use = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
  const { parent } = use;
  if (ts.isNewExpression(parent)) return parent.expression !== use;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind !== ts.SyntaxKind.InstanceOfKeyword;
  return !(
    ts.isPartOfTypeNode(use) ||
    ts.isTypeQueryNode(parent) ||
    ts.isExpressionWithTypeArguments(parent) ||
    ts.isPropertyAccessExpression(parent) ||
    ts.isClassLike(parent) ||
    ts.isImportOrExportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isExportAssignment(parent)
  );
}

function isTypeReference(type: ts.Type): type is ts.TypeReference {
  return (
    (type.flags & ts.TypeFlags.Object) !== 0 && ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0
  );
}

function isTypeWithMembers(node: ts.Node): boolean {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node);
}

/** A web stream is several objects: its reader rejects with what its source throws, or gives to its controller. */
function isPartOfWebStream(declaration: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? "";
  return /^(Readable(Byte)?|Writable|Transform)Stream/.test(name) && isOfPlatform(declaration);
}

/** Built-in types that are ignored as kinds. Nearly every call involves one, and none calls a function stored in it. */
function isPlainContainer(declaration: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? "";
  return /^(Readonly)?(Promise|Array|Map|Set|Date|Error|Function)$/.test(name);
}
