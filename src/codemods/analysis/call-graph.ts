import { once } from "../../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { Families } from "../survey/families.js";
import { isPrivate, publishedDeclarations } from "../survey/published.js";
import { holderOf } from "../syntax/functions.js";
import { callOf, type FunctionNode, isConstant, isInlineFunction } from "../syntax/nodes.js";
import { calleeOf } from "./callees.js";

/** Who calls whom, wherever the survey has shown that nobody else does. */
export class CallGraph {
  constructor(
    private readonly catalog: Catalog,
    private readonly families: Families,
  ) {}

  /** Every function that the call may run, if they are known. */
  bodiesOf(call: ts.CallExpression): readonly FunctionNode[] | undefined {
    const callee = calleeOf(this.catalog, call);
    const holder = callee && holderOf(callee);
    if (!callee || !holder) return callee && [callee];
    const isFixed = ts.isFunctionDeclaration(holder) || isConstant(holder);
    const isExported = (ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export) !== 0;
    // No mock can take the place of a function that stays in its file.
    if (isFixed && !isExported && holder.getSourceFile() === call.getSourceFile()) return [callee];
    const { refusal, bodies, standIns } = this.families.of(callee);
    return refusal || standIns?.length ? undefined : bodies;
  }

  /** Every call of the function, if they are known. */
  callsOf(node: FunctionNode): readonly ts.CallExpression[] | undefined {
    if (!holderOf(node)) {
      const immediate = isInlineFunction(node) && !node.name ? callOf(node) : undefined;
      return immediate && [immediate];
    }
    const { refusal, calls, passes, signatures } = this.families.of(node);
    const isPublished = (one: ts.SignatureDeclaration): boolean =>
      !isPrivate(holderOf(one) ?? one) &&
      [holderOf(one), one, one.parent].some((declaration) => declaration && this.published().has(declaration));
    return refusal || passes?.length || signatures.some(isPublished) ? undefined : calls;
  }

  private readonly published = once(() => publishedDeclarations(this.catalog));
}
