import { runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  enclosingFunction,
  findAll,
  hasModifier,
  isConstant,
  isVariable,
  isWithin,
  isWritten,
  walk,
} from "../../compiler/nodes.js";
import { memoize } from "../../shared/collections.js";
import type { ImportGraph } from "../catalog/imports.js";
import { ABSENT, isOnly, STRING } from "../catalog/kinds.js";
import { isShapeless, partsOf } from "../catalog/types.js";
import type { Effects } from "../flow/effects.js";
import { fieldsWrittenByKey, isWritingBuiltIn, mayBeReplacedByKey, patchesOf } from "../flow/keyed-writes.js";
import type { LoadOrder } from "../flow/load-order.js";
import type { Survey } from "../flow/survey.js";
import { ANY_OBJECT, ANY_PROPERTY, CONTENTS, type Location, type Touches } from "../flow/touches.js";
import type { Values } from "./values.js";

/**
 * Tells whether a read gives the same value when a call is hoisted in front of it. In `log(user.name, save())`,
 * hoisting `save()` is safe only if it cannot change `user.name`. In every method, `moved` is the hoisted call; the
 * code between the read and that call may move with it.
 */
export class Stability {
  constructor(
    private readonly catalog: Survey,
    private readonly graph: ImportGraph,
    private readonly effects: Effects,
    private readonly values: Values,
    private readonly loadOrder: LoadOrder,
  ) {}

  isStableVariable(name: ts.Identifier, moved: ts.Node): boolean {
    const [declaration] = this.catalog.declarationsAt(name);
    if (!declaration) return name.text === "undefined" || name.text === "arguments";
    if (ts.isFunctionDeclaration(declaration) || !this.catalog.fileOf(declaration)) return true;
    // Reading an uninitialised variable throws, and that must still happen before the call.
    if (!this.loadOrder.isInitialised(name)) return false;
    if (!isVariable(declaration) || isConstant(declaration)) return true;
    const writes = this.writesTo(declaration);
    if (writes.length === 0) return true;
    if (enclosingFunction(name) !== enclosingFunction(declaration) || !this.isWrittenLocally(declaration)) return false;
    const between = { pos: name.end, end: moved.end };
    return !writes.some((write) => isWithin(write, between));
  }

  isStableProperty(access: ts.PropertyAccessExpression, moved: ts.Node): boolean {
    const declarations = this.catalog.declarationsAt(access.name);
    const { text } = access.name;
    if (declarations.length > 0 && declarations.every(isFixedMember))
      return !ts.isIdentifier(access.expression) || this.isStableVariable(access.expression, moved);
    // Reading from null or undefined throws, and that must still happen before the call.
    const objectKinds = this.values.kindsOf(access.expression);
    const isPresent =
      !(objectKinds & ABSENT) || !!access.questionDotToken || access.expression.kind === ts.SyntaxKind.ThisKeyword;
    const runsCode =
      this.catalog.hiddenRuns.of({ kind: "get", node: access, object: access.expression, key: text }).length > 0;
    if (!isPresent || runsCode || this.mayBeAccessor(text)) return false;
    if (text === "length" && isOnly(objectKinds, STRING)) return true;
    const touches = this.touchesBetween(access, moved);
    const location = text === "length" || text === "size" ? CONTENTS : text;
    // A library may change the properties of its own objects in ways that cannot be seen.
    if (location !== CONTENTS && !declarations.every((one) => this.catalog.fileOf(one))) return false;
    if (touches.writes.has(location) || touches.writes.has(ANY_PROPERTY)) return false;
    // Matching a regular expression moves its `lastIndex`, whatever type it is read through.
    if (text === "lastIndex" || this.writesExport(touches, text)) return false;
    if (!letsOthersRun(touches)) return true;
    const mayBePatched = touches.flags.has("calls-unknown") && this.patchesAnyObject(access.getSourceFile());
    return !mayBePatched && declarations.length > 0 && declarations.every((one) => this.isSetOnce(one, text));
  }

