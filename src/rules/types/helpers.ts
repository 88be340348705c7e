import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { isVendoredModule, isVendoredSource } from "./brand.js";
import { callSignaturesOf } from "./checker.js";
import { packageOf, PACKAGES } from "./libraries.js";
import type { TypedFile } from "./typed-file.js";

const HEADER = /^\uFEFF?\/\/ result-migrate [\w-]+-helpers \S+ sha256:/m;

/** Leaves room for a licence notice above the header. */
const HEADER_REACH = 2000;

/** Whether this is the file of helpers that the command vendors for another library, such as neverthrow. */
function isHelperModule({ text }: { readonly text: string }): boolean {
  return HEADER.test(text.slice(0, HEADER_REACH));
}

/** Whether the file being linted is one that the command wrote. */
export function isVendoredFile(sourceCode: TSESLint.SourceCode): boolean {
  return isVendoredModule(sourceCode) || isHelperModule(sourceCode);
}

/** The declared name of the vendored helper that `node` stands for, however it was imported. */
export function helperNamedBy(file: TypedFile, node: TSESTree.Node): string | undefined {
  const declaration = callSignaturesOf(file.checker, file.typeOf(node))[0]?.declaration;
  if (!declaration || !isHelperModule(declaration.getSourceFile())) return undefined;
  return (declaration as Partial<ts.FunctionDeclaration>).name?.text;
}

/** Whether a file is part of a Result library: an installed one, the vendored module, or the vendored helpers. */
export function isLibrarySource(source: ts.SourceFile): boolean {
  return PACKAGES.has(packageOf(source.fileName) ?? "") || isVendoredSource(source) || isHelperModule(source);
}
