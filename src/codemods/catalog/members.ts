import { ts } from "../../compiler/index.js";
import { hasModifier } from "../../compiler/nodes.js";
import { append, groupBy, memoize, once, reachable } from "../../shared/collections.js";
import type { Catalog, Name } from "./catalog.js";
import { partsOf } from "./types.js";

export interface Access {
  /** A property access, an element access with a literal key, or an element of a destructuring pattern. */
  readonly node: ts.PropertyAccessExpression | ts.ElementAccessExpression | ts.BindingElement | ts.QualifiedName;
  /** The declarations that the access resolves to. Empty if the object is `any` or has only an index signature. */
  readonly targets: readonly ts.Declaration[];
}

/** Everything in the workspace that declares or reads a property of one name. */
export interface Namesakes {
  readonly members: readonly ts.Declaration[];
  readonly accesses: readonly Access[];
  readonly accessesTo: ReadonlyMap<ts.Declaration, readonly Access[]>;
  /**
   * The member itself and those linked to it: by overriding, by implementing, or by one access that resolves to both.
   */
  readonly relatives: (member: ts.Declaration) => Set<ts.Declaration>;
}

/** Finds, by name, the declarations of a member, the accesses to it, and the members that it overrides. */
export class Members {
  constructor(private readonly catalog: Catalog) {}

  readonly named = memoize((text: string): Namesakes => {
    const names = this.spellingsOf(text);
    const members = names.flatMap((name) => memberNamedBy(name) ?? []);
    const accesses = names.flatMap((name) => this.accessBy(name) ?? []);
    const accessesTo = new Map<ts.Declaration, Access[]>();
    for (const access of accesses) for (const target of access.targets) append(accessesTo, target, access);
    const relatives = joining([...accesses.map(({ targets }) => targets), ...this.declaredTogether(text)]);
    return { members, accesses, accessesTo, relatives };
  });

  /** A cheaper `relatives` that resolves no accesses: it links only members that override or implement each other. */
  readonly overriding = memoize((text: string) => joining(this.declaredTogether(text)));

  /** The accesses to the member, or to one linked to it by `overriding`, in the files that `isWanted` picks. */
  accessesIn(member: ts.Declaration, text: string, isWanted: (source: ts.SourceFile) => boolean): Access[] {
    const related = this.overriding(text)(member);
    return this.accessesByFile(text)
      .flatMap(([source, accesses]) => (isWanted(source) ? accesses() : []))
      .filter(({ targets }) => targets.some((target) => related.has(target)));
  }

  /** The accesses to a name, grouped by file. Resolving them takes types, so each file's are resolved on first use. */
  private readonly accessesByFile = memoize((text: string) =>
    [...groupBy(this.spellingsOf(text), (name) => name.getSourceFile())].map(
      ([source, names]) => [source, once(() => names.flatMap((name) => this.accessBy(name) ?? []))] as const,
    ),
  );

  private spellingsOf(text: string): (Name | ts.StringLiteralLike)[] {
    return [...(this.catalog.names.get(text) ?? []), ...(this.catalog.strings.get(text) ?? [])];
  }

  private readonly declaredTogether = memoize((text: string): ts.Declaration[][] => [
    ...this.spellingsOf(text)
      .flatMap((name) => memberNamedBy(name) ?? [])
      .map((member) => [member, ...this.dictating(member, text)]),
    ...(this.inheritedImplementations().get(text) ?? []),
  ]);

  private accessBy(name: Name | ts.StringLiteralLike): Access | undefined {
    const { parent } = name;
    const isAccess =
      (ts.isPropertyAccessExpression(parent) && parent.name === name) ||
      (ts.isQualifiedName(parent) && parent.right === name) ||
      (ts.isElementAccessExpression(parent) && parent.argumentExpression === name && ts.isStringLiteralLike(name));
    if (isAccess)
      return {
        node: parent,
        targets: this.catalog.declarationsAt(name).filter((one) => !ts.isIndexSignatureDeclaration(one)),
      };
    if (!ts.isBindingElement(parent) || (parent.propertyName ?? parent.name) !== name) return undefined;
    if (!ts.isObjectBindingPattern(parent.parent)) return undefined;
    return {
      node: parent,
      targets: propertyDeclarations(this.catalog.typeOf(parent.parent), name.text, this.catalog.checker(name)),
    };
  }

