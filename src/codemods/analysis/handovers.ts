import { append, memoize, once, unique } from "../../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { ImportGraph } from "../survey/imports.js";
import { baseClassOf } from "../survey/members.js";
import type { Published } from "../survey/published.js";
import { holderOf, isFree, isReturned, wholeConditional } from "../syntax/functions.js";
import {
  callOf,
  findAll,
  type FunctionNode,
  isFunctionNode,
  isMethodCall,
  isPrimitiveLiteral,
  withParentheses,
} from "../syntax/nodes.js";
import { argumentsOf, calleeExpressionOf, type Invocation, receiverOf } from "./actions.js";
import { builtInCalledBy } from "./built-ins.js";
import type { Dispatch, Targets } from "./dispatch.js";
import { lineageOf } from "./shapes.js";
import { isThenable, partsOf } from "./types.js";

type Call = ts.CallExpression | ts.NewExpression;

/**
 * Knows what the project hands over to be run or looked at later: listeners that a library keeps, functions that are
 * used as values, and promises that are stored. Each list takes a pass over the project, and is made when first needed.
 */
export class Handovers {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly dispatch: Dispatch,
    private readonly published: Published,
  ) {}

  /** Every call and `new` outside tests. */
  readonly calls = once((): Call[] => this.findAll(ts.isCallOrNewExpression));

  /**
   * The library's types that a call involves: that of its receiver, the one that declares its method, and those of its
   * arguments. `bus.on` and `bus.emit` share one; `app.get` and `res.json` do not, though both objects are emitters.
   */
  readonly kindsOf = memoize((call: Invocation): ts.Node[] => {
    const receiver = receiverOf(call);
    const owners = receiver ? this.catalog.declarationsAt(calleeExpressionOf(call)).map(({ parent }) => parent) : [];
    const objects = [receiver ?? [], argumentsOf(call).filter((one) => !isPrimitiveLiteral(one))].flat();
    return unique([...owners.filter(isTypeWithMembers), ...objects.flatMap((one) => this.kindsOfValue(one))]);
  });

  /** The project's functions that were given to a kind of object which this call of a library involves. */
  keptFor(call: Invocation): Targets[] {
    const kept = this.kindsOf(call).flatMap((kind) => this.kept().get(kind) ?? []);
    return kept.flatMap(({ place, given }) => (this.graph.mayMeet(place, call.getSourceFile()) ? given : []));
  }

  /** The functions that a value which cannot be traced may be. */
  readonly functionsUsedAsValues = once((): FunctionNode[] =>
    this.findAll(isFunctionNode).filter((one) => this.isUsedAsValue(one)),
  );

  /** The calls whose promise, or list of promises, is neither awaited, returned nor dropped on the spot. */
  readonly storedPromises = once((): Call[] =>
    this.calls().filter((call) => {
      const value = wholeConditional(call);
      const { parent } = value;
      const isDone = ts.isAwaitExpression(parent) || ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
      const isChained = isMethodCall(parent.parent, "then", "catch", "finally") && parent.parent.expression === parent;
      return !isDone && !isChained && !isReturned(value) && this.holdsPromise(call);
    }),
  );

  holdsPromise(node: ts.Node): boolean {
    const checker = this.catalog.checker(node);
    return partsOf(this.catalog.typeOf(node)).some((part) => isThenable(part.getNumberIndexType() ?? part, checker));
  }

  private findAll<Found extends ts.Node>(test: (node: ts.Node) => node is Found): Found[] {
    const { catalog } = this;
    return catalog.sources.flatMap((source) => (catalog.fileOf(source)?.isTest ? [] : findAll(source, test)));
  }

  private kindsOfValue(value: ts.Node): ts.Node[] {
    return partsOf(this.catalog.typeOf(value))
      .flatMap((part) => (part.isIntersection() ? part.types : part))
      .flatMap((part) => part.getSymbol()?.declarations ?? [])
      .filter((one) => isTypeWithMembers(one) && !isPlainContainer(one));
  }

  private readonly kept = once(() => {
    const { catalog, dispatch } = this;
    const kept = new Map<ts.Node, { place: ts.SourceFile; given: Targets }[]>();
    for (const call of this.calls()) {
      if (!call.arguments?.some((one) => !isPrimitiveLiteral(one)) || builtInCalledBy(catalog, call)) continue;
      const { outside, isOpen } = dispatch.calleesOf(call);
      const given = outside.size > 0 || isOpen ? dispatch.givenTo(call) : undefined;
      // A Result runs its callback at once, and keeps none.
      if (!given || (given.code.size === 0 && !given.isOpen) || [...outside].some((one) => catalog.isCore(one)))
        continue;
      for (const kind of new Set([...this.kindsOf(call), ...this.kindsOfValue(call)]))
        if (dispatch.isOutside(kind) || outside.size > 0) append(kept, kind, { place: call.getSourceFile(), given });
    }
    // A subclass gives its overrides to the base class, as a stream does with `_write`.
    for (const node of catalog.classes.filter((one) => baseClassOf(one) && !catalog.fileOf(one)?.isTest)) {
      const base = catalog.typeOf(baseClassOf(node) ?? node);
      const overrides = (member: ts.ClassElement): boolean =>
        !!base.getProperty(member.name?.getText() ?? "")?.declarations?.some((one) => dispatch.isOutside(one));
      const code = new Set<ts.Node>(node.members.filter((one) => isFunctionNode(one) && overrides(one)));
      const kinds = code.size > 0 ? [...dispatch.descendantsOf(node), ...lineageOf(base).slice(0, 1)] : [];
      const given: Targets = { code, outside: new Set(), isOpen: false };
      for (const kind of kinds) append(kept, kind, { place: node.getSourceFile(), given });
    }
    return kept;
  });

  private isUsedAsValue(node: FunctionNode): boolean {
    const { catalog, dispatch } = this;
    if (ts.isAccessor(node)) return false;
    const holder = ts.isConstructorDeclaration(node) ? node.parent : holderOf(node);
    if (!holder || isFree(holder)) return !dispatch.usesOf(node)?.every((use) => this.goesNoFurther(use));
    if (ts.isObjectLiteralExpression(holder.parent) || this.published.has(holder)) return true;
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
    const taker = this.dispatch.outsideCallTaking(withParentheses(use));
    if (!taker) return callOf(use) !== undefined;
    const builtIn = builtInCalledBy(this.catalog, taker);
    if (builtIn) return builtIn.effect === "reads-receiver" || !!builtIn.defers || ts.isNewExpression(taker);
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
