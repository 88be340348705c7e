import { ts } from "../../../compiler/index.js";
import { isFunctionNode } from "../../../compiler/nodes.js";
import { memoize, reachable, remembered } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import { containerOf } from "../../catalog/members.js";
import { read } from "./reading.js";
import { Relevance, statementOf } from "./relevance.js";
import type { TypeDeclaration } from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** How many tasks run, and how many statements are read, between two pauses in which the judge looks at the facts. */
const TASKS_AT_ONCE = 50;
const STATEMENTS_AT_ONCE = 5;
const TYPES_PER_STRIDE = 20;
/** The most tasks that may run for one method. A time limit would give different output on a busy machine. */
const TASKS_PER_QUESTION = 20_000;
const FURTHER_TASKS_PER_FILE = 50;

/** Reads the statements in which a type's objects can occur, nearest first, and each only once. */
export class Reader {
  private readonly relevance: Relevance;
  private readonly done = new Set<ts.Node>();
  /** The unread statements of each test. They are read only when a method that the test names is asked about. */
  private readonly inTests = new Map<ts.SourceFile, Set<ts.Node>>();

  constructor(
    private readonly tracing: Tracing,
    private readonly graph: ImportGraph,
  ) {
    this.relevance = new Relevance(tracing.catalog, graph, tracing.references);
  }

  /**
   * The tests that name one of the members. Imports alone say little: through an index file, a test imports everything.
   */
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

  /** These types and all that extend them. */
  withSubtypes(containers: readonly TypeDeclaration[]): Set<TypeDeclaration> {
    return reachable(containers, (typeDeclaration) => this.tracing.facts.subtypes.get(typeDeclaration) ?? []);
  }

  /**
   * Reads and runs tasks until nothing more can be learned about these types. It yields after each batch, so that the
   * caller can look at the facts and stop early. `isSpent` tells the caller that the budget of tasks is used up.
   */
  *stages(containers: readonly TypeDeclaration[], tests: ReadonlySet<ts.SourceFile>): Generator<{ isSpent: boolean }> {
    const { facts, catalog } = this.tracing;
    let tasksLeft = TASKS_PER_QUESTION + FURTHER_TASKS_PER_FILE * catalog.sources.length;
    for (const typeDeclaration of containers) this.readOnce(statementOf(typeDeclaration));
    for (let isComplete = false; !isComplete;) {
      yield { isSpent: tasksLeft < 0 };
      // Reading may show that the objects are used as further types, whose code then has to be read too.
      const typeDeclarations = reachable(this.withSubtypes(containers), facts.relatedTo);
      // Looking at the facts costs more with each type, so the batches grow with the number of types.
      const stride = Math.ceil(typeDeclarations.size / TYPES_PER_STRIDE);
      const tasksRun = facts.work(typeDeclarations, TASKS_AT_ONCE * stride);
      tasksLeft -= tasksRun;
      const hasRead = this.readSome(typeDeclarations, STATEMENTS_AT_ONCE * stride);
      isComplete = tasksRun === 0 && !hasRead && !this.readTest(tests);
    }
  }

  /** Reads all that concerns these types. Returns false if the budget runs out first. */
  readAll(containers: readonly TypeDeclaration[], tests: ReadonlySet<ts.SourceFile>): boolean {
    for (const { isSpent } of this.stages(containers, tests)) if (isSpent) return false;
    return true;
  }

  private readSome(typeDeclarations: Iterable<TypeDeclaration>, count: number): boolean {
    let left = count;
    for (const typeDeclaration of typeDeclarations) {
      const unread = this.unreadFor(typeDeclaration);
      while (left > 0) {
        const next = unread.next();
        if (next.done) break;
        this.readOnce(next.value);
        left--;
      }
    }
    return left < count;
  }

  private readonly unreadFor = memoize((typeDeclaration: TypeDeclaration) => this.findUnread(typeDeclaration));

  private *findUnread(typeDeclaration: TypeDeclaration): Generator<ts.Node> {
    // Only a function's own body can see its type parameter.
    const isLocal = ts.isTypeParameterDeclaration(typeDeclaration) && isFunctionNode(typeDeclaration.parent);
    for (const statement of isLocal ? [statementOf(typeDeclaration)] : this.relevance.statementsFor(typeDeclaration)) {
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
    this.tracing.facts.origin = statement.getSourceFile();
    read(this.tracing, statement);
  }
}