  /** The declarations that this member overrides, implements or overloads. */
  dictating(member: ts.Declaration, text: string): ts.Declaration[] {
    const checker = this.catalog.checker(member);
    const container = containerOf(member);
    if (ts.isObjectLiteralExpression(container)) {
      const expected = checker.getContextualType(container);
      return expected ? propertyDeclarations(expected, text, checker) : [];
    }
    const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
    const clauses = ts.isTypeLiteralNode(container)
      ? []
      : ((container as ts.ClassLikeDeclaration).heritageClauses ?? []);
    const bases = clauses
      .filter(({ token }) => !isStatic || token === ts.SyntaxKind.ExtendsKeyword)
      .flatMap(({ types }) => types.map((base) => checker.getTypeAtLocation(isStatic ? base.expression : base)));
    const { name } = member as ts.NamedDeclaration;
    const own = (name && !ts.isParameter(member) && this.catalog.declarationsAt(name)) || [];
    return [...own, ...bases.flatMap((base) => propertyDeclarations(base, text, checker))];
  }

  /**
   * By name, links the members in `class A extends Base implements Shape`, where `Base` may implement part of `Shape`.
   */
  private readonly inheritedImplementations = once(() => {
    const found = new Map<string, ts.Declaration[][]>();
    for (const node of this.catalog.classes) {
      const [first, implemented] = node.heritageClauses ?? [];
      if (!first || !implemented) continue;
      const checker = this.catalog.checker(node);
      const type = typeOfContainer(node, false, checker);
      for (const { name, declarations = [] } of implemented.types.flatMap((one) =>
        checker.getTypeAtLocation(one).getProperties(),
      )) {
        append(found, name, [...declarations, ...propertyDeclarations(type, name, checker)]);
      }
    }
    return found;
  });
}

/** Merges groups that overlap. The returned function gives the merged group of a declaration. */
function joining(groups: readonly (readonly ts.Declaration[])[]): (member: ts.Declaration) => Set<ts.Declaration> {
  const links = new Map<ts.Declaration, ts.Declaration[]>();
  for (const [first, ...others] of groups) {
    for (const other of others) {
      append(links, first as ts.Declaration, other);
      append(links, other, first as ts.Declaration);
    }
  }
  return (member) => reachable([member], (one) => links.get(one) ?? []);
}

export function baseClassOf(node: ts.ClassLikeDeclaration): ts.ExpressionWithTypeArguments | undefined {
  return node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
}

export function containerOf(member: ts.Declaration): ts.Node {
  return ts.isParameter(member) ? member.parent.parent : member.parent;
}

export function typeOfContainer(container: ts.Node, isStatic: boolean, checker: ts.TypeChecker): ts.Type {
  const type = checker.getTypeAtLocation(container);
  if (!ts.isClassLike(container) || !type.getSymbol()) return type;
  return isStatic ? checker.getTypeOfSymbol(type.symbol) : checker.getDeclaredTypeOfSymbol(type.symbol);
}

export function propertyDeclarations(type: ts.Type, name: string, checker: ts.TypeChecker): ts.Declaration[] {
  return partsOf(checker.getApparentType(type)).flatMap((one) => one.getProperty(name)?.declarations ?? []);
}

function memberNamedBy(name: Name | ts.StringLiteralLike): ts.Declaration | undefined {
  const { parent } = name;
  const isMember =
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isParameterPropertyDeclaration(parent, parent.parent ?? parent);
  return isMember && !ts.isJsxAttribute(parent) && (parent as ts.NamedDeclaration).name === name ? parent : undefined;
}
