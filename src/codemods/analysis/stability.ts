import { memoize, once } from "../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import {
  dottedName,
  enclosingFunction,
  findAll,
  isConstant,
  isWithin,
  isWritten,
  skipTransparent,
} from "../syntax/nodes.js";
import { partsOf } from "./types.js";

/** Tells whether reading a variable or property gives the same value before a call as after it. */
export class Stability {
  constructor(private readonly catalog: Catalog) {}

  /** `moved` is what will run before the read, having run after it. */
  isStableVariable(name: ts.Identifier, moved: ts.Node): boolean {
    const [declaration] = this.catalog.declarationsAt(name);
    if (!declaration) return name.text === "undefined" || name.text === "arguments";
    const isVariable =
      ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isBindingElement(declaration);
    if (!isVariable || isConstant(declaration) || !this.catalog.fileOf(declaration)) return true;
    const owner = enclosingFunction(declaration);
    const isLocal = owner !== undefined && owner === enclosingFunction(name);
    return this.writesTo(declaration).every(
      (write) =>
        isLocal &&
        enclosingFunction(write) === owner &&
        !(write.pos >= name.end && isWithin(write, { pos: name.pos, end: moved.end })),
    );
  }

  isStableProperty(access: ts.PropertyAccessExpression): boolean {
    const declarations = this.catalog.declarationsAt(access.name);
    const { text } = access.name;
    if (text === "length") return (this.catalog.typeOf(access.expression).flags & ts.TypeFlags.StringLike) !== 0;
    return (
      declarations.length > 0 &&
      declarations.every((one) => {
        if (isConstant(one) || ts.isEnumMember(one) || ts.isClassLike(one) || ts.isFunctionDeclaration(one))
          return true;
        if (ts.isSourceFile(one) || ts.isModuleDeclaration(one) || ts.isEnumDeclaration(one)) return true;
        if (ts.isMethodSignature(one) || ts.isMethodDeclaration(one)) return true;
        // A library changes its own objects out of sight.
        const isOwn = this.catalog.fileOf(one) && !ts.isVariableDeclaration(one) && text !== "size";
        return isOwn && !this.mayChange(text) && !this.writtenByKey().has(one);
      })
    );
  }

  /** A function held in a property is looked up before its arguments are evaluated. */
  isStableCallee(access: ts.PropertyAccessExpression): boolean {
    const declarations = this.catalog.declarationsAt(access.name);
    const replacesIt = ({ parent }: ts.Node): boolean =>
      ts.isAccessor(parent) ||
      (ts.isPropertyAccessExpression(parent) &&
        isWritten(parent) &&
        this.catalog.declarationsAt(parent.name).some((one) => declarations.includes(one)));
    const { text } = access.name;
    return declarations.length > 0 && !this.catalog.names.get(text)?.some(replacesIt) && !this.mayChangeUnseen(text);
  }

  /** Whether copying the object's properties gives the same copy at any time. */
  hasStableProperties(object: ts.Expression): boolean {
    const checker = this.catalog.checker(object);
    return partsOf(checker.getApparentType(checker.getNonNullableType(this.catalog.typeOf(object)))).every((type) => {
      const properties = type.getProperties();
      const isStable = ({ name, declarations = [] }: ts.Symbol): boolean =>
        !this.mayChange(name) && declarations.every((one) => this.catalog.fileOf(one) && !this.writtenByKey().has(one));
      return properties.length > 0 && !type.getStringIndexType() && properties.every(isStable);
    });
  }

  /** Whether reading `a.b.c` twice is the same as reading it once. */
  isRepeatable(node: ts.Expression): boolean {
    if (!ts.isPropertyAccessExpression(node)) return dottedName(node) !== undefined;
    const declarations = this.catalog.declarationsAt(node.name);
    const isData = declarations.length > 0 && declarations.every((one) => this.catalog.fileOf(one));
    return isData && !this.mayBeAccessor(node.name.text) && this.isRepeatable(node.expression);
  }

  private readonly writesTo = memoize((declaration: ts.NamedDeclaration) =>
    this.catalog.usesOf(declaration).filter(isWritten),
  );

  private readonly mayChange = memoize(
    (text: string): boolean => (this.catalog.names.get(text) ?? []).some(changesProperty) || this.mayChangeUnseen(text),
  );

  /** A file that uses nothing of what is converted is not loaded, and may still run during a call. */
  private isInUnloadedFile(text: string, test: (name: ts.Node) => boolean): boolean {
    for (const source of this.catalog.workspace.unloadedWriters(text)) {
      if (!source || findAll(source, ts.isMemberName).some((name) => name.text === text && test(name))) return true;
    }
    return false;
  }

  private readonly mayChangeUnseen = memoize((text: string) => this.isInUnloadedFile(text, changesProperty));
  private readonly mayBeAccessor = memoize(
    (text: string) =>
      (this.catalog.names.get(text) ?? []).some(namesAccessor) || this.isInUnloadedFile(text, namesAccessor),
  );

  private readonly writtenByKey = once(() => {
    const assigned = ["assign", "set", "defineProperty"]
      .flatMap((text) => this.catalog.names.get(text) ?? [])
      .flatMap(({ parent }) => {
        const isWriter = /^(Object|Reflect)\./.test(dottedName(parent) ?? "") && ts.isCallExpression(parent.parent);
        return isWriter ? (parent.parent.arguments[0] ?? []) : [];
      });
    const objects = [...this.catalog.writesByKey.map(({ expression }) => expression), ...assigned];
    const types = new Set(
      objects.flatMap((object) =>
        partsOf(this.catalog.checker(object).getApparentType(this.catalog.typeOf(skipTransparent(object)))),
      ),
    );
    return new Set([...types].flatMap((type) => type.getProperties().flatMap(({ declarations = [] }) => declarations)));
  });
}

function namesAccessor({ parent }: ts.Node): boolean {
  return ts.isAccessor(parent);
}

/** Whether the name is an accessor's, or that of a property being written, other than by its object's constructor. */
function changesProperty(name: ts.Node): boolean {
  const { parent } = name;
  if (!ts.isPropertyAccessExpression(parent)) return namesAccessor(name);
  if (parent.name !== name || !isWritten(parent)) return false;
  const owner = enclosingFunction(parent);
  return !(owner && ts.isConstructorDeclaration(owner) && parent.expression.kind === ts.SyntaxKind.ThisKeyword);
}
