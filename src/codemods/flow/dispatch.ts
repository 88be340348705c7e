import { isFree, namedDeclarationOf, returnedExpressions, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  type FunctionNode,
  hasModifier,
  isAssignment,
  isConstant,
  isFunctionNode,
  isInlineFunction,
  isPatternDefault,
  isShortCircuit,
  isVariable,
  isWritten,
  skipTransparent,
  type Variable,
} from "../../compiler/nodes.js";
import { memoize } from "../../shared/collections.js";
import { builtInCalledBy, isMadeOnlyByLibrary } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { baseClassOf } from "../catalog/members.js";
import type { Published } from "../catalog/published.js";
import { isInType, type ReferenceFinder } from "../catalog/references.js";
import type { Operand } from "./actions.js";
import { calleeExpressionOf, type Invocation, isAccess, keyOf, keyOfAccess } from "./calls-and-accesses.js";
import { functionsGivenTo, isPlainData, mayBeFunction } from "./given-functions.js";
import { isOnlySignature, isOutside, type PropertySources } from "./property-sources.js";

/** What calling a value may run. */
export interface Targets {
  /** The project's functions, and the initializers of a class's fields. */
  readonly code: ReadonlySet<ts.Node>;
  /** Declarations of the platform or of a library. */
  readonly outside: ReadonlySet<ts.Node>;
  /** Whether the list may be incomplete, because part of the trace failed. */
  readonly isOpen: boolean;
  /** Whether the value came through a parameter, an assignment or an interface, where a test could supply another. */
  readonly isPassedIn?: boolean;
}

interface Search extends Targets {
  readonly code: Set<ts.Node>;
  readonly outside: Set<ts.Node>;
  isOpen: boolean;
  isPassedIn?: boolean;
  readonly seen: Set<ts.Node>;
}

/** A trace that takes more steps than this gives up, and the result is open. */
const MAX_STEPS = 300;
const UNTRACED: Targets = { code: new Set(), outside: new Set(), isOpen: true };

/**
 * Traces a function value back to where it is created, through constants, parameters, properties and returns:
 * `lines.map(counting(tally))` runs the arrow that `counting` returns. Any other syntax makes the result `isOpen`.
 */
export class Dispatch {
  private readonly traced = new Map<ts.Node, Targets>();

  constructor(
    private readonly catalog: Catalog,
    private readonly properties: PropertySources,
    private readonly references: ReferenceFinder,
    private readonly published: Published,
  ) {}

  calleesOf(call: Invocation): Targets {
    return this.functionsBehind(calleeExpressionOf(call));
  }

  functionsBehind(value: ts.Expression): Targets {
    const known = this.traced.get(value);
    if (known) return known;
    // Stops the recursion for a value that depends on itself, as in `next = next()`. Its result is open.
    this.traced.set(value, UNTRACED);
    const targets = this.search((one) => this.trace(value, one));
    this.traced.set(value, targets);
    return targets;
  }

  /** The functions that the call passes to its callee. See `functionsGivenTo` for which count. */
  readonly givenTo = memoize((call: Invocation): Targets => this.search((one) => this.traceArguments(call, one)));

  /**
   * Every use of a standalone function outside types and tests. Undefined for a method, or if some may be out of sight.
   */
  readonly usesOf = memoize((node: FunctionNode): readonly ts.Expression[] | undefined => {
    const declaration = namedDeclarationOf(node);
    if (!declaration) return isInlineFunction(node) && !node.name ? [node] : undefined;
    if (!isFree(declaration) || this.published.isExported(declaration)) return undefined;
    const { uses, unresolved } = this.references.find(declaration, [declaration.name?.getText() ?? "default"]);
    return unresolved ? undefined : uses.filter((use) => !isInType(use) && !this.catalog.fileOf(use)?.isTest);
  });

  /** If the value is an argument of a call to the platform or to a library, that call. */
  outsideCallTaking(value: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
    const { parent } = value;
    if (!ts.isCallOrNewExpression(parent) || parent.expression === value) return undefined;
    const declarations = this.catalog.declarationsAt(parent.expression);
    return declarations.length > 0 && declarations.every((one) => isOutside(this.catalog, one)) ? parent : undefined;
  }

  private search(start: (search: Search) => void): Targets {
    const search: Search = { code: new Set(), outside: new Set(), isOpen: false, seen: new Set() };
    start(search);
    return {
      code: search.code,
      outside: search.outside,
      isOpen: search.isOpen,
      isPassedIn: search.isPassedIn ?? false,
    };
  }

  private isNew(node: ts.Node, search: Search): boolean {
    if (search.seen.size > MAX_STEPS) search.isOpen = true;
    return search.seen.size <= MAX_STEPS && search.seen.size < search.seen.add(node).size;
  }