  /**
   * Whether `object.method` is still the same function after the call. It is looked up before its arguments are
   * evaluated.
   */
  isStableCallee(access: ts.PropertyAccessExpression, moved: ts.Node): boolean {
    const declarations = this.catalog.declarationsAt(access.name);
    const isOwn = declarations.some((one) => this.catalog.fileOf(one));
    const { text } = access.name;
    if (isOwn && this.mayReplaceMethod(this.touchesBetween(access, moved), declarations, text)) return false;
    // An interface may describe any object that has the member.
    const mayBeTheSame = (written: ts.Declaration): boolean =>
      declarations.includes(written) ||
      (isOwn && [written, ...declarations].some((one) => ts.isTypeElement(one) && this.catalog.fileOf(one)));
    const replacesIt = ({ parent }: ts.Node): boolean =>
      ts.isAccessor(parent) ||
      (ts.isPropertyAccessExpression(parent) &&
        isWritten(parent) &&
        this.catalog.declarationsAt(parent.name).some(mayBeTheSame));
    const isKeyOfWrite = ({ parent }: ts.Node): boolean => ts.isElementAccessExpression(parent) && isWritten(parent);
    if (isOwn && this.catalog.strings.get(text)?.some(isKeyOfWrite)) return false;
    return declarations.length > 0 && !this.catalog.names.get(text)?.some(replacesIt) && !this.mayChangeUnseen(text);
  }

  /** Whether copying the object's properties gives the same copy after the call. */
  hasStableProperties(object: ts.Expression, moved: ts.Node): boolean {
    const touches = this.touchesBetween(object, moved);
    const checker = this.catalog.checker(object);
    const properties = partsOf(
      checker.getApparentType(checker.getNonNullableType(this.catalog.typeOf(object))),
    ).flatMap((type) => type.getProperties());
    if (this.catalog.hiddenRuns.of({ kind: "copy", node: object, object }).length > 0) return false;
    const writesProperty = [...touches.writes].some((location) => typeof location === "string");
    return !writesProperty && !letsOthersRun(touches) && !properties.some(({ name }) => this.mayBeAccessor(name));
  }

  /** Whether the name refers to a data field of one of the project's classes, and no accessor has the same name. */
  isPlainField(name: ts.MemberName): boolean {
    const declarations = this.catalog.declarationsAt(name);
    const isOwnData = (one: ts.Declaration): boolean => isDataField(one) && this.catalog.fileOf(one) !== undefined;
    return declarations.length > 0 && declarations.every(isOwnData) && !this.mayBeAccessor(name.text);
  }

  /** Whether any of the project's code may write to the location, other than a constructor that initialises it. */
  readonly mayChange = memoize((location: Location): boolean => {
    if (typeof location !== "string" || [CONTENTS, ANY_PROPERTY, ANY_OBJECT].includes(location)) return true;
    return (this.catalog.names.get(location) ?? []).some(changesProperty) || this.mayChangeUnseen(location);
  });

  private mayReplaceMethod(touches: Touches, declarations: readonly ts.Declaration[], text: string): boolean {
    if (touches.writes.has(ANY_OBJECT) || touches.writes.has(text) || this.writesExport(touches, text)) return true;
    const mayWriteByKey = letsOthersRun(touches) || touches.writes.has(ANY_PROPERTY);
    return mayWriteByKey && declarations.some((one) => mayBeReplacedByKey(this.catalog, one, text));
  }

  /** Whether it writes to a variable that a module or a namespace may expose as a property of this name. */
  private writesExport({ writes }: Touches, text: string): boolean {
    const exported = (this.catalog.names.get(text) ?? []).filter(({ parent }) => ts.isExportSpecifier(parent));
    const mayBeExposed = (variable: ts.Declaration): boolean =>
      !enclosingFunction(variable) &&
      (ts.getNameOfDeclaration(variable)?.getText() === text ||
        exported.some((name) => this.catalog.declarationsAt(name).includes(variable)));
    return [...writes].some((location) => typeof location !== "string" && mayBeExposed(location));
  }

  private touchesBetween(read: ts.Node, moved: ts.Node): Touches {
    const range = { pos: read.end, end: moved.end };
    const nodes: ts.Node[] = [];
    walk(ts.findAncestor(read, (up) => up.end >= moved.end) ?? moved, (node) => {
      if (isWithin(node, range)) nodes.push(node);
      return !isWithin(node, range) && node.end > range.pos && node.pos < range.end;
    });
    return this.effects.of(nodes, { countsLocalObjects: true });
  }

