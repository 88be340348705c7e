import { namedDeclarationOf, isFixed, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, type FunctionNode, isInlineFunction } from "../../compiler/nodes.js";
import { functionsBehind } from "../callers/function-groups.js";
import type { SignatureGroups } from "../callers/signature-groups.js";
import { calleeOf } from "../catalog/callees.js";
import { isPrivate } from "../catalog/published.js";
import type { Survey } from "../flow/survey.js";

/** The callers and callees of the project's functions. It answers only where the list is known to be complete. */
export class CallGraph {
  constructor(
    private readonly catalog: Survey,
    private readonly groups: SignatureGroups,
  ) {}

  /** Every function that the call may run, if they are known. */
  bodiesOf(call: ts.CallExpression): readonly FunctionNode[] | undefined {
    const callee = calleeOf(this.catalog, call);
    if (!callee) return this.bodiesInTable(call);
    const declaration = namedDeclarationOf(callee);
    if (!declaration) return [callee];
    const isExported = (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0;
    // A function that is not exported cannot be mocked, so there is no need to look up its signature group.
    if (isFixed(declaration) && !isExported && declaration.getSourceFile() === call.getSourceFile()) return [callee];
    const { refusal, bodies, mocks } = this.groups.of(callee);
    return refusal || mocks?.length ? undefined : bodies;
  }

  /** Every call of the function, if they are known. */
  callsOf(node: FunctionNode): readonly ts.CallExpression[] | undefined {
    if (!namedDeclarationOf(node)) {
      const immediate = isInlineFunction(node) && !node.name ? callOf(node) : undefined;
      return immediate && [immediate];
    }
    const { refusal, calls, passes, signatures, tableHolders = [] } = this.groups.of(node);
    if (tableHolders.some((one) => this.catalog.published.isExported(one))) return undefined;
    return refusal || passes?.length || signatures.some((one) => this.isPublished(one)) ? undefined : calls;
  }

  /** The functions behind a call through a table of functions, as in `repo.find(id)` or `handlers[kind](id)`. */
  private bodiesInTable(call: ts.CallExpression): readonly FunctionNode[] | undefined {
    const [first] = functionsBehind(this.catalog, call);
    const group = first && this.groups.of(first);
    return group && !group.refusal && !group.mocks?.length && group.calls.includes(call) ? group.bodies : undefined;
  }

  private isPublished(signature: ts.SignatureDeclaration): boolean {
    const { published } = this.catalog;
    const declaration = namedDeclarationOf(signature);
    if (isPrivate(declaration ?? signature)) return false;
    // A standalone function that is only ever called cannot be exposed through a type, so the cheaper test is enough.
    const isPlain = declaration !== undefined && isFree(declaration);
    return [declaration, signature, signature.parent].some(
      (one) => one && (isPlain ? published.isExported(one) : published.has(one)),
    );
  }
}
