import { memoize } from "../../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { baseClassOf } from "../survey/members.js";
import { branchesOf, isAwaiting, signatureOf } from "../syntax/functions.js";
import {
  callOf,
  enclosingFunction,
  isBinary,
  isConstant,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isPropertyName,
  isTransparent,
  isVariable,
  isWritten,
  skipTransparent,
  walk,
} from "../syntax/nodes.js";
import { builtInCalledBy, builtInName, packageOf } from "./built-ins.js";
import { classNamedBy, functionNamedBy } from "./callees.js";
import { attemptRunning, MAKES_CASE, performs } from "./library.js";
import { ANY_OBJECT, ANY_PROPERTY, CONTENTS, type Location, Touches } from "./touches.js";
import { isBuiltInCollection, isPrimitive, isShapeless, partsOf } from "./types.js";

/** Code that reaches more functions than this may do anything. */
const MAX_FUNCTIONS = 200;

interface Omissions {
  /** Picks the calls of which only the operands count. */
  readonly isLeftOut?: (call: ts.CallExpression) => boolean;
  /** A part of which nothing counts. */
  readonly skipped?: ts.Node | undefined;
}

/** Sums up what code touches, through the project's own functions. A call that cannot be followed is `calls-unknown`. */
export class Effects {
  constructor(private readonly catalog: Catalog) {}

  of(nodes: readonly ts.Node[], omissions: Omissions = {}): Touches {
    const touches = new Touches();
    for (const node of nodes) this.collect(node, touches, omissions);
    // The set grows while it is read.
    for (const body of touches.runs) {
      if (touches.runs.size > MAX_FUNCTIONS) {
        touches.flags.add("calls-unknown");
        touches.writes.add(ANY_PROPERTY).add(CONTENTS);
        break;
      }
      touches.add(this.ofBody(body));
    }
    return touches;
  }

  private readonly ofBody = memoize((node: ts.Node): Touches => {
    const touches = new Touches();
    for (const part of isFunctionNode(node) ? [...node.parameters, node.body] : [node]) this.collect(part, touches);
    // The callee waits by itself; its caller goes on.
    touches.flags.delete("waits");
    return touches;
  });

  private collect(root: ts.Node, touches: Touches, { isLeftOut, skipped }: Omissions = {}): void {
    walk(root, (node) => {
      if (node === skipped || ts.isTypeNode(node) || ts.isFunctionLike(node)) return false;
      if (isAwaiting(node) || ts.isYieldExpression(node)) touches.flags.add("waits");
      if (ts.isIdentifier(node)) this.noteVariable(node, touches);
      else if (ts.isPropertyAccessExpression(node)) this.noteProperty(node.expression, node.name.text, node, touches);
      else if (ts.isElementAccessExpression(node)) this.noteProperty(node.expression, CONTENTS, node, touches);
      else if (ts.isBindingElement(node)) touches.reads.add((node.propertyName ?? node.name).getText());
      else if (ts.isForOfStatement(node) || ts.isSpreadElement(node)) this.noteIteration(node.expression, touches);
      else if (ts.isSpreadAssignment(node) || ts.isForInStatement(node)) this.noteEnumeration(node.expression, touches);
      else if (isBinary(node, ts.SyntaxKind.InKeyword)) this.noteEnumeration(node.right, touches);
      else if (ts.isTaggedTemplateExpression(node)) this.noteCallee(node.tag, touches);
      else if (ts.isNewExpression(node) || (ts.isCallExpression(node) && !isLeftOut?.(node)))
        this.noteCall(node, touches);
      return true;
    });
  }

  private noteVariable(name: ts.Identifier, touches: Touches): void {
    const [variable] = isPropertyName(name) ? [] : this.catalog.declarationsAt(name);
    if (!variable || !this.isSharedVariable(variable)) return;
    if (isWritten(name)) touches.writes.add(variable);
    touches.reads.add(variable);
    touches.kept.add(variable);
  }

  private readonly isSharedVariable = memoize((variable: ts.Declaration): boolean => {
    if (!isVariable(variable) || isConstant(variable) || !this.catalog.fileOf(variable)) return false;
    const [owner, uses] = [enclosingFunction(variable), this.catalog.usesOf(variable)];
    return uses.some(isWritten) && (!owner || uses.some((use) => enclosingFunction(use) !== owner));
  });

