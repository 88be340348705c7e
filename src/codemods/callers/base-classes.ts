import { ts } from "../../compiler/index.js";
import { isStandardLibrary } from "../../compiler/nodes.js";
import { memoize, reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { baseClassOf } from "../catalog/members.js";
import { isAmbient } from "./escape/tracing.js";

/** Packages whose base classes are known to call only the methods that they declare. */
const PLAIN_PACKAGES = new RegExp(
  `^(${[
    "@types/(node|react)|preact|lit|lit-element|@lit/[\\w-]+|rxjs|eventemitter[23]|emittery|@angular/(core|forms)",
    "typeorm|sequelize|sequelize-typescript|objection|dexie|@mikro-orm/core|[@.]prisma/client",
    "commander|@oclif/core|@nestjs/(common|mapped-types|swagger)",
  ].join("|")})/`,
);

/**
 * A base class from a library may serve the public methods of its subclasses to another process, to which no Result can
 * be sent. Its types do not show that, so every such base is suspected unless it is in `PLAIN_PACKAGES`.
 *
 *     class Rates extends WorkerEntrypoint { rateOf(currency: string) { … } }
 */
export class BaseClasses {
  constructor(private readonly catalog: Catalog) {}

  /** The class's `extends` expression, if it leads to a base that may call public methods which it does not declare. */
  readonly unknownBaseOf = memoize((node: ts.ClassLikeDeclaration): ts.Node | undefined => {
    const base = baseClassOf(node);
    return base && this.leadsOutside(this.catalog.typeOf(base)) ? base : undefined;
  });

  private leadsOutside(base: ts.Type): boolean {
    const ancestors = reachable([base], (type) => (this.isOutside(type) ? [] : parentsOf(type)));
    return [...ancestors].some((type) => this.isOutside(type) && !this.isPlain(type));
  }

  private isOutside(type: ts.Type): boolean {
    const isInstalled = (one: ts.Node): boolean => one.getSourceFile().fileName.includes("/node_modules/");
    return declarationsOf(type).some((one) => isAmbient(one) || (!this.catalog.fileOf(one) && isInstalled(one)));
  }

  private isPlain(type: ts.Type): boolean {
    const isKnown = (declaration: ts.Node): boolean =>
      isStandardLibrary(declaration) ||
      this.catalog.isCore(declaration) ||
      PLAIN_PACKAGES.test(declaration.getSourceFile().fileName.split("/node_modules/").at(-1) ?? "");
    const isError = [...reachable([type], parentsOf)].some((one) => one.getSymbol()?.name === "Error");
    return isError || declarationsOf(type).some(isKnown);
  }
}

function declarationsOf(type: ts.Type): readonly ts.Declaration[] {
  return type.getSymbol()?.declarations ?? [];
}

/** The base types of a class, or the parts of a mixin's intersection type. */
function parentsOf(type: ts.Type): readonly ts.Type[] {
  if (type.isIntersection()) return type.types;
  return ((type as Partial<ts.TypeReference>).target ?? type).getBaseTypes() ?? [];
}
