import { branchesOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { isBinary, isWithin, skipParentheses, withParentheses } from "../../../compiler/nodes.js";
import { append } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { FilePlan } from "../../emit/file-plan.js";
import { isWideningContainer } from "../../plan/collectors.js";
import type { Failure } from "../../plan/failures.js";
import { type Conditional, isDropped } from "../../proofs/conditionals.js";
import type { HoistPlan } from "../../proofs/hoisting.js";
import type { Temporary } from "../../proofs/temporaries.js";
import { isOptional } from "../functions/exits.js";

/** An expression whose Result is stored and checked: a failing call, or a ternary whose branches all give a Result. */
export interface Check {
  readonly kind: "check";
  readonly node: ts.Expression;
  /** True for a call such as `store?.load()`, which may give undefined instead of a Result. */
  readonly mayBeMissing: boolean;
}

/** An expression that moves into statements of its own. `node` is the expression inside any parentheses. */
export type Hoist =
  | Check
  | ({ readonly kind: "temporary" } & Temporary)
  | { readonly kind: "conditional"; readonly node: ts.Expression; readonly conditional: Conditional };

/** The order of the hoists that share one expression. */
const ORDER = ["check", "conditional", "temporary"];

/**
 * Merges the hoist plans of a file's failures into one list for each anchor, in the order of evaluation. An anchor is
 * the node before which the new statements go.
 */
export class Hoisting {
  /** The outermost anchors. The others are paths of conditionals, and are written as part of those. */
  readonly anchors = new Set<ts.Node>();
  private readonly byAnchor = new Map<ts.Node, Hoist[]>();
  private readonly byNode = new Map<ts.Node, Hoist[]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly file: FilePlan,
    failures: readonly Failure[],
  ) {
    const hoistPlans: HoistPlan[] = [];
    for (const failure of failures) {
      const { node, kind } = failure;
      if (failure.hoistPlan && kind !== "thrower" && ts.isExpression(node))
        this.add(failure.hoistPlan.anchor, { kind: "check", node, mayBeMissing: isOptional(failure) });
      for (let hoistPlan = failure.hoistPlan; hoistPlan; hoistPlan = hoistPlan.outer?.hoistPlan) {
        const { outer } = hoistPlan;
        hoistPlans.push(hoistPlan);
        if (!outer) this.anchors.add(hoistPlan.anchor);
        else if (!this.has(outer.conditional.node, "conditional"))
          this.add(outer.hoistPlan.anchor, {
            kind: "conditional",
            node: outer.conditional.node,
            conditional: outer.conditional,
          });
      }
    }
    // Temporaries for plain values come last. One is needless if its node is already stored by any other hoist.
    for (const isValue of [false, true])
      for (const { anchor, temporaries } of hoistPlans)
        for (const temporary of temporaries.filter(({ keeps }) => (keeps === "value") === isValue))
          if (isValue ? !this.byNode.has(temporary.node) : !this.has(temporary.node, "temporary"))
            this.add(anchor, { kind: "temporary", ...temporary });
    for (const [anchor, hoists] of [...this.byAnchor]) for (const hoist of hoists) this.moveIntoChain(anchor, hoist);
  }

  at(anchor: ts.Node): Hoist[] {
    return (this.byAnchor.get(anchor) ?? [])
      .map((hoist): Hoist =>
        this.givesResult(hoist) ? { kind: "check", node: hoist.node, mayBeMissing: false } : hoist,
      )
      .sort(
        (a, b) => a.node.end - b.node.end || b.node.pos - a.node.pos || ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind),
      );
  }

  has(node: ts.Node, kind: Hoist["kind"]): boolean {
    return this.byNode.get(node)?.some((hoist) => hoist.kind === kind) ?? false;
  }

  /** Whether the hoists do all the work of an expression whose value is unused, so that it can be deleted. */
  isSpent(expression: ts.Expression): boolean {
    const node = skipParentheses(expression);
    if (isBinary(node, ts.SyntaxKind.CommaToken) && this.has(skipParentheses(node.left), "temporary"))
      return this.isSpent(node.right);
    return this.has(node, "check") || this.has(node, "conditional");
  }

  private add(anchor: ts.Node, hoist: Hoist): void {
    append(this.byAnchor, anchor, hoist);
    append(this.byNode, hoist.node, hoist);
  }

  /** In `meter?.read(parse(text))`, the check of `read` has to follow that of its argument, under the same `if`. */
  private moveIntoChain(anchor: ts.Node, hoist: Hoist): void {
    if (hoist.kind !== "conditional" || hoist.conditional.kind !== "chain") return;
    const { link } = hoist.conditional;
    const isInside = ({ kind, node }: Hoist): boolean =>
      kind === "check" && isWithin(node, hoist.node) && node.end >= link.end;
    const all = this.byAnchor.get(anchor) ?? [];
    this.byAnchor.set(
      anchor,
      all.filter((one) => !isInside(one)),
    );
    for (const { node } of all.filter(isInside))
      append(this.byAnchor, link.questionDotToken, { kind: "check", node, mayBeMissing: false });
  }

  /**
   * Whether a ternary can be checked as one Result, as in `given ? parse(given) : Ok(0)`. That is shorter than an `if`.
   */
  private givesResult(hoist: Hoist): boolean {
    if (hoist.kind !== "conditional" || hoist.conditional.kind !== "choice" || isDropped(hoist.node)) return false;
    const { node } = hoist.conditional;
    const isPlain = (branch: ts.Expression): boolean => {
      const failure = this.file.failureAt(branch);
      const [only, other] = this.byAnchor.get(branch) ?? [];
      const givesOption = failure !== undefined && this.file.absenceOf(failure) !== undefined;
      const hasArms = failure !== undefined && this.file.handled.has(failure);
      if (failure?.kind === "thrower" || other || givesOption || hasArms) return false;
      if (!only) return true;
      return (
        only.node === skipParentheses(branch) && (only.kind === "check" ? !only.mayBeMissing : this.givesResult(only))
      );
    };
    const losesContext =
      branchesOf(node).some(isWideningContainer) && this.catalog.checker(node).getContextualType(withParentheses(node));
    return !losesContext && isPlain(node.whenTrue) && isPlain(node.whenFalse);
  }
}
