import { ancestorsInFunction, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  dottedName,
  isBinary,
  isConstant,
  isFunctionNode,
  isMethodCall,
  isNegation,
  isPrimitiveLiteral,
  isShortCircuit,
  isWritten,
  skipParentheses,
  skipTransparent,
} from "../../compiler/nodes.js";
import { memoize, once } from "../../shared/collections.js";
import { builtInCalledBy, builtInName, packageOf, promiseSettledBy } from "../catalog/built-ins.js";
import { baseClassOf, typeOfContainer } from "../catalog/members.js";
import { argumentsOf, calleeExpressionOf, type Invocation, receiverOf } from "../flow/calls-and-accesses.js";
import { canComplete } from "../flow/completion.js";
import { isPlainData } from "../flow/given-functions.js";
import { isClassUsedAsValue, type Kind } from "../flow/handovers.js";
import { isOutside } from "../flow/property-sources.js";
import { lineageOf, mayPassFor } from "../flow/shapes.js";
import type { Survey } from "../flow/survey.js";
import { namesMockedWith } from "./mocked-errors.js";

/**
 * Library functions that print or send an error and never throw it, such as `res.json`, `logger.warn` and Express's
 * `next`.
 */
const ONLY_READS_ERROR =
  /(^|\.)(next|json|jsonp|send|render|captureException)$|(^|\.)(console|toast|_?log(ger)?)\.\w+$/i;

function isNoError(node: ts.Expression): boolean {
  return isPlainData(node) || isFunctionNode(node);
}

/** For one set of error classes, tells which values may be instances, and where the project passes an instance on. */
export class ErrorValues {
  constructor(
    private readonly catalog: Survey,
    /** `"own"` means anything that the project throws, so every value counts as an instance. */
    readonly classes: readonly ts.Declaration[] | "own",
    /**
     * The files that declare the classes. For `"own"` and for a library's classes, the files of the code being
     * searched.
     */
    private readonly homes: readonly ts.SourceFile[],
  ) {}

  /** Whether the code can be loaded in the same program as one of `homes`. */
  mayGetTo(code: ts.Node): boolean {
    return this.homes.some((home) => this.catalog.graph.mayMeet(home, code.getSourceFile()));
  }

  /** Whether the expression may give an instance of one of the classes. */
  mayBe(expression: ts.Expression, seen = new Set<ts.Node>()): boolean {
    const { catalog, classes } = this;
    const node = skipTransparent(expression);
    if (classes === "own") return true;
    if (seen.has(node) || isPrimitiveLiteral(node)) return false;
    if (this.lendsPrototype()) return true;
    if (ts.isObjectLiteralExpression(node)) return false;
    seen.add(node);
    const anyOf = (values: readonly ts.Expression[]): boolean => values.some((one) => this.mayBe(one, seen));
    if (ts.isConditionalExpression(node)) return anyOf([node.whenTrue, node.whenFalse]);
    if (isShortCircuit(node)) return anyOf([node.left, node.right]);
    if (ts.isNewExpression(node) && this.showsItsClasses(node))
      return lineageOf(catalog.typeOf(node)).some((one) => classes.includes(one));
    if (ts.isCallExpression(node)) {
      const { code, outside, isOpen } = catalog.dispatch.calleesOf(node);
      if (!isOpen && outside.size === 0) return anyOf([...code].filter(isFunctionNode).flatMap(returnedExpressions));
    }
    const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
    if (variable && ts.isVariableDeclaration(variable) && isConstant(variable) && variable.initializer)
      return anyOf([variable.initializer]);
    if (variable && this.isRuledOut(variable, node)) return false;
    return this.fitsType(catalog.typeOf(node));
  }

  /** Whether an instance of one of the classes has every property that the type requires. */
  fitsType(type: ts.Type): boolean {
    return this.classes === "own" || this.instanceTypes().some((instance) => mayPassFor(instance, type));
  }

  /**
   * An argument that may be an instance, and that the outside callee may throw or reject with, as in `reject(error)`.
   */
  handedTo(call: Invocation): ts.Expression | undefined {
    const { catalog } = this;
    const callee = calleeExpressionOf(call);
    const rejects = /(^|\.)(reject|abort|destroy|cancel|throw|error)$/.test(dottedName(callee) ?? "");
    const isRejection = rejects || catalog.declarationsAt(callee).some((one) => isRejectParameter(catalog, one));
    const isError = (one: ts.Expression): boolean =>
      !isPrimitiveLiteral(one) && (isRejection || this.looksLikeError(one));
    if (this.onlyReads(call)) return undefined;
    return argumentsOf(call).find((one) => isError(one) && !this.isMadeByLibrary(one) && this.mayBe(one));
  }

