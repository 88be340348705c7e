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
import type { Catalog } from "../catalog/catalog.js";
import { isArrayLike, isBuiltInCollection, isPrimitive, isShapeless, partsOf } from "../catalog/types.js";
import type { Action, Operand, PropertyAction } from "./actions.js";
import { argumentsOf, calleeExpressionOf, type Invocation, isAccess, receiverOf } from "./calls-and-accesses.js";
import type { Dispatch, Targets } from "./dispatch.js";
import type { HiddenRuns } from "./hidden-runs.js";
import { attemptRunning, MAKES_CASE, performs } from "./library.js";
import { ANY_OBJECT, ANY_PROPERTY, CONTENTS, type Location, Touches } from "./touches.js";

/**
 * Records in `touches` what each action reads, writes and runs. It lists the functions that run, but does not enter
 * them.
 */
export class Notes {
  readonly touches = new Touches();

  constructor(
    private readonly catalog: Catalog,
    private readonly dispatch: Dispatch,
    private readonly hiddenRuns: HiddenRuns,
    /** Whether the object is hidden from other code, so that reads and writes of it need no record. */
    private readonly isPrivate: (object: Operand) => boolean,
    private readonly isSharedVariable: (variable: ts.Declaration) => boolean,
  ) {}

  note(action: Action): void {
    const { touches } = this;
    if ("object" in action) this.noteRuns(this.hiddenRuns.of(action));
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
    // Looking up a library's method is no read: `noteCall` records the call.
    if ((outside && isAccess(node) && callOf(node)) || this.isPrivate(object)) return;
    if (outside) touches.inspected.add(packageOf(outside).name);
    const isKeyed = key === undefined && !isArrayLike(catalog.checker(object), catalog.typeOf(object));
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

  private noteRead(object: Operand, location: Location): void {
    if (this.isPrivate(object)) return;
    this.touches.reads.add(location);
    const root = rootOf(object);
    const [variable] = ts.isIdentifier(root) ? this.catalog.declarationsAt(root) : [];
    const isOuter =
      variable !== undefined &&
      isVariable(variable) &&
      this.catalog.fileOf(variable) !== undefined &&
      enclosingFunction(variable) !== enclosingFunction(root);
    if (isOuter || root.kind === ts.SyntaxKind.ThisKeyword) this.touches.kept.add(location);
  }

  private noteAnyRead(object: Operand): void {
    this.noteRead(object, ANY_PROPERTY);
    this.noteRead(object, CONTENTS);
  }

  /** Listing or copying an object's properties reads `CONTENTS` only if the object may be an array. */
  private noteEnumeration(object: Operand): void {
    if (ts.isExpression(object) && branchesOf(object).every(this.isPrivate)) return;
    const checker = this.catalog.checker(object);
    const mayBeArray = (part: ts.Type): boolean => isShapeless(part) || checker.isArrayLikeType(part);
    if (partsOf(this.catalog.typeOf(object)).some(mayBeArray)) this.noteAnyRead(object);
    else this.noteRead(object, ANY_PROPERTY);
  }

  /**
   * An iterator that a call returns is covered by that call. Any other, unless it is built in, may run a library's
   * code.
   */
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
    // In `fromThrowable(run)()`, the inner call already accounts for `run`, and the outer one adds nothing.
    if (ts.isCallExpression(callee) && attemptRunning(catalog, callee.arguments[0] ?? callee)) return;
    const callees = this.dispatch.calleesOf(call);
    this.noteTargets(callees);
    if (performs(catalog, callee, MAKES_CASE)) return;
    // Only the project's code is called, and its body shows what it does with a callback.
    if (callees.outside.size === 0)
      return this.noteRuns(argumentsOf(call).map(skipTransparent).filter(isInlineFunction));
    if ([...callees.outside].some((one) => promiseSettledBy(catalog, one) ?? isPure(one))) return;
    this.noteTargets(this.dispatch.givenTo(call));
    if (![...callees.outside].some((one) => catalog.isCore(one)))
      this.noteRuns(this.hiddenRuns.ofCall(call, undefined));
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

    // Even a built-in method may run the project's code, as when a subclass of Map overrides it.
    this.noteRuns(this.dispatch.calleesOf(call).code);
    this.noteRuns(this.hiddenRuns.ofCall(call, builtIn));
    if (!builtIn.stores) this.noteTargets(this.dispatch.givenTo(call));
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

/**
 * Whether it is a built-in without effects that is used by name: `Error` as a base class, or `String` in
 * `items.map(String)`.
 */
function isPure(declaration: ts.Node): boolean {
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? "";
  return isOfLanguage(declaration) && /^(\w*Error|String|Number|Boolean|parseInt|parseFloat)$/.test(name);
}

function rootOf(node: Operand): Operand {
  return isAccess(node) || isTransparent(node) ? rootOf(node.expression) : node;
}