  private trace(value: ts.Expression, search: Search): void {
    const node = skipTransparent(value);
    if (!this.isNew(node, search) || isPlainData(node)) return;
    if (isInlineFunction(node) || ts.isClassExpression(node)) this.traceDeclaration(node, search);
    else if (ts.isConditionalExpression(node))
      for (const one of [node.whenTrue, node.whenFalse]) this.trace(one, search);
    else if (isShortCircuit(node)) for (const one of [node.left, node.right]) this.trace(one, search);
    else if (ts.isCallExpression(node)) this.traceResult(node, search);
    else if (ts.isNewExpression(node)) this.traceInstance(node, search);
    else if (isAccess(node)) this.traceAccess(node, search);
    else if (node.kind === ts.SyntaxKind.SuperKeyword) this.traceBase(ts.findAncestor(node, ts.isClassLike), search);
    else if (node.kind === ts.SyntaxKind.ImportKeyword) search.outside.add(node);
    else if (node.kind === ts.SyntaxKind.ThisKeyword) this.traceThis(node, search);
    else if (ts.isIdentifier(node)) this.traceName(node, search);
    else search.isOpen = true;
  }

  private traceName(name: ts.Identifier, search: Search): void {
    const declarations = this.catalog.declarationsAt(name);
    if (declarations.length === 0 && name.text !== "undefined") search.isOpen = true;
    for (const declaration of declarations) this.traceDeclaration(declaration, search);
  }

  /** In a static method, `new this()` builds whichever subclass the method was called on. */
  private traceThis(node: ts.Node, search: Search): void {
    const member = ts.findAncestor(
      node,
      (up) => ts.isClassElement(up) || (isFunctionNode(up) && !ts.isArrowFunction(up)),
    );
    if (!member || !hasModifier(member, ts.SyntaxKind.StaticKeyword)) search.isOpen = true;
    else for (const one of this.properties.descendantsOf(member.parent)) this.traceDeclaration(one, search);
  }

