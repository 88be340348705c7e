import { ts } from "../../compiler/index.js";
import { hasModifier, isAssignment, isFunctionNode, isPatternDefault, isWritten } from "../../compiler/nodes.js";
import { append, memoize, memoizeWeakly, once, remembered } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { baseClassOf, typeOfContainer } from "../catalog/members.js";
import type { Published } from "../catalog/published.js";
import { resolveAlias } from "../catalog/symbols.js";
import { isShapeless, partsOf } from "../catalog/types.js";
import type { Operand } from "./actions.js";
import { isAccess } from "./calls-and-accesses.js";
import { mayBeReplacedByKey, mayHaveFunction } from "./keyed-writes.js";
import { hasRequiredKeys, lineageOf, mayPassFor } from "./shapes.js";

interface Sources {
  /** Declarations of members, assignments to the property, and targets such as the one in `[job.run] = steps`. */
  readonly members: readonly ts.Node[];
  /** Whether code outside the project's sight may set the property too. */
  readonly isOpen: boolean;
  /**
   * Whether the property is declared only by an interface or an abstract member, so that any implementation may be
   * supplied.
   */
  readonly isPassedIn: boolean;
}

/**
 * Finds what `object.key` may hold. Types are structural, so any member named `key` counts if its own object has every
 * property that the type of `object` requires. That includes an override, and the `tidy` of `{ tidy }` where the type
 * is `typeof defaults`.
 */
export class PropertySources {
  private readonly known = new Map<ts.Type, Map<string, Sources>>();

  constructor(
    private readonly catalog: Catalog,
    private readonly published: Published,
  ) {}

  of(object: Operand, key: string): Sources {
    const { catalog } = this;
    const checker = catalog.checker(object);
    const type = checker.getApparentType(checker.getNonNullableType(catalog.typeOf(object)));
    if (object.kind === ts.SyntaxKind.SuperKeyword) return this.find(checker, type, key, true);
    const known = remembered(this.known, type, () => new Map<string, Sources>());
    return remembered(known, key, () => this.find(checker, type, key, false));
  }

  private find(checker: ts.TypeChecker, type: ts.Type, key: string, isSuper: boolean): Sources {
    const { catalog } = this;
    const declared = partsOf(type).flatMap((part) => declarationsOfProperty(checker, part, key));
    const own = declared.filter((one) => !isOutside(catalog, one));
    const isReplaced =
      own.some((one) => mayBeReplacedByKey(catalog, one, key)) || (own.length > 0 && this.maySpreadOver(type, key));
    // What replaces it may be copied from any object, as a mixin's methods are.
    const counts = (member: ts.Node): boolean => isReplaced || this.maySupply(member, type, declared);
    const namesakes = isSuper ? [] : this.membersNamed(key).filter(counts);
    const abstract = own.some(isFunctionNode) ? [] : own.filter(isOnlySignature);
    // An interface may have implementations that cannot be seen: if it is published, or if the project has none.
    const isUnseen = abstract.some((one) => namesakes.length === 0 || this.published.has(one));
    const isUnset =
      own.some((one) => ts.isPropertyDeclaration(one) && !one.initializer) && !namesakes.some(isAssignment);
    return {
      members: [...new Set([...declared, ...namesakes])],
      isOpen: declared.length === 0 || isUnseen || isUnset || isReplaced,
      isPassedIn: abstract.length > 0,
    };
  }

  /** Whether the type is that of `{ ...defaults, ...given }`, where `given` may have a `key` that its type lacks. */
  private maySpreadOver(type: ts.Type, key: string): boolean {
    const { catalog } = this;
    const mayHideIt = ({ expression }: ts.SpreadAssignment): boolean =>
      partsOf(catalog.typeOf(expression)).every((part) => !part.getProperty(key)) &&
      mayHaveFunction(catalog, expression, key);
    return (type.getSymbol()?.declarations ?? [])
      .filter(ts.isObjectLiteralExpression)
      .some(
        (literal) => !isOutside(catalog, literal) && literal.properties.filter(ts.isSpreadAssignment).some(mayHideIt),
      );
  }

  /** The class and those of the project that extend it. */
  descendantsOf(ancestor: ts.Node): readonly ts.ClassLikeDeclaration[] {
    return this.descendants().get(ancestor) ?? [];
  }

