import { ts } from "../../compiler/index.js";
import { enclosingFunction, isConstant, isVariable, isWritten, skipTransparent } from "../../compiler/nodes.js";
import { memoize } from "../../shared/collections.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import { type Action, actionsIn, actionsOfBody, isAccess, type Operand } from "./actions.js";
import { Notes } from "./effect-notes.js";
import type { Survey } from "./survey.js";
import type { Touches } from "./touches.js";

/** Code that reaches more functions than this may do anything. */
const MAX_FUNCTIONS = 200;

interface Scope {
  /** Picks the calls of which only the operands count. */
  readonly isLeftOut?: (call: ts.CallExpression) => boolean;
  /** A part of which nothing counts. */
  readonly skipped?: ts.Node | undefined;
  /** Whether objects count that only the function around the code can see, as they must for a read in that function. */
  readonly countsLocalObjects?: boolean;
}

/**
 * Answers "what can this code run, read and write?", through the project's own functions. A call that cannot be
 * followed is `calls-unknown`.
 */
export class Effects {
  constructor(private readonly catalog: Survey) {}

  of(nodes: readonly ts.Node[], scope: Scope = {}): Touches {
    const touches = this.sumUp(
      nodes.flatMap((node) => actionsIn(node, scope.skipped)),
      scope,
    );
    // The set grows while it is read.
    for (const body of touches.runs) {
      if (touches.runs.size > MAX_FUNCTIONS) {
        touches.addAnything();
        break;
      }
      touches.add(this.ofBody(body));
    }
    return touches;
  }

  private readonly ofBody = memoize((node: ts.Node): Touches => {
    const touches = this.sumUp(actionsOfBody(node), {});
    // The callee waits by itself; its caller goes on.
    touches.flags.delete("waits");
    return touches;
  });

  private sumUp(actions: readonly Action[], { isLeftOut, countsLocalObjects }: Scope): Touches {
    const isPrivate = (object: Operand): boolean =>
      ts.isExpression(object) && (countsLocalObjects ? this.isFresh(object) : this.isPrivateToCall(object));
    const notes = new Notes(this.catalog, isPrivate, this.isSharedVariable);
    for (const action of actions) {
      const isOmitted = action.kind === "call" && ts.isCallExpression(action.node) && isLeftOut?.(action.node);
      if (!isOmitted) notes.note(action);
    }
    return notes.touches;
  }

  private readonly isSharedVariable = memoize((variable: ts.Declaration): boolean => {
    if (!isVariable(variable) || isConstant(variable) || !this.catalog.fileOf(variable)) return false;
    const [owner, uses] = [enclosingFunction(variable), this.catalog.usesOf(variable)];
    return uses.some(isWritten) && (!owner || uses.some((use) => enclosingFunction(use) !== owner));
  });

  /** Whether the object is one that this very call has made, and has not yet let anything else see. */
  private isPrivateToCall(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    const owner = enclosingFunction(node);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return owner !== undefined && ts.isConstructorDeclaration(owner);
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    return variable ? this.holdsPrivateObject(variable) : this.isFresh(node);
  }

  private readonly holdsPrivateObject = memoize((variable: ts.Declaration): boolean => {
    if (!ts.isVariableDeclaration(variable) || !isConstant(variable) || !variable.initializer) return false;
    const owner = enclosingFunction(variable);
    const staysInside = (use: ts.Node): boolean => {
      const { parent } = use;
      const isOwner = isAccess(parent) && parent.expression === use;
      const leaves = ts.isReturnStatement(parent) || ts.isThrowStatement(parent);
      return enclosingFunction(use) === owner && (isOwner || leaves || ts.isSpreadElement(parent));
    };
    return (
      owner !== undefined &&
      this.isFresh(skipTransparent(variable.initializer)) &&
      this.catalog.usesOf(variable).every(staysInside)
    );
  });

  private isFresh(node: ts.Expression): boolean {
    if (ts.isNewExpression(node)) return builtInCalledBy(this.catalog, node) !== undefined;
    return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isLiteralExpression(node);
  }
}