  private traceDeclaration(node: ts.Node, search: Search): void {
    if (isOutside(this.catalog, node)) return void search.outside.add(node);
    // One of the project's decorators may replace the function.
    const mayBeReplaced = ts.canHaveDecorators(node) && ts.getDecorators(node)?.some((one) => this.isOwnDecorator(one));
    if (mayBeReplaced) search.isOpen = true;
    if (ts.isGetAccessor(node) && isFunctionNode(node))
      for (const one of returnedExpressions(node)) this.trace(one, search);
    else if (isFunctionNode(node)) search.code.add(node);
    else if (ts.isClassLike(node)) this.traceConstruction(node, search);
    else if (isVariable(node)) this.traceVariable(node, search);
    else if (ts.isShorthandPropertyAssignment(node)) this.trace(node.name, search);
    else if (ts.isExportAssignment(node)) this.trace(node.expression, search);
    else if (ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node) || ts.isJsxAttribute(node)) {
      const { initializer } = node;
      const value = initializer && ts.isJsxExpression(initializer) ? initializer.expression : initializer;
      if (value) this.trace(value, search);
    } else if (!isOnlySignature(node)) search.isOpen = true;
  }

  private isOwnDecorator({ expression }: ts.Decorator): boolean {
    const name = ts.isCallExpression(expression) ? expression.expression : expression;
    return this.catalog.declarationsAt(name).some((one) => !isOutside(this.catalog, one));
  }

  private traceConstruction(node: ts.ClassLikeDeclaration, search: Search): void {
    const constructor = node.members.find((one) => ts.isConstructorDeclaration(one) && one.body);
    for (const field of node.members.filter(ts.isPropertyDeclaration)) {
      const isRun = !hasModifier(field, ts.SyntaxKind.StaticKeyword);
      if (isRun && field.initializer && !isInlineFunction(field.initializer)) search.code.add(field.initializer);
    }
    if (constructor) search.code.add(constructor);
    else this.traceBase(node, search);
  }

  private traceBase(node: ts.ClassLikeDeclaration | undefined, search: Search): void {
    const base = node && baseClassOf(node);
    if (base) this.trace(base.expression, search);
  }

  private traceVariable(node: Variable, search: Search): void {
    if (!this.isNew(node, search)) return;
    if (node.initializer) this.trace(node.initializer, search);
    for (const { parent } of isConstant(node) ? [] : this.catalog.usesOf(node).filter(isWritten)) {
      search.isPassedIn = true;
      if (isAssignment(parent)) this.trace(parent.right, search);
      if (!isAssignment(parent) || isPatternDefault(parent)) search.isOpen = true;
    }
    if (ts.isParameter(node)) this.traceParameter(node, search);
    else if (ts.isBindingElement(node)) this.traceBinding(node, search);
    else if (!node.initializer && !ts.isVariableStatement(node.parent.parent)) search.isOpen = true;
  }

  private traceBinding(node: ts.BindingElement, search: Search): void {
    const { parent: pattern } = node;
    if (isMadeOnlyByLibrary(this.catalog, node)) search.outside.add(node);
    else if (ts.isArrayBindingPattern(pattern) || node.dotDotDotToken) search.isOpen = true;
    else this.traceMember(pattern, keyOf(node.propertyName ?? node.name), search);
  }

  private traceParameter(node: ts.ParameterDeclaration, search: Search): void {
    const { parent: signature } = node;
    if (isMadeOnlyByLibrary(this.catalog, node)) return void search.outside.add(node);
    const uses = isFunctionNode(signature) && !node.dotDotDotToken ? this.usesOf(signature) : undefined;
    const index = signature.parameters.filter(({ name }) => name.getText() !== "this").indexOf(node);
    search.isPassedIn = true;
    if (!uses?.length) search.isOpen = true;
    for (const use of uses ?? []) {
      const args = callOf(use)?.arguments;
      if (!args || args.some(ts.isSpreadElement)) search.isOpen = true;
      else if (args[index]) this.trace(args[index], search);
    }
  }

  private traceAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, search: Search): void {
    const key = keyOfAccess(node);
    const isIndirect = (key === "call" || key === "apply") && mayBeFunction(this.catalog, node.expression);
    if (isIndirect) this.trace(node.expression, search);
    else this.traceMember(node.expression, key, search);
  }

  private traceMember(object: Operand, key: string | undefined, search: Search): void {
    if (key === undefined) {
      search.isOpen = true;
      // A computed key, as in `this["on" + event]()`, may pick any of the object's methods.
      const methods = this.catalog.typeOf(ts.isExpression(object) ? skipTransparent(object) : object).getProperties();
      const isOwnMethod = (one: ts.Node): boolean =>
        ts.isClassElement(one) && !isOutside(this.catalog, one) && !!signatureOf(one);
      for (const { name } of methods.filter((one) => one.declarations?.some(isOwnMethod)))
        this.traceMember(object, name, search);
      return;
    }
    const { members, isOpen, isPassedIn } = this.properties.of(object, key);
    search.isOpen ||= isOpen;
    search.isPassedIn ||= isPassedIn;
    for (const member of members) {
      if (isAssignment(member)) this.trace(member.right, search);
      else this.traceDeclaration(member, search);
    }
  }

  private traceResult(call: ts.CallExpression, search: Search): void {
    const { expression: callee } = call;
    if (
      ts.isPropertyAccessExpression(callee) &&
      callee.name.text === "bind" &&
      mayBeFunction(this.catalog, callee.expression)
    ) {
      this.trace(callee.expression, search);
      return this.traceArguments(call, search);
    }
    const makers = this.functionsBehind(callee);
    search.isOpen ||= makers.isOpen;
    search.isPassedIn ||= makers.isPassedIn ?? false;
    for (const maker of [...makers.code].filter(isFunctionNode))
      for (const value of returnedExpressions(maker)) this.trace(value, search);
    if (makers.outside.size === 0) return;
    // A library returns this function. If it wraps an argument, as `debounce(save)` does, it runs that argument. If it
    // comes out of a container, as in `handlers.get(name)`, it may be anything.
    const signatures = this.catalog.typeOf(call).getNonNullableType().getCallSignatures();
    const isOwnWork =
      signatures.length > 0 &&
      signatures.every(({ declaration }) => declaration && isOutside(this.catalog, declaration));
    const wraps = call.arguments.some((one) => mayBeFunction(this.catalog, one));
    if (builtInCalledBy(this.catalog, call) || !(isOwnWork || wraps)) search.isOpen = true;
    for (const maker of makers.outside) search.outside.add(maker);
    this.traceArguments(call, search);
  }

  /** A callable instance of a library's class may run its constructor's arguments, as `new Proxy(save, traps)` does. */
  private traceInstance(made: ts.NewExpression, search: Search): void {
    const { code, outside, isOpen } = this.calleesOf(made);
    search.isOpen ||= isOpen || code.size > 0;
    for (const one of outside) search.outside.add(one);
    this.traceArguments(made, search);
  }

  private traceArguments(call: Invocation, search: Search): void {
    for (const given of functionsGivenTo(this.catalog, call)) {
      if (given.kind === "code") search.code.add(given.node);
      else if (given.kind === "value") this.trace(given.node, search);
      else this.traceMember(given.node, given.key, search);
    }
  }
}
