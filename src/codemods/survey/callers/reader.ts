import { reachable } from "../../collections.js";
import { ts } from "../../compiler.js";
import type { ImportGraph } from "../imports.js";
import { containerOf } from "../members.js";
import { read } from "./reading.js";
import type { Owner } from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** How many tasks run between two looks at the findings. */
const BATCH = 500;

/** Decides which code has to be read for a type, and reads each file only once. */
export class Reader {
  private readonly done = new Set<ts.SourceFile>();
  private readonly doneWithDependents = new Set<ts.SourceFile>();

  constructor(
    private readonly tracing: Tracing,
    private readonly graph: ImportGraph,
  ) {}

  /** Through a barrel every test sees everything, but it deals only with what it names. */
  testsOf(members: ReadonlySet<ts.Declaration>): Set<ts.SourceFile> {
    const { catalog } = this.tracing;
    return new Set(
      [...members].flatMap((member) => {
        const source = member.getSourceFile();
        const named = ts.findAncestor(containerOf(member), (up) => (up as ts.NamedDeclaration).name !== undefined);
        const spelled = catalog.strings.get(ts.getNameOfDeclaration(member)?.getText() ?? "") ?? [];
        const tests = [...catalog.testsNaming(member, named ?? member), ...spelled.map((one) => one.getSourceFile())];
        return tests.filter((test) => catalog.fileOf(test)?.isTest && this.graph.leadsTo(test, source));
      }),
    );
  }

  /** The types whose objects have the members of these. */
  carriers(containers: readonly Owner[]): Set<Owner> {
    return reachable(containers, (owner) => this.tracing.ledger.heirs.get(owner) ?? []);
  }

  /** Reads ever more of the code that bears on these types, and pauses whenever there may be news. */
  *stages(containers: readonly Owner[], tests: ReadonlySet<ts.SourceFile>): Generator<void> {
    yield* this.complete(containers, (owner) => this.readFile(owner.getSourceFile()));
    yield* this.complete(containers, (owner) => this.readAround(owner));
    for (const test of tests) {
      if (this.done.has(test)) continue;
      this.readFile(test);
      yield* this.complete(containers, (owner) => this.readAround(owner));
    }
  }

  /** Reading may show that the objects are used as further types, whose code then has to be read too. */
  private *complete(containers: readonly Owner[], readFor: (owner: Owner) => void): Generator<void> {
    const { ledger } = this.tracing;
    const related = (owner: Owner): Owner[] =>
      [ledger.views, ledger.parameters, ledger.holdingParameters].flatMap((links) => [...(links.get(owner) ?? [])]);
    for (const seen = new Set<Owner>(); ;) {
      const fresh = [...reachable(this.carriers(containers), related)].filter((owner) => !seen.has(owner));
      if (fresh.length === 0) return;
      for (const owner of fresh) {
        seen.add(owner);
        ledger.want(owner);
        readFor(owner);
      }
      while (ledger.work(BATCH)) yield;
      yield;
    }
  }

  private readAround(owner: Owner): void {
    const { catalog } = this.tracing;
    const home = owner.getSourceFile();
    this.readFile(home);
    // Only a function's own body can see its type parameter.
    if (ts.isTypeParameterDeclaration(owner) && ts.isFunctionLike(owner.parent)) return;
    const isGlobal =
      !ts.isExternalModule(home) || ts.findAncestor(owner, ts.isModuleDeclaration)?.name.getText() === "global";
    const pending = isGlobal ? [...catalog.sources] : [home];
    for (const source of pending) {
      if (this.doneWithDependents.has(source)) continue;
      this.doneWithDependents.add(source);
      if (!catalog.fileOf(source)?.isTest) this.readFile(source);
      for (const importer of this.graph.importersOf(source)) pending.push(importer);
    }
  }

  private readFile(source: ts.SourceFile): void {
    if (this.done.has(source) || !this.tracing.catalog.fileOf(source)) return;
    this.done.add(source);
    this.tracing.ledger.origin = source;
    read(this.tracing, source);
  }
}
