import { namedDeclarationOf, isFree, isReturned, wholeTernary } from "../../compiler/functions.js";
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
import { builtInCalledBy, builtInName, packageOf } from "../catalog/built-ins.js";
import { baseClassOf } from "../catalog/members.js";
import { isThenable, partsOf } from "../catalog/types.js";
import { argumentsOf, calleeExpressionOf, type Invocation, isAccess, receiverOf } from "./actions.js";
import type { Targets } from "./dispatch.js";
import { isOutside } from "./property-sources.js";
import { lineageOf } from "./shapes.js";
import type { Survey } from "./survey.js";

/** A type of a library, or the name of a package whose objects all count as one kind. */
export type Kind = ts.Node | string;

/** These take a hook on one object and run it for another: a schema's `pre("save")` runs when a document is saved. */
const SHARES_HOOKS =
  /^(mongoose|sequelize(-typescript)?|typeorm|objection|knex|@mikro-orm\/.*|[@.]prisma(\/.*)?|axios|got|ky)$/;

type Call = ts.CallExpression | ts.NewExpression;

/**
 * Knows what the project hands over to be run or looked at later: listeners that a library keeps, functions that are
 * used as values, and promises that are stored. Each list takes a pass over the project, and is made when first needed.
 */
export class Handovers {
  constructor(private readonly catalog: Survey) {}

  /** Every call and `new` outside tests. */
  readonly calls = once((): Call[] => this.findAll(ts.isCallOrNewExpression));

  /**
   * The library's types that a call involves: the one that declares its method, those on the way to its receiver, and
   * those of its arguments. `bus.on` and `bus.emit` share one, as `api.hooks.add` and `api.get` do. `app.get` and
   * `res.json` do not, though both objects are emitters.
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

  /** The project's functions that were given to objects of these kinds, and can get to the user of one. */
  keptFor(user: ts.Node, kinds: readonly Kind[]): Targets[] {
    const kept = kinds.flatMap((kind) => this.kept().get(kind) ?? []);
    return kept.flatMap(({ place, given }) => (this.catalog.graph.mayMeet(place, user.getSourceFile()) ? given : []));
  }

  /** The functions that a value which cannot be traced may be. */
  readonly functionsUsedAsValues = once((): FunctionNode[] =>
    this.findAll(isFunctionNode).filter((one) => this.isUsedAsValue(one)),
  );

  /** The calls whose promise, or list of promises, is neither awaited, returned nor dropped on the spot. */
  readonly storedPromises = once((): Call[] =>
    this.calls().filter((call) => {
      const value = wholeTernary(call);
      const { parent } = value;
      const isDone = this.isOnlyAwaited(value) || ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
      const isChained = isMethodCall(parent.parent, "then", "catch", "finally") && parent.parent.expression === parent;
      return !isDone && !isChained && !isReturned(value) && this.holdsPromise(call);
    }),
  );

  /** Whether the value goes to an `await` or into `Promise.all` and its like, at once or by way of a local constant. */
  isOnlyAwaited(value: ts.Expression): boolean {
    const { parent } = withParentheses(value);
    if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return this.isOnlyAwaited(parent);
    if (ts.isCallExpression(parent))
      return builtInName(this.catalog, parent.expression)?.startsWith("Promise.") ?? false;
    if (!ts.isVariableDeclaration(parent)) return ts.isAwaitExpression(parent);
    const isLocal = isConstant(parent) && ts.isIdentifier(parent.name) && enclosingFunction(parent) !== undefined;
    return isLocal && this.catalog.usesOf(parent).every((use) => use.pos >= parent.end && this.isOnlyAwaited(use));
  }

  holdsPromise(node: ts.Node): boolean {
    const checker = this.catalog.checker(node);
    return partsOf(this.catalog.typeOf(node)).some((part) => isThenable(part.getNumberIndexType() ?? part, checker));
  }

  private findAll<Found extends ts.Node>(test: (node: ts.Node) => node is Found): Found[] {
    const { catalog } = this;
    return catalog.sources.flatMap((source) => (catalog.fileOf(source)?.isTest ? [] : findAll(source, test)));
  }

  kindsOfValue(value: ts.Node): ts.Node[] {
    return partsOf(this.catalog.typeOf(value))
      .flatMap((part) => (part.isIntersection() ? part.types : part))
      .filter((part) => lineageOf(part).some((one) => isOutside(this.catalog, one)))
      .flatMap((part) => part.getSymbol()?.declarations ?? [])
      .filter((one) => isTypeWithMembers(one) && !isPlainContainer(one));
  }

  private readonly kept = once(() => {
    const { catalog } = this;
    const { dispatch } = catalog;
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
    // A subclass gives its overrides to the base class, as a stream does with `_write`.
    for (const node of catalog.classes.filter((one) => baseClassOf(one) && !catalog.fileOf(one)?.isTest)) {
      const base = catalog.typeOf(baseClassOf(node) ?? node);
      const overrides = (member: ts.ClassElement): boolean =>
        !!base.getProperty(member.name?.getText() ?? "")?.declarations?.some((one) => isOutside(catalog, one));
      const code = new Set<ts.Node>(node.members.filter((one) => isFunctionNode(one) && overrides(one)));
      const kinds = code.size > 0 ? [...catalog.properties.descendantsOf(node), ...lineageOf(base).slice(0, 1)] : [];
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
    const { catalog } = this;
    const { dispatch } = catalog;
    if (ts.isAccessor(node)) return false;
    const holder = ts.isConstructorDeclaration(node) ? node.parent : namedDeclarationOf(node);
    if (!holder || isFree(holder)) return !dispatch.usesOf(node)?.every((use) => this.goesNoFurther(use));
    if (ts.isObjectLiteralExpression(holder.parent) || catalog.published.has(holder)) return true;
    const isValue = (name: ts.Node): boolean => {
      const { parent } = name;
      if (ts.isClassLike(holder)) return ts.isExpression(name) && isClassUsedAsValue(name);
      return ts.isPropertyAccessExpression(parent)
        ? parent.name === name && !callOf(parent)
        : ts.isBindingElement(parent);
    };
    const text = holder.name?.getText() ?? "";
    // A string may be the key of `this[name]()`.
    const isSpelled = !ts.isClassLike(holder) && catalog.strings.has(text);
    return isSpelled || (catalog.names.get(text) ?? []).some((name) => !catalog.fileOf(name)?.isTest && isValue(name));
  }

  /** It is called, or given to a library that does not hand it back: `items.map(f)`, or `app.get(path, f)` as a statement. */
  private goesNoFurther(use: ts.Expression): boolean {
    const taker = this.catalog.dispatch.outsideCallTaking(withParentheses(use));
    if (!taker) return callOf(use) !== undefined;
    const builtIn = builtInCalledBy(this.catalog, taker);
    const callsIt =
      builtIn?.callsBack ?? builtIn?.defers ?? (ts.isNewExpression(taker) || isMethodCall(taker, "reduce", "sort"));
    if (builtIn) return callsIt;
    // A container takes any value, and so has no signature of its own for this one.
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

/** Whether this mention of a class hands on the class itself, so that other code could make an instance. */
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

function isTypeWithMembers(node: ts.Node): boolean {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node);
}

/** Nearly every call involves one of these, and none runs a function that it holds. */
function isPlainContainer(declaration: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? "";
  return /^(Readonly)?(Promise|Array|Map|Set|Date|Error|Function)$/.test(name);
}
