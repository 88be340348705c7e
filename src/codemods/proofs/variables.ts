import { ts } from "../../compiler/index.js";
import {
  isAssignment,
  isConstant,
  isFunctionNode,
  isHoistedVariable,
  isPatternDefault,
  isVariable,
  isWritten,
  skipTransparent,
  type Variable,
} from "../../compiler/nodes.js";
import { memoize } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import {
  ANYTHING,
  ARRAY,
  BIGINT,
  UNCHECKED,
  isOnly,
  type Kinds,
  NUMBER,
  OBJECT,
  SCALAR,
  STRING,
  UNDEFINED,
  unionOf,
} from "../catalog/kinds.js";
import { kindsPastGuards } from "../flow/guards.js";
import type { LoadOrder } from "../flow/load-order.js";
import type { CallGraph } from "./call-graph.js";

/**
 * The kinds of value that a variable may hold: everything assigned to it, minus what the checks before the use rule
 * out.
 */
export class Variables {
  constructor(
    private readonly catalog: Catalog,
    private readonly calls: CallGraph,
    private readonly loadOrder: LoadOrder,
    private readonly kindsOf: (expression: ts.Expression) => Kinds,
  ) {}

  kindsAt(use: ts.Identifier): Kinds {
    const declarations = this.catalog.declarationsAt(use).filter((one) => !isTypeOnly(one));
    const [declaration] = declarations;
    if (!declaration || !this.isDefinedByOwnCode(declaration)) return ANYTHING;
    // A read before initialisation should throw, but gives undefined in a bundle or a CommonJS cycle.
    const ifEarly = this.loadOrder.isInitialised(use) ? 0 : UNDEFINED;
    if (!isVariable(declaration)) return OBJECT | ifEarly;
    if (declarations.length > 1) return ANYTHING;
    const isLocal = declaration.getSourceFile() === use.getSourceFile();
    const isFixed = isLocal && !isHoistedVariable(declaration) && this.writesTo(declaration).length === 0;
    const kinds = this.assignedTo(declaration) | ifEarly;
    return isFixed ? kinds & kindsPastGuards(this.catalog, use, declaration) : kinds;
  }

  private isDefinedByOwnCode(declaration: ts.Declaration): boolean {
    const isAmbient =
      declaration.getSourceFile().isDeclarationFile ||
      (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0;
    const isKnownForm =
      isVariable(declaration) ||
      ts.isFunctionLike(declaration) ||
      ts.isClassLike(declaration) ||
      ts.isEnumDeclaration(declaration);
    return isKnownForm && !isAmbient && this.catalog.fileOf(declaration) !== undefined;
  }

  private readonly writesTo = memoize((variable: Variable) => this.catalog.usesOf(variable).filter(isWritten));

  private readonly assignedTo = memoize((variable: Variable): Kinds => {
    const isWritableElsewhere =
      !isConstant(variable) &&
      (ts.findAncestor(variable, ts.isModuleDeclaration) || !ts.isExternalModule(variable.getSourceFile()));
    if (isWritableElsewhere) return ANYTHING;
    const writes = this.writesTo(variable).map(({ parent }) => parent);
    const isStep = (write: ts.Node): boolean => ts.isPrefixUnaryExpression(write) || ts.isPostfixUnaryExpression(write);
    const assigned = unionOf(
      writes.filter((write) => !isStep(write)),
      (write) => (isAssignment(write) && !isPatternDefault(write) ? this.kindsOf(write) : ANYTHING),
    );
    const kinds = this.initialOf(variable) | assigned | (isHoistedVariable(variable) ? UNDEFINED : 0);
    if (!writes.some(isStep)) return kinds;
    return kinds | (isOnly(kinds, SCALAR) ? NUMBER : NUMBER | BIGINT);
  });

  private initialOf(variable: Variable): Kinds {
    if (ts.isVariableDeclaration(variable)) return this.declaredWith(variable);
    if (variable.dotDotDotToken) return ts.isObjectBindingPattern(variable.parent) ? OBJECT : ARRAY;
    const given = ts.isParameter(variable)
      ? this.passedTo(variable)
      : ANYTHING | (this.initialOf(variable.parent.parent) & UNCHECKED);
    return variable.initializer ? (given & ~UNDEFINED) | this.kindsOf(variable.initializer) : given;
  }

  private declaredWith({ initializer, parent }: ts.VariableDeclaration): Kinds {
    if (initializer) return this.kindsOf(initializer);
    const loop = parent.parent;
    if (ts.isCatchClause(parent)) return ANYTHING;
    if (ts.isForInStatement(loop)) return STRING;
    if (!ts.isForOfStatement(loop)) return UNDEFINED;
    const items = skipTransparent(loop.expression);
    const isListed = ts.isArrayLiteralExpression(items) && !loop.awaitModifier;
    return isListed ? unionOf(items.elements, this.kindsOf) : ANYTHING | (this.kindsOf(loop.expression) & UNCHECKED);
  }

  private passedTo(parameter: ts.ParameterDeclaration): Kinds {
    const signature = parameter.parent;
    const calls = isFunctionNode(signature) ? this.calls.callsOf(signature) : undefined;
    // A function with no known callers may be called with anything.
    if (!calls?.length) return ANYTHING;
    const index = signature.parameters.filter(({ name }) => name.getText() !== "this").indexOf(parameter);
    return unionOf(calls, ({ arguments: args }) => {
      if (args.slice(0, index + 1).some(ts.isSpreadElement)) return ANYTHING;
      return args[index] ? this.kindsOf(args[index]) : UNDEFINED;
    });
  }
}

function isTypeOnly(declaration: ts.Declaration): boolean {
  return ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration);
}
