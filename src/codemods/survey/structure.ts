import { append, firstOf, memoize } from "../collections.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import { signatureOf } from "../syntax/functions.js";
import { callOf, hasModifier, isTransparent, isWritten, walk } from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";
import { type Access, containerOf, type Members, typeOfContainer } from "./members.js";
import { isPrivate } from "./published.js";
import type { Reflection } from "./reflection.js";

/**
 * Looks for types of the same shape through which a member could be called, or which could stand in for it.
 * The compiler would not object afterwards, since a Result fits `void`, `unknown` and `any`.
 */
export class Structure {
  constructor(
    private readonly catalog: Catalog,
    private readonly members: Members,
    private readonly reflection: Reflection,
  ) {}

  refusalFor(name: string, family: ReadonlySet<ts.Declaration>): Refusal | undefined {
    const untyped = this.members
      .named(name)
      .accesses.find((access) => this.isUntypedUse(access) && this.reflection.mayReach(family, access.node));
    if (untyped) return { reason: "reflection", because: untyped.node };
    if ([...family].every(isPrivate)) return undefined;
    const standIn = this.standIn(name, family);
    if (standIn) return { reason: this.catalog.fileOf(standIn)?.isTest ? "mocked" : "structural", because: standIn };
    const because = this.calledThroughLookalike(name, family) ?? this.handedToLibrary(name, family);
    return because && { reason: "structural", because };
  }

  private isUntypedUse({ node, targets }: Access): boolean {
    if (targets.length > 0 || ts.isQualifiedName(node)) return false;
    if (ts.isBindingElement(node)) return this.catalog.usesOf(node).some((use) => callOf(use));
    const isInvoked = ts.isPropertyAccessExpression(node.parent) && /^(call|apply|bind)$/.test(node.parent.name.text);
    return isInvoked || callOf(node) !== undefined || (isWritten(node) && (this.catalog.fileOf(node)?.isTest ?? false));
  }

  private calledThroughLookalike(name: string, family: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    return firstOf(this.members.named(name).accessesTo, ([other, accesses]) => {
      const [first] = accesses;
      if (!first || family.has(other) || !isMember(other) || !this.mayHoldFunction(first)) return undefined;
      // Objects seldom pose as instances of another class, and where the types differ the compiler notices.
      const isOwnInterface = this.catalog.fileOf(other) && ts.isTypeElement(other);
      if (!isOwnInterface && !acceptsAnything(other)) return undefined;
      if (!this.mayPoseAs(family, other, this.catalog.checker(first.node))) return undefined;
      return isOwnInterface
        ? accesses.find(({ node }) => this.reflection.mayReach(family, node))?.node
        : this.reflection.handover(name, family);
    });
  }

  private mayHoldFunction({ node }: Access): boolean {
    const type = this.catalog.checker(node).getNonNullableType(this.catalog.typeOf(node));
    const isOpen = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable;
    return (type.isUnion() ? type.types : [type]).some(
      (one) => one.flags & isOpen || one.getCallSignatures().length > 0 || one.getSymbol()?.name === "Function",
    );
  }

  private handedToLibrary(name: string, family: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    const [first] = family;
    const file = first && this.catalog.fileOf(first);
    if (!first || !file) return undefined;
    const lookalikes = this.libraryMembers(this.catalog.workspace.compile(file.project)).get(name) ?? [];
    const checker = this.catalog.checker(first);
    return lookalikes.some((other) => this.mayPoseAs(family, other, checker))
      ? this.reflection.handover(name, family)
      : undefined;
  }

