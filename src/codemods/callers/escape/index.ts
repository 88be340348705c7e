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
import { EscapeTracker } from "./tracker.js";
import { Unresolved } from "./unresolved.js";

/**
 * Looks for reasons why a signature cannot change although every call that names it is known: a call that does not name
 * it, such as `object[key]()`, or another implementation that its calls may run, such as a mock behind a cast.
 */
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
    this.tracing = new Tracing(catalog, members, catalog.references, (tracing) => new EscapeTracker(tracing));
    this.reader = new Reader(this.tracing, graph);
    this.unresolved = new Unresolved(catalog, graph, members);
  }

  /** A plain function is only reached by its name, so the dangers are few: rewire, `eval` and `arguments.callee`. */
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