  /** Whether the field is private or readonly, and nothing in the project writes to it after the constructor. */
  private isSetOnce(field: ts.Declaration, name: string): boolean {
    const isClosed =
      name.startsWith("#") ||
      hasModifier(field, ts.SyntaxKind.PrivateKeyword) ||
      hasModifier(field, ts.SyntaxKind.ReadonlyKeyword);
    return (
      isClosed && !!this.catalog.fileOf(field) && !this.mayChange(name) && !fieldsWrittenByKey(this.catalog).has(field)
    );
  }

  private readonly writesTo = memoize((declaration: ts.NamedDeclaration) =>
    this.catalog.usesOf(declaration).filter(isWritten),
  );

  /** Whether only the function that declares the variable assigns to it, so that no call can. */
  private readonly isWrittenLocally = memoize((declaration: ts.NamedDeclaration): boolean => {
    const enclosing = enclosingFunction(declaration);
    return enclosing !== undefined && this.writesTo(declaration).every((write) => runningFunction(write) === enclosing);
  });

  /**
   * Whether the name passes the test in a file that the workspace did not load. Such a file uses nothing that is being
   * converted, but its code may still run during a call.
   */
  private isInUnloadedFile(text: string, test: (name: ts.Node) => boolean): boolean {
    for (const source of this.catalog.workspace.unloadedWriters(text)) {
      if (!source || findAll(source, ts.isMemberName).some((name) => name.text === text && test(name))) return true;
    }
    return false;
  }

  private readonly mayChangeUnseen = memoize((text: string) => this.isInUnloadedFile(text, changesProperty));
  private readonly mayBeAccessor = memoize(
    (text: string) =>
      (this.catalog.names.get(text) ?? []).some(namesAccessor) ||
      (this.catalog.strings.get(text) ?? []).some(({ parent }) => isWritingBuiltIn(this.catalog, parent)) ||
      this.isInUnloadedFile(text, namesAccessor),
  );

  private readonly patchesAnyObject = memoize((source: ts.SourceFile) =>
    patchesOf(this.catalog).some(
      ({ arguments: [one] }) =>
        one && this.graph.mayMeet(one.getSourceFile(), source) && isShapeless(this.catalog.typeOf(one)),
    ),
  );
}

function letsOthersRun(touches: Touches): boolean {
  return touches.callsOut || touches.flags.has("waits");
}

function isFixedMember(declaration: ts.Declaration): boolean {
  return (
    isConstant(declaration) ||
    ts.isEnumMember(declaration) ||
    ts.isEnumDeclaration(declaration) ||
    ts.isClassLike(declaration) ||
    ts.isFunctionDeclaration(declaration) ||
    ts.isSourceFile(declaration) ||
    ts.isModuleDeclaration(declaration)
  );
}

/**
 * Whether it is a plain data field. A decorator may turn a field into an accessor, and a subclass may implement an
 * abstract or `declare`d field as one.
 */
function isDataField(declaration: ts.Declaration): boolean {
  const isField =
    ts.isPropertyDeclaration(declaration) || ts.isParameterPropertyDeclaration(declaration, declaration.parent);
  const { Abstract, Accessor, Ambient } = ts.ModifierFlags;
  if (!isField || ts.getCombinedModifierFlags(declaration) & (Abstract | Accessor | Ambient)) return false;
  const classNode = ts.findAncestor(declaration, ts.isClassLike);
  return !ts.getDecorators(declaration) && classNode !== undefined && !ts.getDecorators(classNode);
}

function namesAccessor({ parent }: ts.Node): boolean {
  return ts.isAccessor(parent);
}

/**
 * Whether this mention of a property may change its value: it declares an accessor, or writes to the property.
 * `this.name = …` in a constructor does not count.
 */
function changesProperty(name: ts.Node): boolean {
  const { parent } = name;
  if (!ts.isPropertyAccessExpression(parent)) return namesAccessor(name);
  if (parent.name !== name || !isWritten(parent)) return false;
  const enclosing = enclosingFunction(parent);
  return !(enclosing && ts.isConstructorDeclaration(enclosing) && parent.expression.kind === ts.SyntaxKind.ThisKeyword);
}
