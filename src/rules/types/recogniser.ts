import type ts from "typescript";
import { BRAND, vendoredShapeOf } from "./brand.js";
import { withoutReadonly } from "./checker.js";
import { resolveCustomTypes } from "./custom-types.js";
import { CUSTOM, type Library, packageOf, PACKAGES, type Shape, VENDORED } from "./libraries.js";
import type { CustomType } from "./settings.js";

/** One alternative of a Result, an Option or an Either. */
export interface Wrapper extends Shape {
  readonly type: ts.Type;
  readonly library: Library;
  readonly declaredIn: ts.SourceFile;
}

const recognisers = new WeakMap<ts.Program, Map<string, Recogniser>>();

/** Tells wrappers from other types by where they are declared, and remembers its answers for the program. */
export class Recogniser {
  readonly #checker: ts.TypeChecker;
  readonly #customShapes: ReadonlyMap<ts.Symbol, Shape>;
  readonly #known = new WeakMap<ts.Type, Wrapper | undefined>();

  static for(program: ts.Program, cwd: string, customTypes: readonly CustomType[]): Recogniser {
    const bySettings = recognisers.get(program) ?? new Map<string, Recogniser>();
    const key = JSON.stringify([cwd, customTypes]);
    const recogniser =
      bySettings.get(key) ?? new Recogniser(program.getTypeChecker(), resolveCustomTypes(program, cwd, customTypes));
    recognisers.set(program, bySettings.set(key, recogniser));
    return recogniser;
  }

  private constructor(checker: ts.TypeChecker, customShapes: ReadonlyMap<ts.Symbol, Shape>) {
    this.#checker = checker;
    this.#customShapes = customShapes;
  }

  /** Takes one alternative, not a union. */
  recognise(type: ts.Type): Wrapper | undefined {
    if (!this.#known.has(type)) {
      // Set first, so that a class that extends itself by mistake ends the search.
      this.#known.set(type, undefined);
      this.#known.set(type, this.#vendored(type) ?? this.#declared(type) ?? this.#derived(type));
    }
    return this.#known.get(type);
  }

  #vendored(type: ts.Type): Wrapper | undefined {
    const shape = vendoredShapeOf(this.#checker, type);
    const declaration = shape && type.getProperty(BRAND)?.declarations?.[0];
    return declaration && { ...shape, type, library: VENDORED, declaredIn: declaration.getSourceFile() };
  }

  #declared(type: ts.Type): Wrapper | undefined {
    return this.#bySymbol(type, type.aliasSymbol) ?? this.#bySymbol(type, withoutReadonly(type).getSymbol());
  }

  /** Intersections, subclasses and mapped copies of a wrapper. */
  #derived(type: ts.Type): Wrapper | undefined {
    if (type.isIntersection()) {
      const parts = type.types.flatMap((part) => this.recognise(part) ?? []);
      // Narrowing adds its part last.
      return parts.findLast(({ side }) => side) ?? parts[0];
    }
    const declared = (type as Partial<ts.TypeReference>).target ?? type;
    const inherited = declared.getBaseTypes()?.flatMap((base) => this.recognise(base) ?? [])[0];
    if (inherited) return { ...inherited, type };
    const owner = type.getProperty("map")?.declarations?.[0]?.parent as ts.NamedDeclaration | undefined;
    return this.#bySymbol(type, owner?.name && this.#checker.getSymbolAtLocation(owner.name));
  }

  #bySymbol(type: ts.Type, symbol: ts.Symbol | undefined): Wrapper | undefined {
    const declaredIn = symbol?.declarations?.[0]?.getSourceFile();
    if (!symbol || !declaredIn) return undefined;
    const custom = this.#customShapes.get(symbol);
    const library = custom ? CUSTOM : PACKAGES.get(packageOf(declaredIn.fileName) ?? "");
    const shape = custom ?? library?.shapes.get(symbol.name);
    return library && shape && { ...shape, type, library, declaredIn };
  }
}
