import { ts } from "../../compiler/index.js";

/** The names that a file offers to others without being imported. */
export function globalNames(file: ts.SourceFile): string[] {
  const isAugmentation = (node: ts.Node): boolean =>
    ts.isModuleDeclaration(node) &&
    (ts.isStringLiteral(node.name) || (node.flags & ts.NodeFlags.GlobalAugmentation) !== 0);
  const scopes = ts.isExternalModule(file) ? file.statements.filter(isAugmentation) : [file];
  const isOffered = (node: ts.Node): boolean =>
    !ts.isParameter(node) && !ts.isTypeParameterDeclaration(node) && !ts.isPropertyAccessExpression(node);
  return scopes.flatMap((scope) => namesBelow(scope, isOffered, (node) => !ts.isBlock(node)));
}

/** Whether all that the file adds to the globals has a name in `globalNames`, by which any use of it shows. */
export function addsOnlyNamedGlobals(file: ts.SourceFile): boolean {
  const addsUnnamed = (node: ts.Node): boolean => {
    const { name } = node as ts.NamedDeclaration;
    const isSignature = ts.isTypeElement(node) && name === undefined;
    if (isSignature || ts.isHeritageClause(node) || ts.isExportDeclaration(node)) return true;
    return (name !== undefined && !ts.isIdentifier(name)) || (ts.forEachChild(node, addsUnnamed) ?? false);
  };
  const isModuleOnly = ts.isExternalModule(file) && !file.statements.some(ts.isNamespaceExportDeclaration);
  return isModuleOnly && !file.statements.filter(ts.isModuleDeclaration).some(addsUnnamed);
}

/** The names of methods, which can be called on a value that arrived by any route. */
export function methodNames(file: ts.SourceFile): string[] {
  const isFunction = (node: ts.Node | undefined): boolean => node !== undefined && ts.isFunctionLike(node);
  const isMethod = (node: ts.Node): boolean =>
    ts.isMethodDeclaration(node) ||
    ts.isMethodSignature(node) ||
    (ts.isPropertySignature(node) && isFunction(node.type)) ||
    ((ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)) && isFunction(node.initializer));
  return namesBelow(file, isMethod, () => true);
}

function namesBelow(
  root: ts.Node,
  isWanted: (node: ts.Node) => boolean,
  isEntered: (node: ts.Node) => boolean,
): string[] {
  const names: string[] = [];
  const visit = (node: ts.Node): void => {
    const { name } = node as ts.NamedDeclaration;
    if (name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) && isWanted(node)) names.push(name.text);
    if (isEntered(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(root, visit);
  return names;
}
