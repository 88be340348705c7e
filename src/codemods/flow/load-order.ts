import { namedDeclarationOf, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  enclosingFunction,
  findAll,
  hasModifier,
  hasOwn,
  isFunctionNode,
  isHoistedVariable,
  isPropertyName,
  isWithin,
} from "../../compiler/nodes.js";
import { memoize, reachable } from "../../shared/collections.js";
import { builtInCalledBy, isOfLanguage } from "../catalog/built-ins.js";
import { functionNamedBy } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ImportGraph } from "../catalog/imports.js";

/**
 * Answers "does it load in the same order?": whether a name is sure to be initialised where it is read, and whether its
 * import survives compilation.
 */
export class LoadOrder {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
  ) {}

  /** Whether the name is initialised whenever this use can run. */
  isInitialised(use: ts.Identifier): boolean {
    const declaration = this.bindingOf(use);
    return declaration ? this.hasValueAt(declaration, use) : use.text === "undefined";
  }

  /** The first read in this code of one of the project's variables or classes that may not be initialised yet. */
  earlyReadIn(code: ts.Node): ts.Identifier | undefined {
    const { catalog } = this;
    const isInitialisedLate = (one: ts.Declaration): boolean =>
      (ts.isVariableDeclaration(one) || ts.isBindingElement(one) || ts.isClassDeclaration(one)) &&
      catalog.fileOf(one) !== undefined &&
      !(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Ambient) &&
      !one.getSourceFile().isDeclarationFile &&
      !isWithin(one, code);
    return findAll(code, ts.isIdentifier)
      .filter((name) => !isPropertyName(name) && !ts.isPartOfTypeNode(name))
      .find((name) => catalog.declarationsAt(name).some(isInitialisedLate) && !this.isInitialised(name));
  }

  /** Whether new code at this place can read the name: it is initialised, and the compiler already emits its import. */
  canRead(name: string, place: ts.Node): boolean {
    const symbol = this.catalog.checker(place).resolveName(name, place, ts.SymbolFlags.Value, false);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    return declaration !== undefined && this.isLoaded(name, place) && this.hasValueAt(declaration, place);
  }

  private hasValueAt(declaration: ts.Declaration, use: ts.Node): boolean {
    if (declaration.getSourceFile() !== use.getSourceFile()) return isAlwaysThere(declaration);
    const imported = ts.findAncestor(declaration, ts.isImportDeclaration);
    if (imported) return !this.leadsBack(imported) || !(isAtLoad(use) || this.mayRunEarly(use.getSourceFile()));
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) return false;
    if (ts.isFunctionDeclaration(declaration) || ts.isFunctionExpression(declaration)) return true;
    const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    const statement = ts.isVariableDeclaration(root) ? root.parent.parent : root;
    const isInList = ts.isVariableStatement(statement) || ts.isDeclarationStatement(statement);
    // Parameters, and the variables of a loop's head or a `catch`.
    if (!isInList) return use.pos >= root.end && !isInIterable(use, statement) && !isHoistedVariable(root);
    return !ts.isImportEqualsDeclaration(root) && this.runsAfter(use, root, statement.parent);
  }

  /**
   * Whether the name can be used as a value without loading another module. The compiler drops an import that is used
   * only for types, and a new use as a value would bring it back.
   */
  isLoaded(name: string, place: ts.Node): boolean {
    const symbol = this.catalog.checker(place).resolveName(name, place, ts.SymbolFlags.Value, false);
    const [binding] = symbol?.declarations ?? [];
    const imported = binding && ts.findAncestor(binding, ts.isImportDeclaration);
    if (!binding || !imported?.importClause) return binding !== undefined;
    if (ts.isTypeOnlyImportDeclaration(binding)) return false;
    if (this.catalog.fileOf(place)?.project.options.verbatimModuleSyntax) return true;
    return findAll(imported.importClause, ts.isIdentifier).some((local) =>
      this.catalog.mentions(local.text, place.getSourceFile()).some((use) => this.isValueUseOf(use, imported)),
    );
  }

  private isValueUseOf(use: ts.Identifier, imported: ts.ImportDeclaration): boolean {
    const { parent } = use;
    const isRead = ts.isCallOrNewExpression(parent) || ts.isBinaryExpression(parent);
    const binding = isRead ? this.bindingOf(use) : undefined;
    return binding !== undefined && ts.findAncestor(binding, ts.isImportDeclaration) === imported;
  }

  /** What declares the name in this file: for an import, its specifier. */
  private bindingOf(use: ts.Identifier): ts.Declaration | undefined {
    const checker = this.catalog.checker(use);
    const isShorthand = ts.isShorthandPropertyAssignment(use.parent) && use.parent.name === use;
    const symbol = isShorthand
      ? checker.getShorthandAssignmentValueSymbol(use.parent)
      : checker.getSymbolAtLocation(use);
    return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  }

  /** Whether the import is part of a cycle, in which either module may run before the other. */
  private leadsBack({ moduleSpecifier }: ts.ImportDeclaration): boolean {
    const target = ts.isStringLiteral(moduleSpecifier) && this.graph.resolve(moduleSpecifier.text, moduleSpecifier);
    return target ? this.graph.leadsTo(target, moduleSpecifier.getSourceFile()) : false;
  }

  /** Whether the file is in an import cycle in which some module may call the project's code while it loads. */
  private readonly mayRunEarly = memoize((source: ts.SourceFile): boolean => {
    const next = (one: ts.SourceFile): ts.SourceFile[] =>
      this.graph.importsOf(one).filter((imported) => this.graph.leadsTo(imported, source));
    return [...reachable(next(source), next)].some(this.callsAtLoad);
  });

  private readonly callsAtLoad = memoize((source: ts.SourceFile): boolean => {
    const isInert = (call: ts.CallExpression | ts.NewExpression): boolean =>
      builtInCalledBy(this.catalog, call) !== undefined &&
      !call.arguments?.some((one) => functionNamedBy(this.catalog, one));
    return hasOwn(source, (node) =>
      ts.isCallOrNewExpression(node) ? !isInert(node) : ts.isCallLikeExpression(node) && !ts.isBinaryExpression(node),
    );
  });

  /**
   * Whether the use can run only after the declaration has. For a use inside a function or class, the same must hold
   * for every reference to that function or class.
   */
  private runsAfter(use: ts.Node, declaration: ts.Declaration, scope: ts.Node): boolean {
    const source = use.getSourceFile();
    const places = new Set([use]);
    for (const place of places) {
      const statement = ts.findAncestor(place, ({ parent }) => parent === scope);
      if (!statement) return false;
      if (place.pos >= declaration.end && !ts.isFunctionDeclaration(statement)) {
        if (ts.isExportDeclaration(statement) && this.mayRunEarly(source)) return false;
        continue;
      }
      const deferred = deferredIn(statement, place);
      const isExported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
      if (!deferred || !ts.isExternalModule(source)) return false;
      const mayBeCalledFromOutside = isExported && (!ts.isSourceFile(scope) || this.mayRunEarly(source));
      if (mayBeCalledFromOutside) return false;
      for (const mention of this.catalog.usesOf(deferred)) if (!ts.isPartOfTypeNode(mention)) places.add(mention);
    }
    return true;
  }
}

