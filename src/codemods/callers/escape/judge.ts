import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { hasModifier, isWritten } from "../../../compiler/nodes.js";
import type { Reason, Refusal } from "../../../model/reasons.js";
import { reachable, unique } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import { type Access, containerOf, typeOfContainer } from "../../catalog/members.js";
import { isPrivate } from "../../catalog/published.js";
import type { Entry } from "./facts.js";
import type { Reader } from "./reader.js";
import type { Owner } from "./shapes.js";
import type { Tracing } from "./tracing.js";
import type { Unresolved } from "./unresolved.js";

const REPLACERS = /mock|stub|spy|fake|replace|override|assign|definePropert/i;

export interface KnownUses {
  /** The calls that name the method in a string, and are accounted for already. */
  readonly spies: ReadonlySet<ts.Node>;
  /** Nothing calls the method by name. */
  readonly isUncalled: boolean;
}

/** Weighs what is on record for the declarations of one method. */
export class Judge {
  private readonly containers: readonly Owner[];
  private readonly tests: ReadonlySet<ts.SourceFile>;
  private readonly homes: readonly ts.SourceFile[];
  private readonly loaders: readonly ts.SourceFile[];

  constructor(
    private readonly tracing: Tracing,
    private readonly graph: ImportGraph,
    private readonly reader: Reader,
    private readonly unresolved: Unresolved,
    private readonly name: string,
    private readonly group: ReadonlySet<ts.Declaration>,
    private readonly known: KnownUses,
  ) {
    this.containers = [...group].map(containerOf);
    this.tests = reader.testsOf(group);
    this.homes = unique(this.containers.map((one) => one.getSourceFile()));
    this.loaders = this.homes.flatMap(unresolved.loadersOf);
  }

  verdict(): Refusal | undefined {
    const untyped = this.unresolved.usesOf(this.name).find((place) => this.mayMeet(place));
    if (untyped) return this.refusalForUse("reflection", untyped);
    // Reading costs as much as a type check, so it stops at the first sign.
    for (const { isSpent } of this.reader.stages(this.containers, this.tests)) {
      const refusal = this.hiddenCaller() ?? this.madeUpImplementation();
      if (refusal) return refusal;
      if (isSpent) return { reason: "untraceable", because: this.containers[0] };
    }
    return this.callerOfReleased() ?? this.namesake() ?? this.unseenCaller();
  }

  /** If nothing else calls a method, it may be there for the library that is given its object. */
  private unseenCaller(): Refusal | undefined {
    if (!this.known.isUncalled) return undefined;
    const [because] = [...this.incidents(this.views(), "released").map(({ place }) => place), ...this.loaders];
    return because && { reason: "no-direct-caller", because };
  }

  private hiddenCaller(): Refusal | undefined {
    const posing = [...this.group]
      .flatMap((member) => this.tracing.ledger.posings.get(member) ?? [])
      .find((one) => this.counts(one) && !(one.other && this.group.has(one.other)));
    if (posing) return this.refusal("structural", posing.place);
    const mayBeEnumerated = [...this.group].some(isOwnProperty);
    const reached = this.incidents(this.views(), "reached").find(({ ownOnly }) => !ownOnly || mayBeEnumerated);
    return reached && this.refusalForUse(reached.reason ?? "reflection", reached.place);
  }

  private madeUpImplementation(): Refusal | undefined {
    const [forged] = this.incidents(this.withParameters(this.carriers()), "forged");
    return forged && this.mayRunOnMock() ? this.refusal("reflection", forged.place) : undefined;
  }

  /** What a library is given or a loader fetches may come back untyped, or as any type that nothing vouches for. */
  private callerOfReleased(): Refusal | undefined {
    const isReleased = this.loaders.length > 0 || this.incidents(this.views(), "released").length > 0;
    if (!isReleased) return undefined;
    const blind = this.unresolved.blindCalls().find((place) => this.mayMeet(place));
    if (blind) return { reason: "reflection", because: blind };
    const { accessesTo } = this.tracing.members.named(this.name);
    const lookalike = this.others().find((one) => accessesTo.has(one) && this.mayComeBackAs(containerOf(one)));
    return lookalike && this.refusal("structural", lookalike);
  }

  /** Another member of the name matters where a type that lacks it stands between the two. */
  private namesake(): Refusal | undefined {
    const [others, views] = [this.others(), this.views()];
    const viewed = others.find((one) => views.has(containerOf(one)) && isStatic(one) === this.isStatic());
    if (viewed) return this.refusal("structural", viewed);
    const mayImplement = (member: ts.Declaration): boolean => this.mayImplement(member);
    const isExtended = this.incidents(views, "extended").length > 0;
    const override = isExtended ? others.filter(isOwnProperty).find(mayImplement) : undefined;
    if (override) return this.refusal("structural", override);
    const unchecked = this.uncheckedGain(this.carriers());
    if (!unchecked || !this.mayRunOnMock()) return undefined;
    const impostor =
      others.find(
        (one) => mayImplement(one) && this.typesImplementedBy(one).some((type) => this.mayStandIn(one, type)),
      ) ?? this.unresolved.madeUpObjects().find((place) => this.mayMeet(place));
    if (impostor && this.isInTest(impostor)) return { reason: "mocked", because: impostor };
    return impostor && { reason: "structural", because: unchecked.place };
  }

  private mayComeBackAs(other: Owner): boolean {
    if (ts.isObjectLiteralExpression(other) || !this.resembles(other)) return false;
    return !this.reader.readAll([other], this.tests) || this.uncheckedGain([other]) !== undefined;
  }

