import { append, reachable } from "../../../collections.js";
import { ts } from "../../compiler.js";
import { isFunctionNode } from "../../syntax/nodes.js";
import type { ImportGraph } from "../imports.js";
import { containerOf } from "../members.js";
import { read } from "./reading.js";
import { Relevance, statementOf } from "./relevance.js";
import type { Owner } from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** How many tasks run, or statements are read, between two looks at the findings. */
const TASKS_AT_ONCE = 500;
const STATEMENTS_AT_ONCE = 20;

/** Reads the code that bears on a type, the nearest first and each statement only once. */
export class Reader {
  private readonly relevance: Relevance;
  private readonly done = new Set<ts.Node>();
  private readonly due: ts.Node[] = [];
  /** The statements of each test that are read once a method that it names is asked about. */
  private readonly inTests = new Map<ts.SourceFile, ts.Node[]>();

  constructor(
    private readonly tracing: Tracing,
    private readonly graph: ImportGraph,
  ) {
    this.relevance = new Relevance(tracing.catalog, graph);
  }

  /** Through a barrel every test sees everything, but it deals only with what it names. */
  testsOf(members: ReadonlySet<ts.Declaration>): Set<ts.SourceFile> {
    const { catalog } = this.tracing;
    return new Set(
      [...members].flatMap((member) => {
        const source = member.getSourceFile();
        const named = ts.findAncestor(containerOf(member), (up) => (up as ts.NamedDeclaration).name !== undefined);
        const spelled = catalog.strings.get(ts.getNameOfDeclaration(member)?.getText() ?? "") ?? [];
        const tests = [...catalog.testsNaming(member, named ?? member), ...spelled.map((one) => one.getSourceFile())];
        return [...new Set(tests)].filter((test) => catalog.fileOf(test)?.isTest && this.graph.leadsTo(test, source));
      }),
    );
  }

  /** The types whose objects have the members of these. */
  carriers(containers: readonly Owner[]): Set<Owner> {
    return reachable(containers, (owner) => this.tracing.ledger.heirs.get(owner) ?? []);
  }

  /** Reads until nothing more bears on these types, and pauses whenever there may be news. */
  *stages(containers: readonly Owner[], tests: ReadonlySet<ts.SourceFile>): Generator<void> {
    const { ledger } = this.tracing;
    const seen = new Set<Owner>();
    for (const owner of containers) this.readOnce(statementOf(owner));
    for (let isComplete = false; !isComplete;) {
      // Reading may show that the objects are used as further types, whose code then has to be read too.
      const fresh = [...reachable(this.carriers(containers), ledger.relatedTo)].filter((owner) => !seen.has(owner));
      for (const owner of fresh) {
        seen.add(owner);
        this.schedule(owner);
      }
      const isWorking = ledger.work(TASKS_AT_ONCE);
      const statements = isWorking ? [] : this.nextStatements(tests);
      for (const statement of statements) this.readOnce(statement);
      isComplete = !isWorking && fresh.length + statements.length === 0;
      yield;
    }
  }

  readAll(containers: readonly Owner[], tests: ReadonlySet<ts.SourceFile>): void {
    Array.from(this.stages(containers, tests));
  }

  private schedule(owner: Owner): void {
    const { catalog, ledger } = this.tracing;
    ledger.want(owner);
    // Only a function's own body can see its type parameter.
    const isLocal = ts.isTypeParameterDeclaration(owner) && isFunctionNode(owner.parent);
    for (const statement of isLocal ? [statementOf(owner)] : this.relevance.statementsFor(owner)) {
      if (this.done.has(statement)) continue;
      if (catalog.fileOf(statement)?.isTest) append(this.inTests, statement.getSourceFile(), statement);
      else this.due.push(statement);
    }
  }

  private nextStatements(tests: ReadonlySet<ts.SourceFile>): ts.Node[] {
    if (this.due.length > 0) return this.due.splice(0, STATEMENTS_AT_ONCE);
    const test = [...tests].find((one) => this.inTests.get(one)?.length);
    return (test && this.inTests.get(test)?.splice(0)) ?? [];
  }

  private readOnce(statement: ts.Node): void {
    if (this.done.has(statement) || !this.tracing.catalog.fileOf(statement)) return;
    this.done.add(statement);
    this.tracing.ledger.origin = statement.getSourceFile();
    read(this.tracing, statement);
  }
}
