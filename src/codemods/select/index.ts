import { namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isWithin } from "../../compiler/nodes.js";
import type { MigrationOptions, SiteKind } from "../../model/migration.js";
import type { Refusal } from "../../model/reasons.js";
import { memoize } from "../../shared/collections.js";
import type { SignatureGroups, SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { isBridge, isOptionBridge } from "../flow/library.js";
import type { Declined } from "./declined.js";
import { throwsOneOf } from "./error-classes.js";
import { ownerOf, partIdOf } from "./parts.js";
import { changesSignature, type Choice } from "./picks.js";

const NOT_ASKED_FOR: Refusal = { reason: "outside-paths" };

/** What the user asked for, by flags, settings and picks. It only ever declines, so it cannot make a run unsafe. */
export class Choices {
  constructor(
    private readonly catalog: Catalog,
    private readonly groups: SignatureGroups,
    private readonly options: MigrationOptions,
    private readonly choice: Choice | undefined,
  ) {}

  /** Merges the user's refusals with those of the policy. Where both have one, the user's is reported. */
  before(others: Declined): Declined {
    return {
      nodes: { get: (node) => this.nodeRefusal(node) ?? others.nodes.get(node) },
      results: { get: (group) => this.groupRefusal(group, "throw") ?? others.results.get(group) },
      options: { get: (group) => this.groupRefusal(group, "nullable") ?? others.options.get(group) },
    };
  }

  /** Whether a site belongs in the report. */
  asksFor(node: ts.Node, kind: SiteKind | undefined): boolean {
    const only = this.catalog.fileOf(node)?.settings.only;
    return (!kind || !only || only.includes(kind)) && this.isChosen(node);
  }

  /** Whether this run may convert the code at the node. Elsewhere it only adds bridges to calls. */
  mayConvert(node: ts.Node): boolean {
    return this.catalog.isSelected(node) && this.isChosen(node) && !this.isHeldBack(node);
  }

  /** Whether `--all` applies at the node. */
  takesAll(node: ts.Node | undefined): boolean {
    return (node && this.catalog.fileOf(node)?.settings.all) ?? this.options.all ?? false;
  }

  /** Whether the user picked one of the functions by name or line. It is then converted even if that does not pay. */
  isPicked({ bodies }: SignatureGroup): boolean {
    const { choice } = this;
    return (
      !!choice && bodies.map(partIdOf).some((id) => choice.parts.has(id) && changesSignature(choice.keptKinds.get(id)))
    );
  }

  listsErrors(node: ts.Node): boolean {
    return (this.catalog.fileOf(node)?.settings.errors?.length ?? 0) > 0;
  }

  /** Whether `--errors` lists the class that is thrown here. Undefined without such a list, and for a rethrow. */
  readonly isFailure: (node: ts.Node) => boolean | undefined = memoize((node) => {
    const errors = this.catalog.fileOf(node)?.settings.errors;
    return errors?.length && ts.isThrowStatement(node) ? throwsOneOf(this.catalog, node, errors) : undefined;
  });

  private nodeRefusal(node: ts.Node): Refusal | undefined {
    if (!this.asksFor(node, kindOf(node))) return NOT_ASKED_FOR;
    if (this.isHeldBack(node)) return { reason: "verify-failed" };
    return this.isFailure(node) === false ? { reason: "defect" } : undefined;
  }

  private groupRefusal({ bodies }: SignatureGroup, kind: SiteKind): Refusal | undefined {
    const isAskedFor = (body: ts.Node): boolean =>
      this.asksFor(body, kind) && !this.choice?.keptKinds.get(partIdOf(body))?.includes(kind);
    if (!bodies.some(isAskedFor)) return NOT_ASKED_FOR;
    return bodies.some((body) => this.isHeldBack(body)) ? { reason: "verify-failed" } : undefined;
  }

  private isChosen(node: ts.Node): boolean {
    const { choice } = this;
    if (!choice || choice.takesWhole(node.getSourceFile().fileName) || choice.parts.has(partIdOf(node))) return true;
    const covers = (one: ts.Node): boolean => one === node || (ts.isTryStatement(one) && isWithin(node, one.tryBlock));
    if ([...choice.statements].some(covers)) return true;
    const enclosing = choice.hasMethod ? ownerOf(node) : undefined;
    const named = enclosing && namedDeclarationOf(enclosing);
    return !!enclosing && !!named && !isFree(named) && this.isPicked(this.groups.of(enclosing));
  }

  private isHeldBack(node: ts.Node): boolean {
    return this.options.heldBack?.has(partIdOf(node)) ?? false;
  }
}

function kindOf(node: ts.Node): SiteKind | undefined {
  if (ts.isTryStatement(node)) return "catch";
  if (isOptionBridge(node)) return "nullable";
  return ts.isStatement(node) || isBridge(node) ? "throw" : undefined;
}