  /** A member outside the family whose object may be used where one of the family's is expected. */
  private standIn(name: string, family: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    const interfaces = [...family].filter(ts.isTypeElement);
    return this.members.named(name).members.find((other) => {
      if (family.has(other) || ts.isTypeElement(other)) return false;
      const checker = this.catalog.checker(other);
      if (ts.isObjectLiteralExpression(other.parent) && this.isUnchecked(other.parent)) {
        const type = checker.getTypeAtLocation(other);
        if (type.getCallSignatures().length > 0 || type.flags & ts.TypeFlags.Any)
          return this.reflection.mayReach(family, other);
      }
      return (
        interfaces.some((one) => this.mayPoseAs([other], one, checker) && this.mayBeAssigned(other, one, checker)) &&
        checker.getTypeAtLocation(other).getCallSignatures().length > 0 &&
        this.reflection.mayReach(family, other)
      );
    });
  }

  /** Whether a cast, or a test's freedom with types, lets the literal stand in for anything. */
  private isUnchecked(literal: ts.ObjectLiteralExpression): boolean {
    for (let up = literal.parent; isTransparent(up); up = up.parent) {
      if (ts.isAssertionExpression(up) && /^(any|unknown|never)$/.test(up.type.getText())) return true;
    }
    if (!this.catalog.fileOf(literal)?.isTest) return false;
    const expected = this.catalog.checker(literal).getContextualType(literal);
    return !expected || (expected.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  }

  /** Goes by names alone, since assignability depends on type arguments that are not known here. */
  private mayPoseAs(members: Iterable<ts.Declaration>, other: ts.Declaration, checker: ts.TypeChecker): boolean {
    const required = typeOfContainer(containerOf(other), hasModifier(other, ts.SyntaxKind.StaticKeyword), checker)
      .getProperties()
      .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    if (required.some(({ valueDeclaration }) => valueDeclaration && isPrivate(valueDeclaration))) return false;
    return [...members]
      .flatMap((member) => this.members.carriers(member, checker))
      .some((type) => required.every(({ name }) => type.getProperty(name)));
  }

  private mayBeAssigned(member: ts.Declaration, other: ts.Declaration, checker: ts.TypeChecker): boolean {
    const isGeneric = (node: ts.Node): boolean =>
      ts.findAncestor(node.parent, (up) => "typeParameters" in up && up.typeParameters !== undefined) !== undefined;
    if (isGeneric(member) || isGeneric(other)) return true;
    return this.members
      .carriers(member, checker)
      .some((type) =>
        checker.isTypeAssignableTo(checker.getWidenedType(type), checker.getTypeAtLocation(other.parent)),
      );
  }

  private readonly libraryMembers = memoize((program: ts.Program) => {
    const found = new Map<string, ts.Declaration[]>();
    for (const source of program.getSourceFiles()) {
      if (!source.isDeclarationFile || this.catalog.fileOf(source)) continue;
      walk(source, (node) => {
        const isSignature = ts.isMethodSignature(node) || ts.isPropertySignature(node);
        if (isSignature && ts.isIdentifier(node.name) && acceptsAnything(node)) append(found, node.name.text, node);
        return !ts.isMethodSignature(node);
      });
    }
    return found;
  });
}

function isMember(declaration: ts.Declaration): boolean {
  return ts.isClassElement(declaration) || ts.isTypeElement(declaration) || ts.isObjectLiteralElement(declaration);
}

/** Whether a function that returns a Result might still fit this member, as far as its syntax shows. */
function acceptsAnything(member: ts.Declaration): boolean {
  const signature = signatureOf(member);
  const { type } = signature ?? (member as ts.PropertySignature);
  if (!type) return true;
  const isLoose = (node: ts.TypeNode): boolean => {
    if (ts.isUnionTypeNode(node)) return node.types.some(isLoose);
    if (ts.isParenthesizedTypeNode(node) || ts.isFunctionTypeNode(node)) return isLoose(node.type);
    if (ts.isTypeReferenceNode(node)) return !signature || (node.typeArguments?.some(isLoose) ?? false);
    const { VoidKeyword, AnyKeyword, UnknownKeyword, ObjectKeyword } = ts.SyntaxKind;
    return [VoidKeyword, AnyKeyword, UnknownKeyword, ObjectKeyword].includes(node.kind);
  };
  return isLoose(type);
}