  /** A literal that the compiler has checked against an interface speaks for that interface. */
  private typesImplementedBy(member: ts.Declaration): Owner[] {
    const isInLiteral = ts.isObjectLiteralExpression(member.parent);
    const dictating = isInLiteral ? this.tracing.members.dictating(member, this.name) : [];
    return (dictating.length > 0 ? dictating : [member]).map(containerOf);
  }

  /** Whether another type's objects may be behind a cast to this one: it looks the part, or they are seen to get there. */
  private mayStandIn(member: ts.Declaration, other: Owner): boolean {
    const isDeclared = !ts.isObjectLiteralExpression(other) && this.tracing.catalog.fileOf(other) !== undefined;
    if (!isDeclared || this.isInTest(other) || this.resembles(other)) return true;
    if (!this.reader.readAll([other], this.tests)) return true;
    const views = this.viewsOf(this.reader.carriers([other]));
    const lost = [...this.incidents(views, "reached"), ...this.incidents(views, "released")];
    const isOutOfSight = lost.some(({ ownOnly }) => !ownOnly);
    const isCalledAsOurs = this.tracing.ledger.posings
      .get(member)
      ?.some((one) => one.other && this.group.has(one.other));
    return isOutOfSight || isCalledAsOurs || [...this.withParameters(this.carriers())].some((one) => views.has(one));
  }

  /** A mock has all of the methods, or some of them and no others. */
  private resembles(other: Owner): boolean {
    const methodsOf = (owner: Owner): string[] =>
      typeOfContainer(owner, false, this.tracing.catalog.checker(owner))
        .getProperties()
        .filter(({ declarations }) => declarations?.some((one) => signatureOf(one) && !isPrivate(one)))
        .map(({ name }) => name);
    const expected = methodsOf(other);
    const fits = (own: string[]): boolean =>
      expected.every((name) => own.includes(name)) || own.every((name) => expected.includes(name));
    return [...this.carriers()].map(methodsOf).some(fits);
  }

  private uncheckedGain(owners: Iterable<Owner>): Entry | undefined {
    const { parameters, holdingParameters } = this.tracing.ledger;
    const all = reachable(owners, (one) => [...(parameters.get(one) ?? []), ...(holdingParameters.get(one) ?? [])]);
    return this.incidents(all, "forged")[0] ?? this.incidents(all, "asserted")[0];
  }

  /** A mock has none of the class's own code, so calls on `this` never reach one. */
  private mayRunOnMock(): boolean {
    const { accessesTo } = this.tracing.members.named(this.name);
    const accesses = [...this.group].flatMap((member) => accessesTo.get(member) ?? []);
    return ![...this.group].every(isPrivate) && (accesses.length === 0 || !accesses.every(isOnThis));
  }

  private carriers(): Set<Owner> {
    return this.reader.carriers(this.containers);
  }

  private views(): Set<Owner> {
    return this.viewsOf(this.carriers());
  }

  private viewsOf(owners: Iterable<Owner>): Set<Owner> {
    return reachable(owners, (owner) => this.tracing.ledger.views.get(owner) ?? []);
  }

  private withParameters(owners: Iterable<Owner>): Set<Owner> {
    return reachable(owners, (owner) => this.tracing.ledger.parameters.get(owner) ?? []);
  }

  private incidents(owners: Iterable<Owner>, kind: Entry["kind"]): Entry[] {
    const isStaticMember = this.isStatic();
    return [...owners].flatMap((owner) =>
      (this.tracing.ledger.incidents.get(owner) ?? []).filter((one) => {
        if (one.kind !== kind || (ts.isClassLike(owner) && one.isStatic !== isStaticMember)) return false;
        return (one.names?.includes(this.name) ?? true) && this.counts(one);
      }),
    );
  }

  /** The members of the name outside the signature group, as which nothing private can pose. */
  private others(): ts.Declaration[] {
    if ([...this.group].every(isPrivate)) return [];
    return this.tracing.members.named(this.name).members.filter((one) => !this.group.has(one) && this.mayMeet(one));
  }

  private mayImplement(member: ts.Declaration): boolean {
    if (ts.isTypeElement(member)) return false;
    const type = signatureOf(member) ? undefined : this.tracing.catalog.typeOf(member);
    return !type || type.getCallSignatures().length > 0 || (type.flags & ts.TypeFlags.Any) !== 0;
  }

  /** Which other tests have been read depends on what was asked before, and must not sway the answer. */
  private counts({ origin, place }: Pick<Entry, "origin" | "place">): boolean {
    return !this.known.spies.has(place) && (this.tests.has(origin) || !this.isInTest(origin));
  }

  private isStatic(): boolean {
    return [...this.group].some(isStatic);
  }

  private isInTest(node: ts.Node): boolean {
    return this.tracing.catalog.fileOf(node)?.isTest ?? false;
  }

  private mayMeet(place: ts.Node): boolean {
    return [...this.homes, ...this.loaders].some((source) => this.graph.mayMeet(source, place.getSourceFile()));
  }

  /** A test that only calls or reads the method in some untyped way does not mock it. */
  private refusalForUse(reason: Reason, because: ts.Node): Refusal {
    return reason !== "untraceable" && replacesMembers(because) ? this.refusal(reason, because) : { reason, because };
  }

  /** For another implementation, which in a test is a mock. */
  private refusal(reason: Reason, because: ts.Node): Refusal {
    return { reason: this.isInTest(because) ? "mocked" : reason, because };
  }
}

function replacesMembers(place: ts.Node): boolean {
  const calls = [place, place.parent].filter(ts.isCallOrNewExpression);
  return isWritten(place) || calls.some(({ expression }) => REPLACERS.test(expression.getText()));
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
