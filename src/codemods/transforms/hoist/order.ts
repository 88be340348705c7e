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

/** A Result to check: that of a failure, or of a conditional whose branches give one. */
export interface Check {
  readonly kind: "check";
  readonly node: ts.Expression;
  readonly mayBeMissing: boolean;
}

/** An expression that moves into statements of its own. Its node is without parentheses. */
export type Hoist =
  | Check
  | ({ readonly kind: "temporary" } & Temporary)
  | { readonly kind: "conditional"; readonly node: ts.Expression; readonly conditional: Conditional };

/** For several hoists of one expression. */
const ORDER = ["check", "conditional", "temporary"];

/** Joins the hoists of a file's failures into one list of hoists for each anchor, in the order in which they run. */
export class Hoisting {
  /** The anchors that lie on no conditional's path. */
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
    // A copy or a text serves for the value too, as does whatever a check or a conditional has stored.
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

  /** Whether nothing is left to do of a dropped expression once its hoists have run. */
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

  /** `given ? parse(given) : Ok(0)` is shorter than the `if` that it stands for. */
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
