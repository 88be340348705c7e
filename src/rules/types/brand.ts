import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { memoizeWeakly } from "../../shared/collections.js";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { propertyType } from "./checker.js";
import { type Shape, VENDORED } from "./libraries.js";

/** The vendored types carry this property, so they are known wherever the file lies and whatever it is called. */
export const BRAND = "~brand";
const BRAND_PREFIX = "result-migrate/";

export function vendoredShapeOf(checker: ts.TypeChecker, type: ts.Type): Shape | undefined {
  const literal = (name: string): string | undefined => {
    const property = propertyType(checker, type, name);
    return property?.isStringLiteral() ? property.value : undefined;
  };
  const brand = literal(BRAND);
  if (!brand?.startsWith(BRAND_PREFIX)) return undefined;
  return VENDORED.shapes.get(literal("tag") ?? brand.slice(BRAND_PREFIX.length));
}

export function isVendoredModule(sourceCode: TSESLint.SourceCode): boolean {
  const isBrand = (member: TSESTree.ClassElement): boolean =>
    "key" in member &&
    member.key.type === AST_NODE_TYPES.Literal &&
    member.key.value === BRAND &&
    sourceCode.getText(member).includes(BRAND_PREFIX);
  return sourceCode.ast.body.some((statement) => {
    const node = statement.type === AST_NODE_TYPES.ExportNamedDeclaration ? statement.declaration : statement;
    return node?.type === AST_NODE_TYPES.ClassDeclaration && node.body.body.some(isBrand);
  });
}

/** Like `isVendoredModule`, for a file other than the one being linted. */
export const isVendoredSource = memoizeWeakly(
  ({ text }: ts.SourceFile) => text.includes(BRAND) && text.includes(`${BRAND_PREFIX}Result`),
);