  /** Every call that passes an instance to a library, or to an untraced function, which may be a `reject`. */
  readonly handovers = once((): Invocation[] => {
    const { dispatch, handovers } = this.catalog;
    return handovers.calls().filter((call) => {
      if (ts.isNewExpression(call) || call.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
      if (!this.mayGetTo(call) || call.arguments.every(isNoError)) return false;
      const { outside, isOpen } = dispatch.calleesOf(call);
      return (isOpen || outside.size > 0) && this.handedTo(call) !== undefined;
    });
  });

  /**
   * Whether library objects of these kinds may later throw the error passed in `handover`, as `signal.throwIfAborted()`
   * throws the argument of `controller.abort(error)`.
   */
  mayComeBackFrom(kinds: readonly Kind[], handover: Invocation): boolean {
    // An abort reason travels with its signal, which any library object may have been given.
    if (isMethodCall(handover, "abort")) return true;
    if (this.kindsOfReceiver(handover).some((kind) => kinds.includes(kind))) return true;
    const receiver = receiverOf(handover);
    return receiver !== undefined && kinds.some((kind) => this.isInterfaceOf(receiver, kind));
  }

  /**
   * A place that lets outside code produce an instance: one of the classes is passed to a library, or it defines
   * `[Symbol.hasInstance]`, so that any value may pass for one.
   */
  readonly outsideMaker = once((): ts.Node | undefined => {
    const decidesItself = ({ name }: ts.ClassElement): boolean => name?.getText() === "[Symbol.hasInstance]";
    return (
      this.ownClasses().find(({ members }) => members.some(decidesItself)) ??
      this.uses().find((use) => !this.catalog.fileOf(use)?.isTest && this.isGivenAway(use))
    );
  });

  /** Maps the name of each function whose mock may throw an instance to the `new` in the test that creates it. */
  readonly mocks = once((): Map<string, ts.Node> => {
    const inTests = this.uses().filter((use) => this.catalog.fileOf(use)?.isTest);
    const made = inTests.map(({ parent }) => parent).filter(ts.isNewExpression);
    return new Map(made.flatMap((one) => namesMockedWith(this.catalog, one).map((name) => [name, one] as const)));
  });

  private readonly uses = once((): ts.Expression[] =>
    this.ownClasses().flatMap((node) => this.catalog.references.find(node, [node.name?.text ?? "default"]).uses),
  );

  /**
   * Whether a prototype is reused, as in `Object.setPrototypeOf(other, NotFound.prototype)`. Any object may then be an
   * instance.
   */
  private readonly lendsPrototype = once((): boolean =>
    this.uses().some(({ parent }) => {
      const isPrototype = ts.isPropertyAccessExpression(parent) && parent.name.text === "prototype";
      if (!isPrototype || !isMethodCall(parent.parent, "setPrototypeOf", "create")) return false;
      return !this.ownClasses().some((one) => one === ts.findAncestor(parent, ts.isClassLike));
    }),
  );

  private isGivenAway(use: ts.Expression): boolean {
    if (!isClassUsedAsValue(use)) return false;
    // `@Catch(NotFound)` and `Result.catching([NotFound], …)` only test against the class, and create no instance.
    const argument = ts.isArrayLiteralExpression(use.parent) ? use.parent : use;
    const taker = this.catalog.dispatch.outsideCallTaking(argument);
    if (!taker) return false;
    const isCore = this.catalog.declarationsAt(taker.expression).some((one) => this.catalog.isCore(one));
    return !isCore && !ts.isDecorator(taker.parent);
  }

  private readonly ownClasses = once((): ts.ClassLikeDeclaration[] =>
    this.classes === "own" ? [] : this.classes.flatMap((one) => this.catalog.properties.descendantsOf(one)),
  );

  private readonly instanceTypes = once((): ts.Type[] => {
    const named = this.classes === "own" ? [] : this.classes;
    return [...named, ...this.ownClasses()].map((one) => typeOfContainer(one, false, this.catalog.checker(one)));
  });

  private readonly kindsOfReceiver = memoize((call: Invocation): Kind[] => {
    const receiver = receiverOf(call);
    return receiver
      ? [...lineageOf(this.catalog.typeOf(receiver)), ...this.catalog.handovers.kindsOfValue(receiver)]
      : [];
  });

  /**
   * Whether the object fits the interface structurally, as a `PassThrough` fits `NodeJS.ReadableStream`. An interface
   * with no required method is ignored, since too many objects would fit it.
   */
  private isInterfaceOf(object: ts.Expression, kind: Kind): boolean {
    if (typeof kind === "string" || !ts.isInterfaceDeclaration(kind)) return false;
    const hasMethod = kind.members.some(
      (one) => ts.isMethodSignature(one) && !one.questionToken && ts.isIdentifier(one.name),
    );
    return hasMethod && mayPassFor(this.catalog.typeOf(object), this.catalog.typeOf(kind));
  }

  /**
   * Whether the type of a `new` shows every class of the instance. It does not for `new this()`, which may build a
   * subclass, or for `extends mixin(Base)`, which may hide `Base`.
   */
  private showsItsClasses(made: ts.NewExpression): boolean {
    const { catalog } = this;
    const isClass = (one: ts.Node): boolean => ts.isClassDeclaration(one) || isOutside(catalog, one);
    const mayHideBase = (one: ts.Node): boolean => {
      const base = ts.isClassLike(one) ? baseClassOf(one)?.expression : undefined;
      return base !== undefined && ts.isCallExpression(base) && !base.arguments.every(isPrimitiveLiteral);
    };
    return (
      made.expression.kind !== ts.SyntaxKind.ThisKeyword &&
      catalog.declarationsAt(made.expression).some(isClass) &&
      !lineageOf(catalog.typeOf(made)).some(mayHideBase)
    );
  }

  private onlyReads(call: Invocation): boolean {
    const { catalog } = this;
    const callee = calleeExpressionOf(call);
    const { outside, isOpen } = catalog.dispatch.calleesOf(call);
    const builtIn = ts.isCallOrNewExpression(call) ? builtInCalledBy(catalog, call) : undefined;
    // A timer passes its further arguments on: `setTimeout(reject, 100, new Timeout())`.
    if (builtIn) return builtIn.effect !== "schedules" && builtInName(catalog, callee) !== "Promise.reject";
    if (isOpen) return false;
    const name = ts.isPropertyAccessExpression(callee) ? (dottedName(callee) ?? callee.name.text) : callee.getText();
    // The only binding element that is ever traced as a library's function is a React state setter, which just stores.
    const keepsOrPrints = (one: ts.Node): boolean =>
      catalog.isCore(one) || packageOf(one).role !== undefined || ts.isBindingElement(one);
    return ts.isNewExpression(call) || ONLY_READS_ERROR.test(name) || [...outside].every(keepsOrPrints);
  }

  /**
   * Whether it is a caught value, or has the `stack` and `message` of an Error. Any other `any` is assumed to be data.
   */
  private looksLikeError(node: ts.Expression): boolean {
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    if (variable && isCaughtValue(variable)) return true;
    const type = this.catalog.typeOf(skipTransparent(node)).getNonNullableType();
    return type.getProperty("stack") !== undefined && type.getProperty("message") !== undefined;
  }

  /**
   * Whether it is an error that a library passes to a callback, as in `readFile(path, (error) => …)`, and so is not an
   * instance of the project's own classes.
   */
  private isMadeByLibrary(node: ts.Expression): boolean {
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    const taker = variable && ts.isParameter(variable) && this.catalog.dispatch.outsideCallTaking(variable.parent);
    return !!taker && !builtInCalledBy(this.catalog, taker) && this.classes !== "own" ? this.isOwnOnly() : false;
  }

  private isOwnOnly(): boolean {
    return this.classes !== "own" && this.classes.every((one) => !isOutside(this.catalog, one));
  }

  /** Whether earlier `instanceof` tests show that the variable is an instance of none of the classes at this use. */
  isRuledOut(variable: ts.Declaration, use: ts.Node): boolean {
    const { catalog, classes } = this;
    const uses = catalog.usesOf(variable);
    if (classes === "own" || uses.some(isWritten)) return false;
    const ruledOutBy = (condition: ts.Expression, outcome: boolean): readonly ts.Declaration[] => {
      const node = skipParentheses(condition);
      if (isNegation(node)) return ruledOutBy(node.operand, !outcome);
      if (isBinary(node, outcome ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken))
        return [node.left, node.right].flatMap((one) => ruledOutBy(one, outcome));
      const isTest = isBinary(node, ts.SyntaxKind.InstanceOfKeyword) && uses.includes(node.left as ts.Identifier);
      return isTest && !outcome ? catalog.declarationsAt(node.right) : [];
    };
    const afterStatement = (node: ts.Statement | undefined): readonly ts.Declaration[] =>
      node && ts.isIfStatement(node) && !canComplete(catalog, [node.thenStatement])
        ? [...ruledOutBy(node.expression, false), ...afterStatement(node.elseStatement)]
        : [];
    const ruledOut = [...ancestorsInFunction(use)].flatMap(([parent, child]) => {
      if (ts.isIfStatement(parent) && child !== parent.expression)
        return ruledOutBy(parent.expression, child === parent.thenStatement);
      return ts.isBlock(parent) ? parent.statements.filter(({ end }) => end <= child.pos).flatMap(afterStatement) : [];
    });
    return classes.every((one) => lineageOf(catalog.typeOf(one)).some((ancestor) => ruledOut.includes(ancestor)));
  }
}

/** The variable of a `catch`, or the parameter of a promise's `catch` callback. */
export function isCaughtValue(variable: ts.Node): boolean {
  const { parent } = variable;
  if (!ts.isParameter(variable)) return ts.isVariableDeclaration(variable) && ts.isCatchClause(parent);
  return isMethodCall(parent.parent, "catch") && variable.parent.parameters[0] === variable;
}

/** The `reject` of a `new Promise`. */
export function isRejectParameter(catalog: Survey, node: ts.Node): node is ts.ParameterDeclaration {
  return ts.isParameter(node) && node.parent.parameters[1] === node && promiseSettledBy(catalog, node) !== undefined;
}
