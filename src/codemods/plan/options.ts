import { branchesOf, namedDeclarationOf, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type Absent, absentLiteral, findAll, type FunctionNode } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { absencesIn, hidesAbsence, isUntyped, isVoid, partsOf, returnedBy } from "../catalog/types.js";
import { ignoresKindOfAbsence, possibleAbsences } from "../proofs/absence.js";
import { callsTo, wrappingRefusal } from "./calls.js";
import { hookRefusal } from "./hooks.js";
import type { Context } from "./plan.js";

export interface OptionPlan {
  readonly absences: ReadonlyMap<SignatureGroup, Absent>;
  readonly sites: ReadonlyMap<FunctionNode, Refusal | undefined>;
}

/** Decides which nullable returns become Options. Unlike a Result, an Option does not spread to the callers. */
export function planOptions(context: Context): OptionPlan {
  const { catalog, groups, options } = context;
  const verdicts = new Map<SignatureGroup, Absent | Refusal>();
  const absences = new Map<SignatureGroup, Absent>();
  const sites = new Map<FunctionNode, Refusal | undefined>();
  for (const node of options.kinds.has("nullable") ? catalog.functions : []) {
    if (!returnsNullable(catalog, node)) continue;
    const asHook = hookRefusal(context, node);
    if (asHook) {
      sites.set(node, asHook);
      continue;
    }
    const group = groups.of(node);
    const verdict = verdicts.get(group) ?? judge(context, group, node);
    verdicts.set(group, verdict);
    if (typeof verdict === "string") absences.set(group, verdict);
    sites.set(node, typeof verdict === "string" ? undefined : verdict);
  }
  return { absences, sites };
}

function hasStrictNulls(catalog: Catalog, node: ts.Node): boolean {
  return catalog.fileOf(node)?.project.options.strictNullChecks ?? false;
}

/**
 * A call in a TypeScript file without `strictNullChecks`. A refused group's calls are only resolved if such a file
 * exists.
 */
function looseCallOf(catalog: Catalog, group: SignatureGroup): ts.Node | undefined {
  const isLoose = (node: ts.Node): boolean =>
    !hasStrictNulls(catalog, node) && /\.[cm]?tsx?$/.test(node.getSourceFile().fileName);
  return group.refusal && !catalog.sources.some(isLoose) ? undefined : group.calls.find(isLoose);
}

function returnsNullable(catalog: Catalog, node: FunctionNode): boolean {
  if (!node.type) {
    const returned = namedDeclarationOf(node) ? returnedExpressions(node).flatMap(branchesOf) : [];
    return returned.some(absentLiteral) && !returned.every(absentLiteral) && !node.asteriskToken;
  }
  let annotation = node.type;
  while (
    ts.isTypeReferenceNode(annotation) &&
    /^(Promise|Result)$/.test(annotation.typeName.getText()) &&
    annotation.typeArguments?.[0]
  ) {
    annotation = annotation.typeArguments[0];
  }
  if (ts.isUnionTypeNode(annotation) && annotation.types.some(isAbsentType)) {
    return annotation.types.some((one) => !isAbsentType(one) && one.kind !== ts.SyntaxKind.VoidKeyword);
  }
  return findAll(annotation, ts.isTypeReferenceNode).some((reference) =>
    isNullableAlias(catalog, reference, annotation),
  );
}

export function isAbsentType(node: ts.TypeNode): boolean {
  return (
    node.kind === ts.SyntaxKind.UndefinedKeyword ||
    (ts.isLiteralTypeNode(node) && node.literal.kind === ts.SyntaxKind.NullKeyword)
  );
}

/** An alias such as `Maybe<T>`, but not one such as `Json`, in which null is one value among many. */
function isNullableAlias(catalog: Catalog, reference: ts.TypeReferenceNode, annotation: ts.TypeNode): boolean {
  const alias =
    reference === annotation ? catalog.declarationsAt(reference.typeName).find(ts.isTypeAliasDeclaration) : undefined;
  if (!alias || !ts.isUnionTypeNode(alias.type)) return false;
  return alias.type.types.some(isAbsentType) && alias.type.types.filter((one) => !isAbsentType(one)).length === 1;
}

function judge(context: Context, group: SignatureGroup, site: FunctionNode): Absent | Refusal {
  const { catalog } = context;
  if (!catalog.targetAt(site).hasOption) return { reason: "no-option" };
  const loose = hasStrictNulls(catalog, site) ? looseCallOf(catalog, group) : site;
  if (loose) return { reason: "strict-null-checks-off", because: loose };
  const refusal = wrappingRefusal(context, group);
  if (refusal) return refusal;
  // Code that receives the function as a callback would not expect an Option.
  if (group.passes?.length) return { reason: "used-as-value", because: group.passes[0] };
  // A table changes as a whole. If a call goes to an entry that always has a value, that must not become an Option.
  const isSure = (call: ts.Node): boolean =>
    absencesIn(catalog.checker(call).getAwaitedType(catalog.typeOf(call)) ?? catalog.typeOf(call)).size === 0;
  const sure = group.tableHolders?.length && group.bodies.length > 1 ? group.calls.find(isSure) : undefined;
  if (sure) return { reason: "used-as-value", because: sure };

  const declared = new Set<Absent>();
  for (const signature of group.signatures) {
    const { type } = returnedBy(catalog, signature);
    const isOverload = !group.bodies.includes(signature as FunctionNode);
    const isUnfit = isUntyped(type) || partsOf(type).some(isVoid) || hidesAbsence(type, catalog.checker(signature));
    if (isUnfit || (isOverload && absencesIn(type).size === 0))
      return { reason: "value-may-be-absent", because: signature };
    for (const kind of absencesIn(type)) declared.add(kind);
  }
  const possible = new Set(declared);
  for (const value of group.bodies.flatMap(returnedExpressions))
    for (const kind of possibleAbsences(context, value)) possible.add(kind);
  const particular =
    possible.size > 1 &&
    callsTo(context, group).find(({ value, timing }) => timing !== "now" || !ignoresKindOfAbsence(context, value));
  if (particular) return { reason: "null-and-undefined", because: particular.node };
  return context.declined.options.get(group) ?? (declared.has("undefined") ? "undefined" : "null");
}
