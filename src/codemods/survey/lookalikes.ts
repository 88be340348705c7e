import { partsOf } from "../analysis/types.js";
import { memoize } from "../collections.js";
import { ts } from "../compiler.js";
import { signatureOf } from "../syntax/functions.js";
import { hasModifier } from "../syntax/nodes.js";
import type { Project } from "../workspace.js";
import type { Catalog } from "./catalog.js";
import { LibraryIndex } from "./library-index.js";
import { containerOf, type Members, typeOfContainer } from "./members.js";
import { isPrivate } from "./published.js";

/** Members of one name, whose types all require the same properties. */
interface Shape {
  readonly required: readonly string[];
  readonly members: ts.Declaration[];
}

/** Finds the members whose types an object could pose as. Goes by names, since type arguments are not known here. */
export class Lookalikes {
  constructor(
    private readonly catalog: Catalog,
    private readonly members: Members,
  ) {}

  /** In the workspace and in its libraries, in groups that may include the family's own members. */
  of(name: string, family: ReadonlySet<ts.Declaration>): (readonly ts.Declaration[])[] {
    const [first] = family;
    const project = first && this.catalog.fileOf(first)?.project;
    if (!first || !project) return [];
    const shapes = [...this.ownShapes(name), ...this.libraryOf(project).shapes(name)];
    const carriers = [...family].flatMap(this.propertiesOf);
    return shapes.filter(({ required }) => carriers.some((has) => required.every(has))).map(({ members }) => members);
  }

  /** Whether the types allow it too. Generic ones are given the benefit of the doubt. */
  isAssignable(member: ts.Declaration, other: ts.Declaration): boolean {
    const isGeneric = (node: ts.Node): boolean =>
      ts.findAncestor(node.parent, (up) => "typeParameters" in up && up.typeParameters !== undefined) !== undefined;
    const checker = this.catalog.checker(member);
    const required = requiredBy(other, checker);
    if (!required || !this.propertiesOf(member).some((has) => required.every(has))) return false;
    if (
      isGeneric(member) ||
      isGeneric(other) ||
      (this.catalog.fileOf(other) && this.catalog.checker(other) !== checker)
    )
      return true;
    const target = containerType(other, checker);
    return this.carriersOf(member).some((type) => checker.isTypeAssignableTo(checker.getWidenedType(type), target));
  }

  /** The statements that could hand a library an object for this member of one of its types. */
  readonly usersOf = memoize((project: Project) =>
    memoize((member: ts.Declaration): ts.Node[] => {
      const names = this.libraryOf(project)
        .index.entrancesTo(member)
        .flatMap((name) => this.catalog.names.get(name) ?? []);
      // A default import gives a library's function any name.
      const renamed = this.catalog.defaultImports.filter((name) =>
        this.catalog.declarationsAt(name).some((one) => one.getSourceFile() === member.getSourceFile()),
      );
      const isAliased = (name: ts.Node): boolean =>
        ts.isImportClause(name.parent) || (ts.isImportSpecifier(name.parent) && name.parent.propertyName === name);
      return [
        ...new Set(
          [...names, ...renamed].map(
            (name) =>
              (isAliased(name) || ts.isPartOfTypeNode(name) || ts.isExpressionWithTypeArguments(name.parent)
                ? undefined
                : ts.findAncestor(name, ts.isStatement)) ?? name.getSourceFile(),
          ),
        ),
      ];
    }),
  );

  /** For each object that has the member, a test for its other properties. */
  private readonly propertiesOf = memoize((member: ts.Declaration): ((name: string) => boolean)[] => {
    const { parent } = member;
    if (!ts.isObjectLiteralExpression(parent))
      return this.carriersOf(member).map((type) => (name) => type.getProperty(name) !== undefined);
    const [names, hasSpread] = [namesIn(parent), parent.properties.some(ts.isSpreadAssignment)];
    return [(name) => hasSpread || names.includes(name)];
  });

  private readonly carriersOf = memoize((member: ts.Declaration) =>
    this.members.carriers(member, this.catalog.checker(member)),
  );

  private readonly ownShapes = memoize((name: string) =>
    shapesOf(
      this.members.named(name).members.filter((one) => this.mayHoldFunction(one)),
      (member) => this.catalog.checker(member),
    ),
  );

  private mayHoldFunction(member: ts.Declaration): boolean {
    if (signatureOf(member)) return true;
    // Nothing is assigned to the inferred type of a literal without its being declared somewhere.
    if (ts.isObjectLiteralExpression(member.parent)) return false;
    const type = this.catalog.checker(member).getNonNullableType(this.catalog.typeOf(member));
    const isOpen = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable;
    return partsOf(type).some(
      (one) => one.flags & isOpen || one.getCallSignatures().length > 0 || one.getSymbol()?.name === "Function",
    );
  }

  private readonly libraryOf = memoize((project: Project) => {
    const program = this.catalog.workspace.compile(project);
    const index = new LibraryIndex(this.catalog, program);
    return {
      index,
      shapes: memoize((name: string) => shapesOf(index.members.get(name) ?? [], () => program.getTypeChecker())),
    };
  });
}

/** By syntax, since working out a literal's type would mean checking all the code in it. */
function namesIn({ properties }: ts.ObjectLiteralExpression): string[] {
  return properties.flatMap(({ name }) => (name && "text" in name ? name.text : [])).sort();
}

function containerType(member: ts.Declaration, checker: ts.TypeChecker): ts.Type {
  return typeOfContainer(containerOf(member), hasModifier(member, ts.SyntaxKind.StaticKeyword), checker);
}

/** Undefined for a class with private members, as which nothing else can pose. */
function requiredBy(member: ts.Declaration, checker: ts.TypeChecker): string[] | undefined {
  if (ts.isObjectLiteralExpression(member.parent)) return namesIn(member.parent);
  const required = containerType(member, checker)
    .getProperties()
    .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
  const isNominal = required.some(({ valueDeclaration }) => valueDeclaration && isPrivate(valueDeclaration));
  return isNominal
    ? undefined
    : required
        .map(({ name }) => name)
        .filter((name) => !name.startsWith("__@"))
        .sort();
}

function shapesOf(members: readonly ts.Declaration[], checkerOf: (member: ts.Declaration) => ts.TypeChecker): Shape[] {
  const shapes = new Map<string, Shape>();
  for (const member of members) {
    const required = requiredBy(member, checkerOf(member));
    if (!required) continue;
    const shape = shapes.get(required.join()) ?? { required, members: [] };
    shapes.set(required.join(), shape);
    shape.members.push(member);
  }
  return [...shapes.values()];
}

/** Whether a function that returns a Result might still fit this member, as far as its syntax shows. */
export function acceptsAnything(member: ts.Declaration): boolean {
  const signature = signatureOf(member);
  const { type } = signature ?? (member as ts.PropertySignature);
  const isLoose = (node: ts.TypeNode): boolean => {
    if (ts.isUnionTypeNode(node)) return node.types.some(isLoose);
    if (ts.isParenthesizedTypeNode(node) || ts.isFunctionTypeNode(node)) return isLoose(node.type);
    if (ts.isTypeReferenceNode(node)) return !signature || (node.typeArguments?.some(isLoose) ?? false);
    const { VoidKeyword, AnyKeyword, UnknownKeyword, ObjectKeyword } = ts.SyntaxKind;
    return [VoidKeyword, AnyKeyword, UnknownKeyword, ObjectKeyword].includes(node.kind);
  };
  return !type || isLoose(type);
}
