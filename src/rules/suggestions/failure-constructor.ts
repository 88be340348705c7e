import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES, findVariable } from "../syntax/estree.js";
import { callSignaturesOf, propertyType } from "../types/checker.js";
import type { Library } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";
import { semicolonOf, statementGap } from "./text.js";

export interface FailureConstructor {
  readonly text: string;
  readonly addImport: (fixer: TSESLint.RuleFixer) => TSESLint.RuleFix[];
}

/** How to write `Err` at `node`: through an import that is there, or one more name from a module already imported. */
export function failureConstructorAt(
  file: TypedFile,
  node: TSESTree.Node,
  library: Library,
): FailureConstructor | undefined {
  const scope = file.sourceCode.getScope(node);
  const imports = file.sourceCode.ast.body.filter((statement) => statement.type === AST_NODE_TYPES.ImportDeclaration);
  let importable: FailureConstructor | undefined;
  for (const spelling of library.failureConstructors) {
    const [name = "", ...path] = spelling.split(".");
    for (const declaration of imports.filter((candidate) => provides(file, candidate, name, path, library))) {
      for (const specifier of declaration.importKind === "type" ? [] : declaration.specifiers) {
        const isVisible = findVariable(scope, specifier.local.name)?.defs[0]?.node === specifier;
        const head = isVisible ? spellingThrough(specifier, name) : undefined;
        if (head) return { text: [head, ...path].join("."), addImport: () => [] };
      }
      if (findVariable(scope, name)) continue;
      importable ??= { text: spelling, addImport: (fixer) => [importName(file, fixer, declaration, name)] };
    }
  }
  return importable;
}

function provides(
  file: TypedFile,
  { source }: TSESTree.ImportDeclaration,
  name: string,
  [member]: readonly string[],
  library: Library,
): boolean {
  const { checker } = file;
  const module = file.symbolOf(source);
  const exported = module && checker.tryGetMemberInModuleExports(name, module);
  let type: ts.Type | undefined = exported && checker.getTypeOfSymbol(exported);
  if (type && member) type = propertyType(checker, type, member);
  return (type ? callSignaturesOf(checker, type) : []).some((signature) =>
    file.wrappersIn(signature.getReturnType()).some((wrapper) => wrapper.library === library),
  );
}

function spellingThrough(specifier: TSESTree.ImportClause, name: string): string | undefined {
  if (specifier.type === AST_NODE_TYPES.ImportNamespaceSpecifier) return `${specifier.local.name}.${name}`;
  if (specifier.type !== AST_NODE_TYPES.ImportSpecifier || specifier.importKind === "type") return undefined;
  const { imported, local } = specifier;
  return imported.type === AST_NODE_TYPES.Identifier && imported.name === name ? local.name : undefined;
}

function importName(
  { sourceCode }: TypedFile,
  fixer: TSESLint.RuleFixer,
  declaration: TSESTree.ImportDeclaration,
  name: string,
): TSESLint.RuleFix {
  const first = declaration.specifiers.find(({ type }) => type === AST_NODE_TYPES.ImportSpecifier);
  if (first && declaration.importKind !== "type") {
    return fixer.insertTextBefore(first, `${name},${statementGap(sourceCode, first)}`);
  }
  const line = `import { ${name} } from ${declaration.source.raw}${semicolonOf(sourceCode, declaration)}`;
  return fixer.insertTextAfter(declaration, statementGap(sourceCode, declaration) + line);
}
