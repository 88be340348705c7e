import { append, reachable } from "../collections.js";
import { ts } from "../compiler.js";
import { walk } from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";

/** What the declaration files of a program's libraries hold, by syntax alone. */
export class LibraryIndex {
  /** Methods, and properties that may hold functions. */
  readonly members = new Map<string, ts.Declaration[]>();
  private readonly references = new Map<string, ts.Node[]>();

  constructor(catalog: Catalog, program: ts.Program) {
    for (const source of program.getSourceFiles()) {
      if (!source.isDeclarationFile || catalog.fileOf(source)) continue;
      walk(source, (node) => {
        if (ts.isTypeReferenceNode(node)) append(this.references, lastName(node.typeName), node);
        else if (ts.isExpressionWithTypeArguments(node)) append(this.references, lastName(node.expression), node);
        else if (mayHoldFunction(node) && ts.isIdentifier(node.name)) append(this.members, node.name.text, node);
      });
    }
  }

  /** The names of which code must use one to hand a library an object of this member's type. */
  entrancesTo(member: ts.Declaration): string[] {
    const declarations = reachable([namedAround(member.parent) ?? []].flat(), (one) => {
      const isType = ts.isInterfaceDeclaration(one) || ts.isTypeAliasDeclaration(one) || ts.isClassDeclaration(one);
      return (isType ? (this.references.get(one.name?.text ?? "") ?? []) : []).flatMap(
        (reference) => namedAround(reference) ?? [],
      );
    });
    return [...declarations].flatMap(({ name }) => (name && ts.isIdentifier(name) ? name.text : []));
  }
}

function mayHoldFunction(node: ts.Node): node is ts.MethodSignature | ts.MethodDeclaration | ts.PropertySignature {
  if (!ts.isPropertySignature(node)) return ts.isMethodSignature(node) || ts.isMethodDeclaration(node);
  const { StringKeyword, NumberKeyword, BooleanKeyword } = ts.SyntaxKind;
  return ![StringKeyword, NumberKeyword, BooleanKeyword].includes(node.type?.kind ?? ts.SyntaxKind.Unknown);
}

function namedAround(node: ts.Node): ts.NamedDeclaration | undefined {
  const isNamed = (up: ts.Node): boolean =>
    !ts.isParameter(up) && !ts.isTypeParameterDeclaration(up) && (up as ts.NamedDeclaration).name !== undefined;
  return ts.findAncestor(node, isNamed) as ts.NamedDeclaration | undefined;
}

function lastName(name: ts.EntityName | ts.Expression): string {
  if (ts.isQualifiedName(name)) return name.right.text;
  return ts.isPropertyAccessExpression(name) ? name.name.text : ts.isIdentifier(name) ? name.text : "";
}
