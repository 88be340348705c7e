import { append } from "../collections.js";
import { ts } from "../compiler.js";
import { signatureOf } from "../syntax/functions.js";
import type { Catalog } from "./catalog.js";
import type { ImportGraph } from "./imports.js";
import { containerOf } from "./members.js";

export interface Sighting {
  readonly object: ts.Expression;
}

/**
 * Finds the places of some kind at which an object with a given member appears. That takes the type of every such
 * place, so a file is read only once a member that it can see is asked about, and then only once.
 */
export class Sightings<S extends Sighting> {
  private readonly byMember = new Map<ts.Declaration, S[]>();
  private readonly read = new Set<ts.Node>();
  private readonly followed = new Set<ts.SourceFile>();

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly findIn: (source: ts.Node) => S[],
    private readonly typesOf: (type: ts.Type, checker: ts.TypeChecker) => ts.Type[] = ownTypes,
  ) {}

  /** In these places at least, or else in every file that can see the members. */
  of(members: ReadonlySet<ts.Declaration>, places?: readonly ts.Node[]): S[] {
    const maySee = (place: ts.Node): boolean =>
      [...members].some((member) => this.graph.mayMeet(place.getSourceFile(), member.getSourceFile()));
    if (places) for (const place of places.filter(maySee)) this.readIn(place);
    else this.readDependents(members);
    return [...members].flatMap((member) => this.byMember.get(member) ?? []);
  }

  private readDependents(members: ReadonlySet<ts.Declaration>): void {
    const pending = [...members].map((member) => member.getSourceFile());
    for (const source of pending) {
      if (this.followed.has(source)) continue;
      this.followed.add(source);
      if (!this.catalog.fileOf(source)?.isTest) this.readIn(source);
      for (const importer of this.graph.importersOf(source)) pending.push(importer);
    }
    // Through a barrel every test sees everything, but it deals only with what it names.
    for (const member of members) {
      for (const source of this.catalog.testsNaming(member, containerOf(member))) {
        if (this.graph.leadsTo(source, member.getSourceFile())) this.readIn(source);
      }
    }
  }

  private readIn(source: ts.Node): void {
    if (this.read.has(source)) return;
    this.read.add(source);
    const checker = this.catalog.checker(source);
    for (const sighting of this.findIn(source)) {
      for (const part of this.typesOf(this.catalog.typeOf(sighting.object), checker)) {
        if (!part.getSymbol()?.declarations?.some((declaration) => this.catalog.fileOf(declaration))) continue;
        for (const { declarations = [] } of part.getProperties()) {
          for (const member of declarations) if (signatureOf(member)) append(this.byMember, member, sighting);
        }
      }
    }
  }
}

function ownTypes(type: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  const apparent = checker.getApparentType(type);
  return apparent.isUnionOrIntersection() ? apparent.types : [apparent];
}

/** The type, and those of what it holds if it is a list, a map, a promise or the like. */
export function withContents(type: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  return ownTypes(type, checker).flatMap((part) => {
    const isGeneric =
      part.flags & ts.TypeFlags.Object && (part as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    return [
      part,
      ...(isGeneric ? checker.getTypeArguments(part as ts.TypeReference).flatMap((one) => ownTypes(one, checker)) : []),
    ];
  });
}
