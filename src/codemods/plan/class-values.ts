import { ts } from "../../compiler/index.js";
import { findAll, hasModifier, hasOwn, isMethodCall, isPropertyName } from "../../compiler/nodes.js";
import { memoizeWeakly } from "../../shared/collections.js";
import { isGlobal, isOfPlatform } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { type ImportGraph, isModuleStatement, isTypeOnlyStatement } from "../catalog/imports.js";
import type { LoadOrder } from "../flow/load-order.js";
import { type ErrorType, namingOf } from "./error-types.js";

interface ModuleFacts {
  readonly catalog: Catalog;
  readonly graph: ImportGraph;
  readonly loadOrder: LoadOrder;
}

/** An error class as `Result.catching` is given it. */
export interface CaughtClass {
  /** What the signature lists. */
  readonly error: ErrorType;
  readonly name: string;
  /** The package or file that it has yet to be imported from. */
  readonly from?: string | ts.SourceFile;
}

/**
 * How code at this place can refer to the class, if it can. Unlike a type, a class has to exist at run time: it must be
 * initialised by then, and importing it must not change which modules load, or in which order.
 */
export function classValueAt(facts: ModuleFacts, error: ErrorType, place: ts.Node): CaughtClass | undefined {
  const { catalog, loadOrder } = facts;
  const { text: name, declaration } = error;
  const naming = declaration && namingOf(catalog, error, place);
  if (!declaration || !naming) return undefined;
  if (isOfPlatform(declaration)) return isGlobal(catalog, name, place) ? { error, name } : undefined;
  if (!ts.isClassLike(declaration) || hasComputedMember(declaration)) return undefined;
  const { from } = naming;
  if (from) return canImport(facts, from, place) ? { error, name, from } : undefined;
  return loadOrder.canRead(name, place) && !mayBeMocked(facts, declaration.getSourceFile())
    ? { error, name }
    : undefined;
}

/** A computed member may be `Symbol.hasInstance`, which `instanceof` would run. */
function hasComputedMember({ members }: ts.ClassLikeDeclaration): boolean {
  return members.some(({ name }) => name !== undefined && ts.isComputedPropertyName(name));
}

function canImport(facts: ModuleFacts, from: string | ts.SourceFile, place: ts.Node): boolean {
  const { graph, loadOrder } = facts;
  const source = place.getSourceFile();
  if (mayBeMocked(facts, from) || (typeof from !== "string" && graph.leadsTo(from, source))) return false;
  const host = source.statements.filter(ts.isImportDeclaration).find((one) => {
    const specifier = isModuleStatement(one) && !isTypeOnlyStatement(one) ? one.moduleSpecifier.text : undefined;
    return specifier !== undefined && (specifier === from || graph.resolve(specifier, one) === from);
  });
  const bindings = host?.importClause?.namedBindings;
  const names = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
  if (names.some(({ name }) => loadOrder.isLoaded(name.text, place))) return true;
  return typeof from !== "string" && onlyDeclares(facts, from, []);
}

/** A test's factory for the module may leave the class out, and then reading it throws. */
function mayBeMocked({ catalog, graph }: ModuleFacts, module: string | ts.SourceFile): boolean {
  return ["mock", "doMock", "unstable_mockModule"]
    .flatMap((method) => catalog.names.get(method) ?? [])
    .some(({ parent: { parent: call } }) => {
      const [specifier] = isMethodCall(call) ? call.arguments : [];
      const texts = specifier ? findAll(specifier, ts.isStringLiteralLike).map(({ text }) => text) : [];
      return texts.some((text) => text === module || graph.resolve(text, call) === module);
    });
}

/** Whether loading the module does nothing but declare things, so that the moment at which it loads cannot matter. */
function onlyDeclares(facts: ModuleFacts, source: ts.SourceFile, importers: readonly ts.SourceFile[]): boolean {
  if (importers.includes(source)) return false;
  return source.statements.every((statement) => {
    if (!isModuleStatement(statement)) return !runsCode(statement);
    const { text } = statement.moduleSpecifier;
    if (isTypeOnlyStatement(statement) || text.startsWith("node:")) return true;
    const imported = facts.graph.resolve(text, statement);
    return imported !== undefined && onlyDeclares(facts, imported, [...importers, source]);
  });
}

const runsCode = memoizeWeakly((statement: ts.Statement): boolean => {
  const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
  if (isType || ts.isFunctionDeclaration(statement) || ts.isExportDeclaration(statement)) return false;
  if (ts.isExportAssignment(statement)) return !ts.isIdentifier(statement.expression);
  if (ts.isEnumDeclaration(statement)) return statement.members.some(readsAnything);
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations.some(readsAnything);
  if (!ts.isClassDeclaration(statement)) return true;
  const isEager = (node: ts.Node): node is ts.Node =>
    ts.isDecorator(node) ||
    ts.isComputedPropertyName(node) ||
    ts.isClassStaticBlockDeclaration(node) ||
    (ts.isHeritageClause(node) && hasOwn(node, ts.isCallExpression)) ||
    (ts.isPropertyDeclaration(node) && hasModifier(node, ts.SyntaxKind.StaticKeyword) && readsAnything(node));
  return findAll(statement, isEager).length > 0;
});

/** Whether the initial value is more than literals and functions. */
function readsAnything({ initializer }: { readonly initializer?: ts.Expression }): boolean {
  const isRead = (node: ts.Node): boolean =>
    ts.isCallLikeExpression(node) || (ts.isIdentifier(node) && !isPropertyName(node) && !ts.isPartOfTypeNode(node));
  return initializer !== undefined && hasOwn(initializer, isRead);
}
