import { returnedExpressions, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  enclosingFunction,
  isConstant,
  isFunctionNode,
  isVariable,
  isWritten,
  skipTransparent,
} from "../../compiler/nodes.js";
import { memoize, reachable } from "../../shared/collections.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { type Action, actionsIn, actionsOfBody, type Operand } from "./actions.js";
import { isAccess } from "./calls-and-accesses.js";
import type { Dispatch } from "./dispatch.js";
import { Notes } from "./effect-notes.js";
import type { HiddenRuns } from "./hidden-runs.js";
import type { Touches } from "./touches.js";

/** Code that reaches more functions than this is assumed to do anything. */
const MAX_FUNCTIONS = 200;

interface Scope {
  /** Picks calls to ignore. Evaluating their callee and arguments still counts. */
  readonly isLeftOut?: (call: ts.CallExpression) => boolean;
  /** A part of the code to ignore entirely. */
  readonly skipped?: ts.Node | undefined;
  /**
   * Whether to include objects that are local to the enclosing function. They matter to other code in that function.
   */
  readonly countsLocalObjects?: boolean;
}

/**
 * Answers "what can this code run, read and write?", following calls into the project's own functions. A call that
 * cannot be followed sets the flag `calls-unknown`.
 */
export class Effects {
  constructor(
    private readonly catalog: Catalog,
    private readonly dispatch: Dispatch,
    private readonly hiddenRuns: HiddenRuns,
  ) {}

  /** Past `MAX_FUNCTIONS` the answer is "anything", and its `runs` is incomplete. `runsOf` has no such limit. */
  of(nodes: readonly ts.Node[], scope: Scope = {}): Touches {
    const touches = this.ofOwnCode(nodes, scope);
    // The loop also visits the functions that `touches.add` puts into the set.
    for (const body of touches.runs) {
      if (touches.runs.size > MAX_FUNCTIONS) {
        touches.addAnything();
        break;
      }
      touches.add(this.ofBody(body));
    }
    return touches;
  }

  /** Every function of the project that the code is seen to run, at any depth. */
  runsOf(nodes: readonly ts.Node[], scope: Scope = {}): Set<ts.Node> {
    return reachable(this.ofOwnCode(nodes, scope).runs, (body) => this.ofBody(body).runs);
  }

  private ofOwnCode(nodes: readonly ts.Node[], scope: Scope): Touches {
    const actions = nodes.flatMap((node) => actionsIn(node, scope.skipped));
    return this.sumUp(actions, scope);
  }

  private readonly ofBody = memoize((node: ts.Node): Touches => {
    const touches = this.sumUp(actionsOfBody(node), {});
    // An `await` in the callee does not pause its caller.
    touches.flags.delete("waits");
    // If a constructor returns an existing object, a subclass sets its fields on that object.
    if (ts.isConstructorDeclaration(node) && isFunctionNode(node) && returnedExpressions(node).length > 0)
      touches.addAnything();
    return touches;
  });

  private sumUp(actions: readonly Action[], { isLeftOut, countsLocalObjects }: Scope): Touches {
    const isPrivate = (object: Operand): boolean =>
      ts.isExpression(object) && (countsLocalObjects ? this.isFresh(object) : this.isPrivateToCall(object));
    const notes = new Notes(this.catalog, this.dispatch, this.hiddenRuns, isPrivate, this.isSharedVariable);
    for (const action of actions) {
      const isOmitted = action.kind === "call" && ts.isCallExpression(action.node) && isLeftOut?.(action.node);
      if (!isOmitted) notes.note(action);
    }
    return notes.touches;
  }

  private readonly isSharedVariable = memoize((variable: ts.Declaration): boolean => {
    if (!isVariable(variable) || isConstant(variable) || !this.catalog.fileOf(variable)) return false;
    const [enclosing, uses] = [enclosingFunction(variable), this.catalog.usesOf(variable)];
    return uses.some(isWritten) && (!enclosing || uses.some((use) => runningFunction(use) !== enclosing));
  });

  /** Whether the enclosing function created the object, and lets no other code see it before it returns. */
  private isPrivateToCall(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    const enclosing = enclosingFunction(node);
    if (node.kind === ts.SyntaxKind.ThisKeyword)
      return enclosing !== undefined && ts.isConstructorDeclaration(enclosing);
    const [variable] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    return variable ? this.holdsPrivateObject(variable) : this.isFresh(node);
  }

  private readonly holdsPrivateObject = memoize((variable: ts.Declaration): boolean => {
    if (!ts.isVariableDeclaration(variable) || !isConstant(variable) || !variable.initializer) return false;
    const enclosing = enclosingFunction(variable);
    const staysInside = (use: ts.Node): boolean => {
      const { parent } = use;
      const isReceiver = isAccess(parent) && parent.expression === use;
      const leaves = ts.isReturnStatement(parent) || ts.isThrowStatement(parent);
      return enclosingFunction(use) === enclosing && (isReceiver || leaves || ts.isSpreadElement(parent));
    };
    return (
      enclosing !== undefined &&
      this.isFresh(skipTransparent(variable.initializer)) &&
      this.catalog.usesOf(variable).every(staysInside)
    );
  });

  private isFresh(node: ts.Expression): boolean {
    if (ts.isNewExpression(node)) return builtInCalledBy(this.catalog, node) !== undefined;
    return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isLiteralExpression(node);
  }
}
