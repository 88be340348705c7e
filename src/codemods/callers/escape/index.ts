import type { ts } from "../../../compiler/index.js";
import type { Refusal } from "../../../model/reasons.js";
import { firstOf } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import type { Members } from "../../catalog/members.js";
import type { Survey } from "../../flow/survey.js";
import { Judge, type KnownUses } from "./judge.js";
import type { Proofs } from "./proofs.js";
import { Reader } from "./reader.js";
import { Tracing } from "./tracing.js";
import { Unresolved } from "./unresolved.js";

/** Answers whether the calls that name a function are all of its callers, and its declarations all that they can run. */
export class Callers {
  private readonly tracing: Tracing;
  private readonly reader: Reader;
  private readonly unresolved: Unresolved;

  constructor(
    catalog: Survey,
    private readonly graph: ImportGraph,
    members: Members,
    private readonly proofs: Proofs,
  ) {
    this.tracing = new Tracing(catalog, members, catalog.references);
    this.reader = new Reader(this.tracing, graph);
    this.unresolved = new Unresolved(catalog, graph, members);
  }

  /** A plain function cannot be got at but by its name, which leaves only code that is made at run time. */
  refusalForFunction(name: string, declaration: ts.Node): Refusal | undefined {
    const rewiring = this.unresolved.rewiringOf(name, declaration);
    if (rewiring) return { reason: "mocked", because: rewiring };
    const because = this.unresolved.evaluationOf(name, declaration) ?? this.unresolved.calleeIn(declaration);
    return because && { reason: "reflection", because };
  }

  refusalForMethod(name: string, group: ReadonlySet<ts.Declaration>, known: KnownUses): Refusal | undefined {
    const queried = this.unresolved.typeQueryOf(name, group);
    if (queried) return { reason: "used-as-type", because: queried };
    return (
      firstOf(group, (member) => this.refusalForFunction(name, member)) ??
      this.proofs.objection(group, () =>
        new Judge(this.tracing, this.graph, this.reader, this.unresolved, name, group, known).verdict(),
      )
    );
  }
}
