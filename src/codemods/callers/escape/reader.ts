import { ts } from "../../../compiler/index.js";
import { isFunctionNode } from "../../../compiler/nodes.js";
import { memoize, reachable, remembered } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import { containerOf } from "../../catalog/members.js";
import { read } from "./reading.js";
import { Relevance, statementOf } from "./relevance.js";
import type { Owner } from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** How many tasks run, or statements are read, between two looks at the findings. */
const TASKS_AT_ONCE = 50;
const STATEMENTS_AT_ONCE = 5;
const TYPES_PER_STRIDE = 20;
/** How many tasks one question may run. A count, since a clock would give another answer on a busy machine. */
const TASKS_PER_QUESTION = 20_000;
const FURTHER_TASKS_PER_FILE = 50;

/** Reads the code that bears on a type, the nearest first and each statement only once. */
export class Reader {
  private readonly relevance: Relevance;
  private readonly done = new Set<ts.Node>();
  /** The statements of each test that are read once a method that it names is asked about. */
  private readonly inTests = new Map<ts.SourceFile, Set<ts.Node>>();

  constructor(
    private readonly tracing: Tracing,
    private readonly graph: ImportGraph,
  ) {
    this.relevance = new Relevance(tracing.catalog, graph, tracing.references);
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

  /**
   * Reads until nothing more bears on these types, and pauses whenever there may be news.
   * What an earlier question left unread stays so, unless it bears on these types too.
   * Each pause tells whether the question has used up its tasks, and had better be given up.
   */
  *stages(containers: readonly Owner[], tests: ReadonlySet<ts.SourceFile>): Generator<{ isSpent: boolean }> {
    const { ledger, catalog } = this.tracing;
    let tasksLeft = TASKS_PER_QUESTION + FURTHER_TASKS_PER_FILE * catalog.sources.length;
    for (const owner of containers) this.readOnce(statementOf(owner));
    for (let isComplete = false; !isComplete;) {
      yield { isSpent: tasksLeft < 0 };
      // Reading may show that the objects are used as further types, whose code then has to be read too.
      const owners = reachable(this.carriers(containers), ledger.relatedTo);
      // A look at the findings costs more with each type, so looks get rarer.
      const stride = Math.ceil(owners.size / TYPES_PER_STRIDE);
      const tasksRun = ledger.work(owners, TASKS_AT_ONCE * stride);
      tasksLeft -= tasksRun;
      const hasRead = this.readSome(owners, STATEMENTS_AT_ONCE * stride);
      isComplete = tasksRun === 0 && !hasRead && !this.readTest(tests);
    }
  }

  /** False if there is too much to read. */
  readAll(containers: readonly Owner[], tests: ReadonlySet<ts.SourceFile>): boolean {
    for (const { isSpent } of this.stages(containers, tests)) if (isSpent) return false;
    return true;
  }

  private readSome(owners: Iterable<Owner>, count: number): boolean {
    let left = count;
    for (const owner of owners) {
      const unread = this.unreadFor(owner);
      while (left > 0) {
        const next = unread.next();
        if (next.done) break;
        this.readOnce(next.value);
        left--;
      }
    }
    return left < count;
  }

  private readonly unreadFor = memoize((owner: Owner) => this.findUnread(owner));

  private *findUnread(owner: Owner): Generator<ts.Node> {
    // Only a function's own body can see its type parameter.
    const isLocal = ts.isTypeParameterDeclaration(owner) && isFunctionNode(owner.parent);
    for (const statement of isLocal ? [statementOf(owner)] : this.relevance.statementsFor(owner)) {
      if (this.done.has(statement)) continue;
      if (!this.tracing.catalog.fileOf(statement)?.isTest) yield statement;
      else remembered(this.inTests, statement.getSourceFile(), () => new Set()).add(statement);
    }
  }

  private readTest(tests: ReadonlySet<ts.SourceFile>): boolean {
    const test = [...tests].find((one) => this.inTests.has(one));
    if (!test) return false;
    for (const statement of this.inTests.get(test) ?? []) this.readOnce(statement);
    return this.inTests.delete(test);
  }

  private readOnce(statement: ts.Node): void {
    if (this.done.has(statement) || !this.tracing.catalog.fileOf(statement)) return;
    this.done.add(statement);
    this.tracing.ledger.origin = statement.getSourceFile();
    read(this.tracing, statement);
  }
}
