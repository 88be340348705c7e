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
import { argumentsOf, calleeExpressionOf, type Invocation, receiverOf } from "../flow/actions.js";
import { canComplete } from "../flow/completion.js";
import { isPlainData } from "../flow/given-functions.js";
import { isClassUsedAsValue, type Kind } from "../flow/handovers.js";
import { isOutside } from "../flow/property-sources.js";
import { lineageOf, mayPassFor } from "../flow/shapes.js";
import type { Survey } from "../flow/survey.js";
import { namesMockedWith } from "./mocked-errors.js";

/** Methods of libraries that print an error or send it elsewhere, and never throw it. Express's `next` is one too. */
const ONLY_READS_ERROR =
  /(^|\.)(next|json|jsonp|send|render|captureException)$|(^|\.)(console|toast|_?log(ger)?)\.\w+$/i;

function isNoError(node: ts.Expression): boolean {
  return isPlainData(node) || isFunctionNode(node);
}

/** Tells which values may be instances of some classes, and where the project hands such a value on. */
export class ErrorValues {
  constructor(
    private readonly catalog: Survey,
    /** With `own`, every value counts. */
    readonly classes: readonly ts.Declaration[] | "own",
    /** The files that declare the classes, or else those of the code that is asked about. */
    private readonly homes: readonly ts.SourceFile[],
  ) {}

  /** Whether the code can be part of one program with them. */
  mayGetTo(code: ts.Node): boolean {
    return this.homes.some((home) => this.catalog.graph.mayMeet(home, code.getSourceFile()));
  }

  /** Whether the expression may give such an instance. */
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

  /** Whether such an instance could pass for a value of the type. */
  fitsType(type: ts.Type): boolean {
    return this.classes === "own" || this.instanceTypes().some((instance) => mayPassFor(instance, type));
  }

  /** An argument that is such an instance and that the callee, which is not the project's, may throw or reject with. */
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

  /** Each call that gives such an instance to a library's object, or to a function that may settle a promise. */
  readonly handovers = once((): Invocation[] => {
    const { dispatch, handovers } = this.catalog;
    return handovers.calls().filter((call) => {
      if (ts.isNewExpression(call) || call.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
      if (!this.mayGetTo(call) || call.arguments.every(isNoError)) return false;
      const { outside, isOpen } = dispatch.calleesOf(call);
      return (isOpen || outside.size > 0) && this.handedTo(call) !== undefined;
    });
  });

  /** Whether objects of these kinds may bring back the error that `handover` gave away, as `throwIfAborted` does. */
  mayComeBackFrom(kinds: readonly Kind[], handover: Invocation): boolean {
    // A signal goes from its controller to anything that takes one.
    if (isMethodCall(handover, "abort")) return true;
    if (this.kindsOfReceiver(handover).some((kind) => kinds.includes(kind))) return true;
    const receiver = receiverOf(handover);
    return receiver !== undefined && kinds.some((kind) => this.isInterfaceOf(receiver, kind));
  }

  /** Where a library gets the class itself, and so can make an instance. */
  readonly outsideMaker = once((): ts.Node | undefined => {
    const decidesItself = ({ name }: ts.ClassElement): boolean => name?.getText() === "[Symbol.hasInstance]";
    return (
      this.ownClasses().find(({ members }) => members.some(decidesItself)) ??
      this.uses().find((use) => !this.catalog.fileOf(use)?.isTest && this.isGivenAway(use))
    );
  });

  /** Where a test makes an instance, by the name of each function whose mock may throw it. */
  readonly mocks = once((): Map<string, ts.Node> => {
    const inTests = this.uses().filter((use) => this.catalog.fileOf(use)?.isTest);
    const made = inTests.map(({ parent }) => parent).filter(ts.isNewExpression);
    return new Map(made.flatMap((one) => namesMockedWith(this.catalog, one).map((name) => [name, one] as const)));
  });

  private readonly uses = once((): ts.Expression[] =>
    this.ownClasses().flatMap((node) => this.catalog.references.find(node, [node.name?.text ?? "default"]).uses),
  );

  /** After `Object.setPrototypeOf(other, NotFound.prototype)`, an object of any class may be an instance. */
  private readonly lendsPrototype = once((): boolean =>
    this.uses().some(({ parent }) => {
      const isPrototype = ts.isPropertyAccessExpression(parent) && parent.name.text === "prototype";
      if (!isPrototype || !isMethodCall(parent.parent, "setPrototypeOf", "create")) return false;
      return !this.ownClasses().some((one) => one === ts.findAncestor(parent, ts.isClassLike));
    }),
  );

  private isGivenAway(use: ts.Expression): boolean {
    if (!isClassUsedAsValue(use)) return false;
    // `@Catch(NotFound)` and `Result.catching([NotFound], …)` only test for the class.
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
    return receiver ? lineageOf(this.catalog.typeOf(receiver)) : [];
  });

  /** A `PassThrough` is a `NodeJS.ReadableStream` without extending it. A type with no method fits too much to count. */
  private isInterfaceOf(object: ts.Expression, kind: Kind): boolean {
    if (typeof kind === "string" || !ts.isInterfaceDeclaration(kind)) return false;
    const hasMethod = kind.members.some(
      (one) => ts.isMethodSignature(one) && !one.questionToken && ts.isIdentifier(one.name),
    );
    return hasMethod && mayPassFor(this.catalog.typeOf(object), this.catalog.typeOf(kind));
  }

  /** `new this()` may build any subclass, and a function that makes a base class may hide the one that it was given. */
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
    // A setter of React's is the only function that comes out of a pattern and is the library's.
    const keepsOrPrints = (one: ts.Node): boolean =>
      catalog.isCore(one) || packageOf(one).role !== undefined || ts.isBindingElement(one);
    return ts.isNewExpression(call) || ONLY_READS_ERROR.test(name) || [...outside].every(keepsOrPrints);
  }

  /** A caught value, or one whose type extends Error. Any other `any` is taken to be data. */
  private looksLikeError(node: ts.Expression): boolean {
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    if (variable && isCaughtValue(variable)) return true;
    const type = this.catalog.typeOf(skipTransparent(node)).getNonNullableType();
    return type.getProperty("stack") !== undefined && type.getProperty("message") !== undefined;
  }

  /** The `error` of `readFile(path, (error) => …)`. */
  private isMadeByLibrary(node: ts.Expression): boolean {
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    const taker = variable && ts.isParameter(variable) && this.catalog.dispatch.outsideCallTaking(variable.parent);
    return !!taker && !builtInCalledBy(this.catalog, taker) && this.classes !== "own" ? this.isOwnOnly() : false;
  }

  private isOwnOnly(): boolean {
    return this.classes !== "own" && this.classes.every((one) => !isOutside(this.catalog, one));
  }

  /** Whether `instanceof` tests on the way to this use have dealt with every one of the classes. */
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
