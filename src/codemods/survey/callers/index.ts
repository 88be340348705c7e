import { firstOf, reachable } from "../../collections.js";
import { ts } from "../../compiler.js";
import type { Reason, Refusal } from "../../reasons.js";
import { signatureOf } from "../../syntax/functions.js";
import { hasModifier } from "../../syntax/nodes.js";
import type { Catalog } from "../catalog.js";
import type { ImportGraph } from "../imports.js";
import { type Access, containerOf, type Members, typeOfContainer } from "../members.js";
import { isPrivate } from "../published.js";
import type { ReferenceFinder } from "../references.js";
import type { Entry } from "./ledger.js";
import { Reader } from "./reader.js";
import type { Owner } from "./shapes.js";
import { Tracing } from "./tracing.js";
import { Unresolved } from "./unresolved.js";

/** The declarations of one method that change together. */
interface Subject {
  readonly name: string;
  readonly members: ReadonlySet<ts.Declaration>;
  /** Whether what was found in this file bears on them. */
  readonly counts: (found: { readonly origin: ts.SourceFile; readonly place: ts.Node }) => boolean;
}

/** Answers whether the calls that name a method are all of its callers, and its declarations all that they can run. */
export class Callers {
  private readonly tracing: Tracing;
  private readonly reader: Reader;
  private readonly unresolved: Unresolved;

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly members: Members,
    references: ReferenceFinder,
  ) {
    this.tracing = new Tracing(catalog, members, references);
    this.unresolved = new Unresolved(catalog, graph, members);
    this.reader = new Reader(this.tracing, graph);
  }

  /** A function cannot be got at but by its name, which leaves only code that is made at run time. */
  refusalForFunction(name: string, declaration: ts.Node): Refusal | undefined {
    const because = this.unresolved.evaluationOf(name, declaration) ?? this.unresolved.calleeIn(declaration);
    return because && { reason: "reflection", because };
  }

  /** `spies` are calls that name the method in a string, and are accounted for already. */
  refusalFor(name: string, members: ReadonlySet<ts.Declaration>, spies: ReadonlySet<ts.Node>): Refusal | undefined {
    const untyped = this.unresolved.usesOf(name).find((place) => this.mayMeet(members, place));
    const evaluated = firstOf(members, (member) => this.unresolved.evaluationOf(name, member));
    if (untyped ?? evaluated) return this.refusal("reflection", (untyped ?? evaluated) as ts.Node);
    const queried = this.unresolved.typeQueryOf(name, members);
    if (queried) return { reason: "used-as-type", because: queried };
    const tests = this.reader.testsOf(members);
    const subject: Subject = {
      name,
      members,
      counts: ({ origin, place }) => !spies.has(place) && (tests.has(origin) || !this.catalog.fileOf(origin)?.isTest),
    };
    // Reading costs a type check, so it stops at the first sign.
    return firstOf(this.reader.stages([...members].map(containerOf), tests), () => this.judge(subject));
  }

  private judge(subject: Subject): Refusal | undefined {
    const { ledger } = this.tracing;
    const { name, members, counts } = subject;
    const posing = [...members]
      .flatMap((member) => ledger.posings.get(member) ?? [])
      .find((one) => counts(one) && !(one.other && members.has(one.other)));
    if (posing) return this.refusal("structural", posing.place);

    const carriers = this.reader.carriers([...members].map(containerOf));
    const views = reachable(carriers, (owner) => ledger.views.get(owner) ?? []);
    const incidents = this.incidentsOf(views, subject);
    const isOnPrototype = [...members].every((one) => !isOwnProperty(one));
    const reached = incidents.find(({ kind, ownOnly }) => kind === "reached" && !(ownOnly && isOnPrototype));
    if (reached) return this.refusal(reached.reason ?? "reflection", reached.place);
    const isReleased = incidents.some(({ kind }) => kind === "released");
    const blind = isReleased && this.unresolved.blindCalls().find((place) => this.mayMeet(members, place));
    if (blind) return this.refusal("reflection", blind);
    if ([...members].every(isPrivate)) return undefined;

    const { members: namesakes, accessesTo } = this.members.named(name);
    const others = namesakes.filter((one) => !members.has(one) && this.mayMeet(members, one));
    const viewed = others.find((one) => views.has(containerOf(one)) && isStatic(one) === [...members].some(isStatic));
    if (viewed) return this.refusal("structural", viewed);
    const lookalike = others.find(
      (one) => isReleased && accessesTo.has(one) && this.mayComeBackAs(carriers, one, subject),
    );
    return lookalike ? this.refusal("structural", lookalike) : this.standIn(carriers, others, subject);
  }

  /** Whether some call may run an implementation that is none of the family's. */
  private standIn(carriers: Set<Owner>, others: ts.Declaration[], subject: Subject): Refusal | undefined {
    const { accessesTo } = this.members.named(subject.name);
    const accesses = [...subject.members].flatMap((member) => accessesTo.get(member) ?? []);
    if (accesses.length > 0 && accesses.every(isOnThis)) return undefined;
    const { forged, asserted } = this.gainsOf(carriers, subject);
    if (forged) return this.refusal("reflection", forged.place);
    const impostor = asserted && others.find((one) => this.mayImplement(one));
    return impostor && this.refusal("structural", this.catalog.fileOf(impostor)?.isTest ? impostor : asserted.place);
  }

  private gainsOf(carriers: Set<Owner>, subject: Subject): Record<"forged" | "asserted", Entry | undefined> {
    const { parameters, holdingParameters } = this.tracing.ledger;
    const direct = reachable(carriers, (owner) => parameters.get(owner) ?? []);
    const all = reachable(direct, (owner) => [
      ...(parameters.get(owner) ?? []),
      ...(holdingParameters.get(owner) ?? []),
    ]);
    return {
      forged: this.incidentsOf(direct, subject).find(({ kind }) => kind === "forged"),
      asserted: this.incidentsOf(all, subject).find(({ kind }) => kind === "forged" || kind === "asserted"),
    };
  }

  /** Whether an object that a library was given may be what it hands out as the other member's type. */
  private mayComeBackAs(carriers: Set<Owner>, other: ts.Declaration, subject: Subject): boolean {
    const container = containerOf(other);
    if (ts.isObjectLiteralExpression(container)) return false;
    const typeOf = (owner: Owner): ts.Type => typeOfContainer(owner, false, this.catalog.checker(owner));
    const required = typeOf(container)
      .getProperties()
      .filter(
        ({ flags, valueDeclaration }) =>
          flags & ts.SymbolFlags.Method &&
          !(flags & ts.SymbolFlags.Optional) &&
          !(valueDeclaration && isPrivate(valueDeclaration)),
      );
    if (![...carriers].some((owner) => required.every(({ name }) => typeOf(owner).getProperty(name)))) return false;
    return (
      [...this.reader.stages([container], new Set())].length > 0 &&
      this.gainsOf(new Set([container]), { ...subject, members: new Set([other]) }).asserted !== undefined
    );
  }

  private incidentsOf(owners: Iterable<Owner>, { name, members, counts }: Subject): Entry[] {
    const isOfClass = [...members].some(isStatic);
    return [...owners].flatMap((owner) =>
      (this.tracing.ledger.incidents.get(owner) ?? []).filter(
        (one) =>
          counts(one) && (one.names?.includes(name) ?? true) && (!ts.isClassLike(owner) || one.isStatic === isOfClass),
      ),
    );
  }

  private mayImplement(member: ts.Declaration): boolean {
    if (ts.isTypeElement(member)) return false;
    const type = signatureOf(member) ? undefined : this.catalog.typeOf(member);
    return !type || type.getCallSignatures().length > 0 || (type.flags & ts.TypeFlags.Any) !== 0;
  }

  private mayMeet(members: ReadonlySet<ts.Declaration>, place: ts.Node): boolean {
    return [...members].some((member) => this.graph.mayMeet(member.getSourceFile(), place.getSourceFile()));
  }

  private refusal(reason: Reason, because: ts.Node): Refusal {
    return { reason: this.catalog.fileOf(because)?.isTest ? "mocked" : reason, because };
  }
}

function isStatic(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword);
}

function isOwnProperty(member: ts.Declaration): boolean {
  return ts.isObjectLiteralExpression(member.parent) || ts.isPropertyDeclaration(member);
}

function isOnThis({ node }: Access): boolean {
  const { ThisKeyword, SuperKeyword } = ts.SyntaxKind;
  return ts.isPropertyAccessExpression(node) && [ThisKeyword, SuperKeyword].includes(node.expression.kind);
}