  private noteProperty(owner: ts.Expression, name: string, access: ts.Expression, touches: Touches): void {
    for (const accessor of this.membersNamed(name)) if (ts.isAccessor(accessor)) touches.runs.add(accessor);
    const location = name === "length" || name === "size" ? CONTENTS : name;
    const outside = this.catalog.declarationsAt(access).find((one) => !this.catalog.fileOf(one));
    // A library's method is noted where it is called.
    if ((outside && callOf(access)) || this.isPrivateToCall(owner)) return;
    if (outside) touches.inspected.add(packageOf(outside).name);
    const isKeyed = name === CONTENTS && !this.catalog.checker(owner).isArrayLikeType(this.catalog.typeOf(owner));
    if (!isWritten(access)) return isKeyed ? this.noteAnyRead(owner, touches) : this.noteRead(owner, location, touches);
    touches.writes.add(location);
    if (isKeyed) this.noteKeyedWrite(owner, touches);
  }

  private noteKeyedWrite(object: ts.Expression, touches: Touches): void {
    touches.writes.add(ANY_PROPERTY).add(CONTENTS);
    const type = this.catalog.typeOf(skipTransparent(object));
    const hasMethods = type.getProperties().some(({ declarations }) => declarations?.some(signatureOf));
    if (isShapeless(type) || hasMethods) touches.writes.add(ANY_OBJECT);
  }

  private noteRead(owner: ts.Expression, location: Location, touches: Touches): void {
    if (this.isPrivateToCall(owner)) return;
    touches.reads.add(location);
    const root = rootOf(owner);
    const [variable] = ts.isIdentifier(root) ? this.catalog.declarationsAt(root) : [];
    const isOuter =
      variable !== undefined &&
      isVariable(variable) &&
      this.catalog.fileOf(variable) !== undefined &&
      enclosingFunction(variable) !== enclosingFunction(root);
    if (isOuter || root.kind === ts.SyntaxKind.ThisKeyword) touches.kept.add(location);
  }

  private noteAnyRead(owner: ts.Expression, touches: Touches): void {
    this.noteRead(owner, ANY_PROPERTY, touches);
    this.noteRead(owner, CONTENTS, touches);
  }

  /** Going through an object's own properties looks into no array, unless the object is one. */
  private noteEnumeration(owner: ts.Expression, touches: Touches): void {
    if (branchesOf(owner).every((branch) => this.isPrivateToCall(branch))) return;
    const checker = this.catalog.checker(owner);
    const mayBeArray = (part: ts.Type): boolean => isShapeless(part) || checker.isArrayLikeType(part);
    if (partsOf(this.catalog.typeOf(owner)).some(mayBeArray)) this.noteAnyRead(owner, touches);
    else this.noteRead(owner, ANY_PROPERTY, touches);
  }

  private noteIteration(items: ts.Expression, touches: Touches): void {
    this.noteRead(items, CONTENTS, touches);
    if (!isBuiltInCollection(this.catalog, items) && !ts.isCallExpression(items)) touches.flags.add("calls-unknown");
  }

  private noteCall(call: ts.CallExpression | ts.NewExpression, touches: Touches): void {
    const builtIn = builtInCalledBy(this.catalog, call);
    const [first] = call.arguments ?? [];
    const receiver = isMethodCall(call) ? call.expression.expression : call.expression;
    if (!builtIn) this.noteCallee(call.expression, touches);
    else if (builtIn.effect === "reads-receiver") this.noteRead(receiver, CONTENTS, touches);
    else if (builtIn.effect === "writes-receiver") {
      if (!this.isPrivateToCall(receiver)) touches.writes.add(CONTENTS);
    } else if (builtIn.effect === "writes-argument") {
      if (first && !this.isPrivateToCall(first)) this.noteKeyedWrite(first, touches);
    } else if (builtIn.effect === "io") touches.libraries.add("");
    else if (builtIn.effect) touches.flags.add(builtIn.effect);
    for (const argument of builtIn?.defers ? [] : (call.arguments ?? []).map(skipTransparent)) {
      if (isInlineFunction(argument)) touches.runs.add(argument);
      else if (builtIn ? this.isFunction(argument) : this.isRunByCore(call, argument))
        this.noteCallee(argument, touches);
      else if (builtIn && !isPrimitive(this.catalog.typeOf(argument))) this.noteAnyRead(argument, touches);
    }
  }

  /** As in `result.andThen(save)`. A library of Results has no effects but those of the functions that it is given. */
  private isRunByCore({ expression }: ts.CallExpression | ts.NewExpression, argument: ts.Expression): boolean {
    const { catalog } = this;
    const isOfCore = catalog.declarationsAt(skipTransparent(expression)).some((one) => catalog.isCore(one));
    return (
      isOfCore && !performs(catalog, expression, MAKES_CASE) && catalog.typeOf(argument).getCallSignatures().length > 0
    );
  }

  private isFunction(node: ts.Expression): boolean {
    const isNamed = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    return isNamed && !builtInName(this.catalog, node) && this.catalog.typeOf(node).getCallSignatures().length > 0;
  }

