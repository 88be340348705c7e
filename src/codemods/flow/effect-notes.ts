import { branchesOf, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  enclosingFunction,
  isInlineFunction,
  isTransparent,
  isVariable,
  isWritten,
  skipTransparent,
} from "../../compiler/nodes.js";
import { type BuiltIn, builtInCalledBy, isOfLanguage, packageOf, promiseSettledBy } from "../catalog/built-ins.js";
import { isBuiltInCollection, isPrimitive, isShapeless, partsOf } from "../catalog/types.js";
import {
  type Action,
  argumentsOf,
  calleeExpressionOf,
  type Invocation,
  isAccess,
  type Operand,
  type PropertyAction,
  receiverOf,
} from "./actions.js";
import type { Targets } from "./dispatch.js";
import { attemptRunning, MAKES_CASE, performs } from "./library.js";
import type { Survey } from "./survey.js";
import { ANY_OBJECT, ANY_PROPERTY, CONTENTS, type Location, Touches } from "./touches.js";

/** Writes down what each action reads, writes and runs. The functions that it runs are listed, and not looked into. */
export class Notes {
  readonly touches = new Touches();

  constructor(
    private readonly catalog: Survey,
    /** Whether no code that matters can see the object. */
    private readonly isPrivate: (object: Operand) => boolean,
    private readonly isSharedVariable: (variable: ts.Declaration) => boolean,
  ) {}

  note(action: Action): void {
    const { touches } = this;
    if ("object" in action) this.noteRuns(this.catalog.hiddenRuns.of(action));
    switch (action.kind) {
      case "variable":
        return this.noteVariable(action.node);
      case "get":
      case "set":
        return this.noteProperty(action);
      case "keys":
      case "copy":
        return this.noteEnumeration(action.object);
      case "iterate":
        return this.noteIteration(action.object);
      case "call":
        return this.noteCall(action.node);
      case "await":
      case "yield":
        return void touches.flags.add("waits");
      case "dispose":
        return void touches.flags.add("calls-unknown");
      case "unknown":
        return touches.addAnything();
      case "coerce":
      case "test":
      case "this":
      case "throw":
        return;
      default:
        return action satisfies never;
    }
  }

  private noteRuns(code: Iterable<ts.Node>): void {
    for (const one of code) this.touches.runs.add(one);
  }

  private noteVariable(name: ts.Identifier): void {
    const [variable] = this.catalog.declarationsAt(name);
    if (!variable || !this.isSharedVariable(variable)) return;
    if (isWritten(name)) this.touches.writes.add(variable);
    this.touches.reads.add(variable);
    this.touches.kept.add(variable);
  }

  private noteProperty({ kind, node, object, key }: PropertyAction): void {
    const { catalog, touches } = this;
    const isContents = key === undefined || /^(length|size|\d+)$/.test(key);
    const location = isContents ? CONTENTS : key;
    const outside = isAccess(node) ? catalog.declarationsAt(node).find((one) => !catalog.fileOf(one)) : undefined;
    // A library's method is noted where it is called.
    if ((outside && isAccess(node) && callOf(node)) || this.isPrivate(object)) return;
    if (outside) touches.inspected.add(packageOf(outside).name);
    const isKeyed = key === undefined && !catalog.checker(object).isArrayLikeType(catalog.typeOf(object));
    if (kind === "get") return isKeyed ? this.noteAnyRead(object) : this.noteRead(object, location);
    touches.writes.add(location);
    if (isKeyed) this.noteKeyedWrite(object);
  }

  private noteKeyedWrite(object: Operand): void {
    this.touches.writes.add(ANY_PROPERTY).add(CONTENTS);
    const type = this.catalog.typeOf(ts.isExpression(object) ? skipTransparent(object) : object);
    const hasMethods = type.getProperties().some(({ declarations }) => declarations?.some(signatureOf));
    if (isShapeless(type) || hasMethods) this.touches.writes.add(ANY_OBJECT);
  }

  private noteRead(owner: Operand, location: Location): void {
    if (this.isPrivate(owner)) return;
    this.touches.reads.add(location);
    const root = rootOf(owner);
    const [variable] = ts.isIdentifier(root) ? this.catalog.declarationsAt(root) : [];
    const isOuter =
      variable !== undefined &&
      isVariable(variable) &&
      this.catalog.fileOf(variable) !== undefined &&
      enclosingFunction(variable) !== enclosingFunction(root);
    if (isOuter || root.kind === ts.SyntaxKind.ThisKeyword) this.touches.kept.add(location);
  }