/** The function or class that the statement declares, provided that `place` runs only when that is called or used. */
function deferredIn(statement: ts.Node, place: ts.Node): ts.NamedDeclaration | undefined {
  if (ts.isFunctionDeclaration(statement)) return statement;
  const outermost = ts.findAncestor(place, (up) => isFunctionNode(up) && !isInFunctionOf(statement, up));
  if (!outermost || !isFunctionNode(outermost) || !isWithin(outermost, statement)) return undefined;
  if (ts.isClassDeclaration(statement)) return runsCodeWhenDefined(statement) ? undefined : statement;
  const declaration = namedDeclarationOf(outermost);
  return declaration?.parent.parent === statement ? declaration : undefined;
}

function isInFunctionOf(statement: ts.Node, node: ts.Node): boolean {
  const outer = enclosingFunction(node);
  return outer !== undefined && isWithin(outer, statement);
}

function runsCodeWhenDefined(node: ts.ClassDeclaration): boolean {
  const isStaticField = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) && hasModifier(member, ts.SyntaxKind.StaticKeyword);
  return (
    node.members.some((member) => ts.isClassStaticBlockDeclaration(member) || isStaticField(member)) ||
    [node, ...node.members].some((one) => ts.canHaveDecorators(one) && ts.getDecorators(one))
  );
}

function isInIterable(use: ts.Node, loop: ts.Node): boolean {
  return (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) && isWithin(use, loop.expression);
}

/** Whether it is a global that every environment has. Reading any other, such as `window`, may throw. */
function isAlwaysThere(declaration: ts.Declaration): boolean {
  return isOfLanguage(declaration) || ts.getNameOfDeclaration(declaration)?.getText() === "console";
}

function isAtLoad(node: ts.Node): boolean {
  return runningFunction(node) === undefined;
}
