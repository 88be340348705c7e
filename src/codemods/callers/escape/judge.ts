import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { hasModifier, isWritten } from "../../../compiler/nodes.js";
import type { Reason, Refusal } from "../../../model/reasons.js";
import { reachable, unique } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import { type Access, containerOf, typeOfContainer } from "../../catalog/members.js";
import { isPrivate } from "../../catalog/published.js";
import type { RecordedIncident } from "./facts.js";
import type { Reader } from "./reader.js";
import type { TypeDeclaration } from "./shapes.js";
import type { Tracing } from "./tracing.js";
import type { Unresolved } from "./unresolved.js";

const REPLACERS = /mock|stub|spy|fake|replace|override|assign|definePropert/i;

export interface KnownUses {
  /** The `spyOn(object, "name")` calls whose mocks are converted with the method, and so are no reason to refuse. */
  readonly spies: ReadonlySet<ts.Node>;
  /** Nothing calls the method by name. */
  readonly isUncalled: boolean;
}

/** Decides from the escape facts whether one method, with its overrides and overloads, has to keep its signature. */
export class Judge {
  private readonly containers: readonly TypeDeclaration[];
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
    // Reading code costs as much as type-checking it, so stop at the first refusal.
    for (const { isSpent } of this.reader.stages(this.containers, this.tests)) {
      const refusal = this.hiddenCaller() ?? this.madeUpImplementation();
      if (refusal) return refusal;
      if (isSpent) return { reason: "untraceable", because: this.containers[0] };
    }
    return this.callerOfReleased() ?? this.namesake() ?? this.unseenCaller();
  }

  /** A method that the project never calls may exist for a library that receives its object. */
  private unseenCaller(): Refusal | undefined {
    if (!this.known.isUncalled) return undefined;
    const [because] = [...this.incidents(this.typesUsedAs(), "released").map(({ place }) => place), ...this.loaders];
    return because && { reason: "no-direct-caller", because };
  }

  /** A call that may run the method without naming it: through an unrelated type, or by a computed key. */
  private hiddenCaller(): Refusal | undefined {
    const structuralUse = [...this.group]
      .flatMap((member) => this.tracing.facts.structuralUses.get(member) ?? [])
      .find((one) => this.counts(one) && !(one.other && this.group.has(one.other)));
    if (structuralUse) return this.refusal("structural", structuralUse.place);
    const mayBeEnumerated = [...this.group].some(isOwnProperty);
    const reached = this.incidents(this.typesUsedAs(), "reached").find(({ ownOnly }) => !ownOnly || mayBeEnumerated);
    return reached && this.refusalForUse(reached.reason ?? "reflection", reached.place);
  }

  /** A cast that may put behind the method's type an object, such as a proxy, that would not return a Result. */
  private madeUpImplementation(): Refusal | undefined {
    const [unchecked] = this.incidents(this.withParameters(this.withSubtypes()), "unchecked");
    return unchecked && this.mayRunOnMock() ? this.refusal("reflection", unchecked.place) : undefined;
  }

  /**
   * An object that was given to a library, or whose module is loaded without types, may come back untyped or cast to a
   * similar type. Looks for calls on such values that could run this method.
   */
  private callerOfReleased(): Refusal | undefined {
    const isReleased = this.loaders.length > 0 || this.incidents(this.typesUsedAs(), "released").length > 0;
    if (!isReleased) return undefined;
    const keyedCall = this.unresolved.untypedKeyedCalls().find((place) => this.mayMeet(place));
    if (keyedCall) return { reason: "reflection", because: keyedCall };
    const { accessesTo } = this.tracing.members.named(this.name);
    const lookalike = this.others().find((one) => accessesTo.has(one) && this.mayComeBackAs(containerOf(one)));
    return lookalike && this.refusal("structural", lookalike);
  }

  /**
   * Looks for an unrelated member of the same name that may be mixed up with this one. No structural use shows that
   * when the object passes through a type that lacks the member, as in `cache as object as Store`.
   */
  private namesake(): Refusal | undefined {
    const [others, usedAs] = [this.others(), this.typesUsedAs()];
    const usedAsOther = others.find((one) => usedAs.has(containerOf(one)) && isStatic(one) === this.isStatic());
    if (usedAsOther) return this.refusal("structural", usedAsOther);
    const mayImplement = (member: ts.Declaration): boolean => this.mayImplement(member);
    const isExtended = this.incidents(usedAs, "extended").length > 0;
    const override = isExtended ? others.filter(isOwnProperty).find(mayImplement) : undefined;
    if (override) return this.refusal("structural", override);
    const cast = this.firstCastTo(this.withSubtypes());
    if (!cast || !this.mayRunOnMock()) return undefined;
    const impostor =
      others.find(
        (one) => mayImplement(one) && this.typesImplementedBy(one).some((type) => this.mayBeBehindCast(one, type)),
      ) ?? this.unresolved.madeUpObjects().find((place) => this.mayMeet(place));
    if (impostor && this.isInTest(impostor)) return { reason: "mocked", because: impostor };
    return impostor && { reason: "structural", because: cast.place };
  }

  private mayComeBackAs(other: TypeDeclaration): boolean {
    if (ts.isObjectLiteralExpression(other) || !this.resembles(other)) return false;
    return !this.reader.readAll([other], this.tests) || this.firstCastTo([other]) !== undefined;
  }

  /** The types that declare the member. For an object literal that is checked against an interface, that interface. */
  private typesImplementedBy(member: ts.Declaration): TypeDeclaration[] {
    const isInLiteral = ts.isObjectLiteralExpression(member.parent);
    const dictating = isInLiteral ? this.tracing.members.dictating(member, this.name) : [];
    return (dictating.length > 0 ? dictating : [member]).map(containerOf);
  }

  /**
   * Whether an object of type `other` may be what is cast to this method's type: because the two look alike, because
   * such objects escape, or because they are seen to be used as this type.
   */
  private mayBeBehindCast(member: ts.Declaration, other: TypeDeclaration): boolean {
    const isDeclared = !ts.isObjectLiteralExpression(other) && this.tracing.catalog.fileOf(other) !== undefined;
    if (!isDeclared || this.isInTest(other) || this.resembles(other)) return true;
    if (!this.reader.readAll([other], this.tests)) return true;
    const usedAs = this.withTypesUsedAs(this.reader.withSubtypes([other]));
    const lost = [...this.incidents(usedAs, "reached"), ...this.incidents(usedAs, "released")];
    const isOutOfSight = lost.some(({ ownOnly }) => !ownOnly);
    const isCalledAsOurs = this.tracing.facts.structuralUses
      .get(member)
      ?.some((one) => one.other && this.group.has(one.other));
    return (
      isOutOfSight || isCalledAsOurs || [...this.withParameters(this.withSubtypes())].some((one) => usedAs.has(one))
    );
  }

  /** Whether the public methods of one type are a subset of the other's, as those of a mock and its original are. */
  private resembles(other: TypeDeclaration): boolean {
    const methodsOf = (typeDeclaration: TypeDeclaration): string[] =>
      typeOfContainer(typeDeclaration, false, this.tracing.catalog.checker(typeDeclaration))
        .getProperties()
        .filter(({ declarations }) => declarations?.some((one) => signatureOf(one) && !isPrivate(one)))
        .map(({ name }) => name);
    const expected = methodsOf(other);
    const fits = (own: string[]): boolean =>
      expected.every((name) => own.includes(name)) || own.every((name) => expected.includes(name));
    return [...this.withSubtypes()].map(methodsOf).some(fits);
  }

  private firstCastTo(typeDeclarations: Iterable<TypeDeclaration>): RecordedIncident | undefined {
    const { parameters, holdingParameters } = this.tracing.facts;
    const all = reachable(typeDeclarations, (one) => [
      ...(parameters.get(one) ?? []),
      ...(holdingParameters.get(one) ?? []),
    ]);
    return this.incidents(all, "unchecked")[0] ?? this.incidents(all, "asserted")[0];
  }

  /** Whether a call of the method may run a mock. `this.save()` cannot: a mock contains none of the class's code. */
  private mayRunOnMock(): boolean {
    const { accessesTo } = this.tracing.members.named(this.name);
    const accesses = [...this.group].flatMap((member) => accessesTo.get(member) ?? []);
    return ![...this.group].every(isPrivate) && (accesses.length === 0 || !accesses.every(isOnThis));
  }

  private withSubtypes(): Set<TypeDeclaration> {
    return this.reader.withSubtypes(this.containers);
  }

  private typesUsedAs(): Set<TypeDeclaration> {
    return this.withTypesUsedAs(this.withSubtypes());
  }

  private withTypesUsedAs(typeDeclarations: Iterable<TypeDeclaration>): Set<TypeDeclaration> {
    return reachable(typeDeclarations, (typeDeclaration) => this.tracing.facts.usedAs.get(typeDeclaration) ?? []);
  }

  private withParameters(typeDeclarations: Iterable<TypeDeclaration>): Set<TypeDeclaration> {
    return reachable(typeDeclarations, (typeDeclaration) => this.tracing.facts.parameters.get(typeDeclaration) ?? []);
  }

  private incidents(typeDeclarations: Iterable<TypeDeclaration>, kind: RecordedIncident["kind"]): RecordedIncident[] {
    const isStaticMember = this.isStatic();
    return [...typeDeclarations].flatMap((typeDeclaration) =>
      (this.tracing.facts.incidents.get(typeDeclaration) ?? []).filter((one) => {
        if (one.kind !== kind || (ts.isClassLike(typeDeclaration) && one.isStatic !== isStaticMember)) return false;
        return (one.names?.includes(this.name) ?? true) && this.counts(one);
      }),
    );
  }

  /** The members of the same name outside the signature group. A private method cannot be mixed up with any. */
  private others(): ts.Declaration[] {
    if ([...this.group].every(isPrivate)) return [];
    return this.tracing.members.named(this.name).members.filter((one) => !this.group.has(one) && this.mayMeet(one));
  }

  private mayImplement(member: ts.Declaration): boolean {
    if (ts.isTypeElement(member)) return false;
    const type = signatureOf(member) ? undefined : this.tracing.catalog.typeOf(member);
    return !type || type.getCallSignatures().length > 0 || (type.flags & ts.TypeFlags.Any) !== 0;
  }

  /**
   * A fact found in a test counts only if that test names the method. Which other tests have been read depends on
   * earlier questions, and must not change the answer.
   */
  private counts({ origin, place }: Pick<RecordedIncident, "origin" | "place">): boolean {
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

  /**
   * An untyped use in a test is reported as `mocked` only if it replaces members, and not if it reads or calls them.
   */
  private refusalForUse(reason: Reason, because: ts.Node): Refusal {
    return reason !== "untraceable" && replacesMembers(because) ? this.refusal(reason, because) : { reason, because };
  }

  /** The refusal for a second implementation of the method. In a test, that is a mock. */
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