  private noteAnyRead(owner: Operand): void {
    this.noteRead(owner, ANY_PROPERTY);
    this.noteRead(owner, CONTENTS);
  }

  /** Going through an object's own properties looks into no array, unless the object is one. */
  private noteEnumeration(owner: Operand): void {
    if (ts.isExpression(owner) && branchesOf(owner).every(this.isPrivate)) return;
    const checker = this.catalog.checker(owner);
    const mayBeArray = (part: ts.Type): boolean => isShapeless(part) || checker.isArrayLikeType(part);
    if (partsOf(this.catalog.typeOf(owner)).some(mayBeArray)) this.noteAnyRead(owner);
    else this.noteRead(owner, ANY_PROPERTY);
  }

  /** The iterator that a call gives has been noted with that call. Any other may be a library's. */
  private noteIteration(items: Operand): void {
    this.noteRead(items, CONTENTS);
    if (!ts.isCallExpression(items) && !isBuiltInCollection(this.catalog, items))
      this.touches.flags.add("calls-unknown");
  }

  private noteCall(call: Invocation): void {
    const { catalog } = this;
    const builtIn = ts.isCallOrNewExpression(call) ? builtInCalledBy(catalog, call) : undefined;
    if (builtIn) return this.noteBuiltIn(call, builtIn);
    const callee = skipTransparent(calleeExpressionOf(call));
    // In `fromThrowable(run)()`, the inner call is given all that runs.
    if (ts.isCallExpression(callee) && attemptRunning(catalog, callee.arguments[0] ?? callee)) return;
    const callees = catalog.dispatch.calleesOf(call);
    this.noteTargets(callees);
    if (performs(catalog, callee, MAKES_CASE)) return;
    // What the project's own function does with a callback shows in its body.
    if (callees.outside.size === 0)
      return this.noteRuns(argumentsOf(call).map(skipTransparent).filter(isInlineFunction));
    if ([...callees.outside].some((one) => promiseSettledBy(catalog, one) ?? isPure(one))) return;
    this.noteTargets(catalog.dispatch.givenTo(call));
    if (![...callees.outside].some((one) => catalog.isCore(one)))
      this.noteRuns(catalog.hiddenRuns.ofCall(call, undefined));
  }

  private noteBuiltIn(call: Invocation, builtIn: BuiltIn): void {
    const { catalog, touches } = this;
    const args = argumentsOf(call).map(skipTransparent);
    const [first] = args;
    const receiver = receiverOf(call) ?? calleeExpressionOf(call);
    if (builtIn.effect === "reads-receiver") this.noteRead(receiver, CONTENTS);
    else if (builtIn.effect === "writes-receiver") {
      if (!this.isPrivate(receiver)) touches.writes.add(CONTENTS);
    } else if (builtIn.effect === "writes-argument") {
      if (first && !this.isPrivate(first)) this.noteKeyedWrite(first);
    } else if (builtIn.effect === "io") touches.libraries.add("");
    else if (builtIn.effect) touches.flags.add(builtIn.effect);
    if (builtIn.defers) return;

    // The project may have a class that extends Map, and overrides the method.
    this.noteRuns(catalog.dispatch.calleesOf(call).code);
    this.noteRuns(catalog.hiddenRuns.ofCall(call, builtIn));
    if (!builtIn.stores) this.noteTargets(catalog.dispatch.givenTo(call));
    for (const argument of args)
      if (!isInlineFunction(argument) && !isPrimitive(catalog.typeOf(argument))) this.noteAnyRead(argument);
  }

  private noteTargets({ code, outside, isOpen, isPassedIn }: Targets): void {
    const { catalog, touches } = this;
    this.noteRuns(code);
    if (isOpen || isPassedIn) touches.flags.add("calls-unknown");
    for (const declaration of outside) {
      const { name, role } = packageOf(declaration);
      if (promiseSettledBy(catalog, declaration)) touches.flags.add("schedules");
      else if (catalog.fileOf(declaration)) touches.flags.add("calls-unknown");
      else if (role === "prints") touches.flags.add(role);
      else if (!role && !catalog.isCore(declaration) && !isPure(declaration)) touches.libraries.add(name);
    }
  }
}

/** The base of a class that extends Error, or a conversion that is given by name, as in `items.map(String)`. */
function isPure(declaration: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? "";
  return isOfLanguage(declaration) && /^(\w*Error|String|Number|Boolean|parseInt|parseFloat)$/.test(name);
}

function rootOf(node: Operand): Operand {
  return isAccess(node) || isTransparent(node) ? rootOf(node.expression) : node;
}