  private maySupply(member: ts.Node, type: ts.Type, declared: readonly ts.Declaration[]): boolean {
    const { catalog } = this;
    if (declared.includes(member as ts.Declaration) || isShapeless(type)) return true;
    if (isAssignment(member) || isAccess(member)) {
      const written = catalog.declarationsAt(isAssignment(member) ? member.left : member);
      return written.length === 0 || written.some((one) => declared.includes(one)) || declared.some(ts.isTypeElement);
    }
    const container = ts.isParameter(member) ? member.parent.parent : member.parent;
    const checker = catalog.checker(member);
    if (ts.isClassLike(container)) {
      const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
      const fits = (one: ts.Node): boolean => mayPassFor(typeOfContainer(one, isStatic, catalog.checker(one)), type);
      return this.descendantsOf(container).some(fits);
    }
    // A literal that lacks some of the required properties still counts: it may be spread into an object that has them.
    const isOfPlainObject = (one: ts.Node): boolean =>
      ts.isTypeElement(one) || ts.isObjectLiteralExpression(one.parent);
    if (declared.some((one) => isOfPlainObject(one) && !isOutside(catalog, one))) return true;
    // Read a literal's keys from its syntax where possible. Asking for its type would check all of its values.
    const keys = ts.isObjectLiteralExpression(container) ? keysOf(container) : undefined;
    return keys
      ? hasRequiredKeys((name) => keys.has(name), type)
      : mayPassFor(checker.getTypeAtLocation(container), type);
  }

  /** The members of that name outside tests, and the assignments to a property of that name. */
  private readonly membersNamed = memoize((text: string): ts.Node[] =>
    [...(this.catalog.names.get(text) ?? []), ...(this.catalog.strings.get(text) ?? [])].flatMap((name): ts.Node[] => {
      const { parent } = name;
      if (this.catalog.fileOf(name)?.isTest || isOutside(this.catalog, name)) return [];
      if (isAccess(parent)) {
        if (parent.expression === name || !isWritten(parent)) return [];
        const { parent: write } = parent;
        if (ts.isDeleteExpression(write)) return [];
        return isAssignment(write) && !isPatternDefault(write) ? [write] : [parent];
      }
      const isMember =
        ts.isClassElement(parent) ||
        ts.isObjectLiteralElement(parent) ||
        ts.isParameterPropertyDeclaration(parent, parent.parent);
      return isMember && parent.name === name && !isOnlySignature(parent) ? [parent] : [];
    }),
  );

  private readonly descendants = once(() => {
    const found = new Map<ts.Node, ts.ClassLikeDeclaration[]>();
    for (const node of this.catalog.classes) {
      const lineage = baseClassOf(node) ? lineageOf(typeOfContainer(node, false, this.catalog.checker(node))) : [];
      for (const ancestor of new Set([node, ...lineage])) append(found, ancestor, node);
    }
    return found;
  });
}

/** The keys of an object literal. Undefined if it has a spread or a computed key. */
const keysOf = memoizeWeakly(({ properties }: ts.ObjectLiteralExpression): ReadonlySet<string> | undefined => {
  const keys = properties.flatMap(({ name }) => (name && !ts.isComputedPropertyName(name) ? name.text : []));
  return keys.length === properties.length ? new Set(keys) : undefined;
});

/**
 * Whether the declaration's code is outside the project: it belongs to a library or the platform, or is only
 * `declare`d.
 */
export function isOutside(catalog: Catalog, declaration: ts.Node): boolean {
  return !catalog.fileOf(declaration) || isAmbient(declaration);
}

function declarationsOfProperty(checker: ts.TypeChecker, type: ts.Type, key: string): readonly ts.Declaration[] {
  // The checker stores a `#name` under a mangled key, so `getPropertyOfType` cannot find it.
  const property = key.startsWith("#")
    ? type.getProperties().find(({ name }) => name === key)
    : checker.getPropertyOfType(type, key);
  return (property && resolveAlias(checker, property).declarations) ?? [];
}

function isAmbient(node: ts.Node): boolean {
  const isDeclared = (up: ts.Node): boolean => hasModifier(up, ts.SyntaxKind.DeclareKeyword) && !ts.isClassElement(up);
  return node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;
}

/**
 * Whether the declaration has no code to run: an overload, a member of a type, or a type or namespace of the same name.
 */
export function isOnlySignature(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return !isFunctionNode(node);
  return (
    ts.isTypeElement(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isModuleDeclaration(node)
  );
}
