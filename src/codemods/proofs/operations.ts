import { ts } from "../../compiler/index.js";
import { enclosingFunction, isConstant, isInlineFunction, skipTransparent } from "../../compiler/nodes.js";
import { type BuiltIn, builtInClass, builtInName, isStateSetter, packageOf } from "../catalog/built-ins.js";
import { classNamedBy } from "../catalog/callees.js";
import {
  ABSENT,
  ARRAY,
  FOREIGN,
  isOnly,
  type Kinds,
  OBJECT,
  PROMISE,
  SCALAR,
  STRING,
  WRAPPER,
} from "../catalog/kinds.js";
import type { ObjectAction, Operand, PropertyAction } from "../flow/actions.js";
import { isAccess } from "../flow/calls-and-accesses.js";
import { isOutside } from "../flow/property-sources.js";
import type { Survey } from "../flow/survey.js";
import type { Values } from "./values.js";

export const QUIET_WRAPPER_MEMBERS = /^(value|error|isSome|isNone|isOk|isErr|toNullable|toUndefined|unwrapOr)$/;

/**
 * Tells whether a single operation can throw, once its operands have been evaluated. A declared type may be wrong, but
 * the real value is then assumed to be undefined, null, a boolean, a number, a string or plain data. So `a / b` cannot
 * throw if both are typed as numbers, but `user.name` can, unless the code proves that `user` is present.
 */
export class Operations {
  constructor(
    private readonly catalog: Survey,
    private readonly values: Values,
  ) {}

  cannotThrow(action: PropertyAction | ObjectAction): boolean {
    const { object } = action;
    switch (action.kind) {
      case "coerce":
        return ts.isExpression(object) && this.values.isScalar(object);
      case "get":
        return this.canRead(action) && this.runsNothing(action);
      case "set":
        return this.canWrite(action) && this.runsNothing(action);
      case "iterate":
        return isOnly(this.kindsOf(object), ARRAY | STRING) && this.runsNothing(action);
      case "copy":
        return !ts.isBindingElement(action.node) && !(this.kindsOf(object) & FOREIGN) && this.runsNothing(action);
      case "keys":
        return isOnly(this.kindsOf(object), ARRAY | OBJECT) && this.runsNothing(action);
      case "test":
        return ts.isExpression(object) && this.isClass(object) && this.runsNothing(action);
      case "await":
        return ts.isExpression(object) && !this.mayBePromise(object);
      case "dispose":
        return false;
    }
  }

  mayBePromise(node: ts.Expression): boolean {
    const kinds = this.values.kindsOf(node);
    return (kinds & (PROMISE | FOREIGN)) !== 0 && !this.values.isScalar(node);
  }

  /** Whether these arguments are safe for a built-in that is marked `cannotThrow`. Callbacks are not examined. */
  acceptsArguments(call: ts.CallExpression | ts.NewExpression, builtIn: BuiltIn): boolean {
    const args = call.arguments ?? [];
    if (args.some(ts.isSpreadElement)) return false;
    if (builtIn.uses?.length === 0) return true;
    // Logging may call `toString` too, if the first argument contains `%s`. With `%j` or `%d` it converts an object in a
    // way that can throw.
    if (builtIn.effect === "prints" && !/%[jdif]/.test(args[0]?.getText() ?? ""))
      return this.catalog.hiddenRuns.ofCall(call, { ...builtIn, uses: ["serialise", "coerce"] }).length === 0;
    return args.every((one) => this.values.isScalar(one));
  }

  /**
   * Whether a built-in class, such as `Error`, cannot throw on these arguments. An error may also be given `{ cause }`.
   */
  canConstruct(name: ts.Expression, args: readonly ts.Expression[]): boolean {
    const isOptions = (one: ts.Expression): boolean =>
      !ts.isSpreadElement(one) && this.runsNothing({ kind: "get", node: one, object: one, key: "cause" });
    const isError = /Error$/.test(name.getText());
    const isFit = (one: ts.Expression, index: number): boolean =>
      (!ts.isSpreadElement(one) && this.values.isScalar(one)) || (isError && index > 0 && isOptions(one));
    const builtIn = builtInClass(this.catalog, name);
    return builtIn?.cannotThrow
      ? args.every(isFit)
      : args.length === 0 && /^(Weak)?(Map|Set)$/.test(name.getText()) && !!builtIn;
  }

  /**
   * Whether it is a library call known not to throw: a React state setter, or a logger or toast that is given scalars.
   */
  isQuietLibraryCall(call: ts.CallExpression): boolean {
    const { catalog } = this;
    const { expression: callee } = call;
    const declarations = catalog.declarationsAt(callee);
    if (declarations.some((one) => isStateSetter(catalog, one))) return !call.arguments.some(ts.isSpreadElement);
    const name = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
    const isMadeAtLoad = (one: ts.Node): boolean =>
      !catalog.fileOf(one) || (isConstant(one) && !enclosingFunction(one));
    return (
      declarations.some((one) => packageOf(one).role === "prints") &&
      ts.isIdentifier(name) &&
      catalog.declarationsAt(name).every(isMadeAtLoad) &&
      call.arguments.every((one) => !isInlineFunction(one) && this.values.isScalar(one))
    );
  }