  private noteCallee(expression: ts.Expression, touches: Touches): void {
    const callee = skipTransparent(expression);
    // In `fromThrowable(run)()`, the inner call is given all that runs.
    if (ts.isCallExpression(callee) && attemptRunning(this.catalog, callee.arguments[0] ?? callee)) return;
    const isSuper = callee.kind === ts.SyntaxKind.SuperKeyword;
    const owner = isSuper ? ts.findAncestor(callee, ts.isClassLike) : classNamedBy(this.catalog, callee);
    if (owner) return this.noteConstruction(owner, isSuper, touches);
    const declarations = this.catalog.declarationsAt(callee);
    const [outside] = declarations.filter((one) => !this.catalog.fileOf(one));
    if (outside) return this.noteLibrary(outside, touches);
    if (declarations.some((one) => this.settlesPromise(one))) return void touches.flags.add("schedules");
    const named = functionNamedBy(this.catalog, callee);
    const isReassigned = declarations.some((one) => ts.isVariableDeclaration(one) && !isConstant(one));
    if (named) touches.runs.add(named);
    if (!named || isReassigned) touches.flags.add("calls-unknown");
    // An override is found by its name alone, which can only take in too much.
    for (const member of ts.isPropertyAccessExpression(callee) ? this.membersNamed(callee.name.text) : []) {
      const signature = signatureOf(member);
      if (signature && isFunctionNode(signature)) touches.runs.add(signature);
      else if (ts.isPropertyAccessExpression(member)) touches.flags.add("calls-unknown");
    }
  }

  private noteLibrary(declaration: ts.Declaration, touches: Touches): void {
    const { name, role } = packageOf(declaration);
    if (role === "prints") touches.flags.add(role);
    else if (!role && !this.catalog.isCore(declaration)) touches.libraries.add(name);
  }

  /** The `resolve` or `reject` of a `new Promise`. */
  private settlesPromise(declaration: ts.Declaration): boolean {
    const made = declaration.parent?.parent;
    return (
      ts.isParameter(declaration) &&
      ts.isNewExpression(made) &&
      builtInName(this.catalog, made.expression) === "Promise"
    );
  }

  private noteConstruction(node: ts.ClassLikeDeclaration, isBaseOnly: boolean, touches: Touches): void {
    for (const member of isBaseOnly ? [] : node.members) {
      if (ts.isConstructorDeclaration(member) && member.body) touches.runs.add(member);
      else if (ts.isPropertyDeclaration(member) && member.initializer) touches.runs.add(member.initializer);
    }
    const base = baseClassOf(node)?.expression;
    if (base && !builtInName(this.catalog, base)) this.noteCallee(base, touches);
  }

  /** The declarations of members of that name outside tests, and the assignments to them. */
  private readonly membersNamed = memoize((text: string): ts.Declaration[] =>
    (this.catalog.names.get(text) ?? []).flatMap((name) => {
      const { parent } = name;
      const isMember = ts.isClassElement(parent) || ts.isObjectLiteralElement(parent);
      const counts = isMember || (ts.isPropertyAccessExpression(parent) && isWritten(parent));
      return counts && parent.name === name && !this.catalog.fileOf(name)?.isTest ? parent : [];
    }),
  );

  /** Whether the object is one that this very call has made, and has not yet let anything else see. */
  private isPrivateToCall(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    const owner = enclosingFunction(node);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return owner !== undefined && ts.isConstructorDeclaration(owner);
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    return variable ? this.holdsPrivateObject(variable) : this.isFresh(node);
  }

  private readonly holdsPrivateObject = memoize((variable: ts.Declaration): boolean => {
    if (!ts.isVariableDeclaration(variable) || !isConstant(variable) || !variable.initializer) return false;
    const owner = enclosingFunction(variable);
    const staysInside = (use: ts.Node): boolean => {
      const { parent } = use;
      const isOwner =
        (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression === use;
      const leaves = ts.isReturnStatement(parent) || ts.isThrowStatement(parent);
      return enclosingFunction(use) === owner && (isOwner || leaves || ts.isSpreadElement(parent));
    };
    return (
      owner !== undefined &&
      this.isFresh(skipTransparent(variable.initializer)) &&
      this.catalog.usesOf(variable).every(staysInside)
    );
  });

  private isFresh(node: ts.Expression): boolean {
    if (ts.isNewExpression(node)) return builtInCalledBy(this.catalog, node) !== undefined;
    return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isLiteralExpression(node);
  }
}

function rootOf(node: ts.Expression): ts.Expression {
  const hasOwner = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || isTransparent(node);
  return hasOwner ? rootOf(node.expression) : node;
}