  /**
   * Whether it is the usual set-up in an error's constructor: `Object.setPrototypeOf(this, new.target.prototype)` or
   * `Error.captureStackTrace(this)`.
   */
  isErrorSetup(call: ts.CallExpression): boolean {
    const name = builtInName(this.catalog, call.expression) ?? "";
    const [target, other] = call.arguments;
    if (!target || !isThisOfConstructor(target)) return false;
    const isPrototype = !!other && ts.isPropertyAccessExpression(other) && other.name.text === "prototype";
    return name === "Error.captureStackTrace" || (name === "Object.setPrototypeOf" && isPrototype);
  }

  private kindsOf(object: Operand): Kinds {
    return ts.isExpression(object) ? this.values.kindsOf(object) : this.values.kindsOfPattern(object);
  }

  private runsNothing(action: PropertyAction | ObjectAction): boolean {
    return this.catalog.hiddenRuns.of(action).length === 0;
  }

  private isClass(name: ts.Expression): boolean {
    return (classNamedBy(this.catalog, name) ?? builtInClass(this.catalog, name)) !== undefined;
  }

  private canRead({ node, object, key }: PropertyAction): boolean {
    if (ts.isExpression(object) && isOwnClassOfConstructor(object)) return true;
    const isGuarded = isAccess(node) && node.questionDotToken !== undefined;
    const objectKinds = this.kindsOf(object) & ~(isGuarded ? ABSENT : 0);
    if (objectKinds & ABSENT) return false;
    if (objectKinds === WRAPPER) return QUIET_WRAPPER_MEMBERS.test(key ?? "");
    // Reading `object.#name` throws unless the object is a real instance of the class.
    if (key?.startsWith("#")) return ts.isExpression(object) && isThisOfConstructor(object);
    if (isOnly(objectKinds, SCALAR | ARRAY) || key === "length") return true;
    if (ts.isExpression(object) && isThisOfConstructor(object) && key === "constructor") return true;
    if (key === "prototype") return ts.isExpression(object) && this.isClass(object);
    // A library's property may be a getter, and so may a field with a decorator.
    const checker = this.catalog.checker(object);
    const property =
      key === undefined ? undefined : checker.getNonNullableType(this.catalog.typeOf(object)).getProperty(key);
    return property?.declarations?.every((one) => this.isPlainData(one)) ?? false;
  }

  mayFreezeObjects(): boolean {
    const { names } = this.catalog;
    const makesReadOnly = ({ parent }: ts.Node): boolean =>
      ts.isPropertyAssignment(parent) && parent.initializer.kind !== ts.SyntaxKind.TrueKeyword;
    const locksProperty = names.get("writable")?.some(makesReadOnly) ?? false;
    return locksProperty || ["freeze", "seal", "preventExtensions"].some((name) => names.has(name));
  }

  /** A write throws on a frozen object. So only one to `this` is safe: in a constructor, or if nothing is ever frozen. */
  private canWrite({ node, object, key }: PropertyAction): boolean {
    if (key === undefined || object.kind !== ts.SyntaxKind.ThisKeyword) return false;
    const isOwnField =
      this.kindsOf(object) === OBJECT && this.catalog.declarationsAt(node).some(ts.isPropertyDeclaration);
    if (!isThisOfConstructor(object) && (!isOwnField || this.mayFreezeObjects())) return false;
    const isOfError = (one: ts.Node): boolean => /^(name|message|stack|cause)$/.test(key) && !this.catalog.fileOf(one);
    const isPlain = this.catalog.declarationsAt(node).every((one) => this.isPlainData(one) || isOfError(one));
    return isPlain && !ts.isDeleteExpression(node.parent);
  }

  private isPlainData(declaration: ts.Declaration): boolean {
    const isDecorated = (one: ts.Node | undefined): boolean =>
      !!one && ts.canHaveDecorators(one) && !!ts.getDecorators(one);
    return (
      !isOutside(this.catalog, declaration) &&
      !ts.isAccessor(declaration) &&
      // A module's variable may not have been initialised yet.
      !ts.isVariableDeclaration(declaration) &&
      !ts.isClassLike(declaration) &&
      !isDecorated(declaration) &&
      !isDecorated(ts.findAncestor(declaration, ts.isClassLike))
    );
  }
}

function isThisOfConstructor(expression: ts.Expression): boolean {
  const node = skipTransparent(expression);
  const enclosing = node.kind === ts.SyntaxKind.ThisKeyword ? enclosingFunction(node) : undefined;
  return enclosing !== undefined && ts.isConstructorDeclaration(enclosing);
}

/** `new.target` or `this.constructor`, in a constructor. */
function isOwnClassOfConstructor(node: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(node))
    return node.name.text === "constructor" && isThisOfConstructor(node.expression);
  const enclosing = ts.isMetaProperty(node) && node.name.text === "target" ? enclosingFunction(node) : undefined;
  return enclosing !== undefined && ts.isConstructorDeclaration(enclosing);
}
