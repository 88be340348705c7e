import { ts } from "../../../compiler/index.js";
import { enclosingFunction } from "../../../compiler/nodes.js";
import type { Target } from "../../../libraries/target.js";
import { append, once, reachable } from "../../../shared/collections.js";
import type { Family } from "../../callers/signature-groups.js";
import { libraryOfResultType } from "../../flow/library.js";
import { describeErrors, type ErrorType, isSameError, isSubtypeOf, namingOf, UNKNOWN } from "../../plan/error-types.js";
import type { Context, Plan } from "../../plan/plan.js";

/** `type Outcome<T> = Result<T, AppError>`, or the same with a second parameter whose default is that error. */
interface Alias {
  /** The alias as a type to be named and imported. */
  readonly type: ErrorType;
  readonly errors: readonly ErrorType[];
  readonly library: Target;
}

/** Finds the project's own name for a Result with certain errors. */
export class Aliases {
  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
  ) {}

  /** One that says the same as the family's union, or else a wider one that all its callers can use too. */
  fitting(family: Family): ErrorType | undefined {
    const exact = this.all().find((alias) => this.fits(alias, family) && this.isExact(alias, family));
    const isShared = (alias: Alias): boolean =>
      !alias.errors.includes(UNKNOWN) &&
      this.fits(alias, family) &&
      [...reachable([family], (one) => this.callers().get(one) ?? [])].every(
        (one) => this.fits(alias, one) && !this.handled().has(one),
      );
    return (exact ?? this.all().find(isShared))?.type;
  }

  private fits({ type, errors, library }: Alias, family: Family): boolean {
    const { catalog } = this.context;
    const isCovered = (error: ErrorType): boolean =>
      errors.some((one) => isSameError(error, one) || isSubtypeOf(error, one));
    return (
      this.plan.shapes.get(family)?.result === true &&
      (this.plan.errors.get(family)?.every(isCovered) ?? false) &&
      family.signatures.every((one) => catalog.targetAt(one) === library && namingOf(catalog, type, one))
    );
  }

  private isExact({ errors }: Alias, family: Family): boolean {
    return errors.every((error) => this.plan.errors.get(family)?.some((one) => isSameError(error, one)));
  }

  /** The families whose callers have an arm for each of their errors, and for no other that a wider alias would add. */
  private readonly handled = once((): Set<Family> => {
    const failures = [...this.plan.handlers.values()].flatMap(({ calls }) => calls.map(({ failure }) => failure));
    return new Set(failures.flatMap((one) => (one.kind === "call" ? one.call.family : [])));
  });

  /** The families that may pass on each one's errors. */
  private readonly callers = once(() => {
    const { families } = this.context;
    const callers = new Map<Family, Family[]>();
    const isChanged = (family: Family): boolean => this.plan.errors.has(family);
    for (const failure of this.plan.failures) {
      if (failure.kind !== "call") continue;
      let owner = enclosingFunction(failure.node);
      while (owner && !isChanged(families.of(owner))) owner = enclosingFunction(owner);
      if (owner) append(callers, failure.call.family, families.of(owner));
    }
    return callers;
  });

  private readonly all = once((): Alias[] =>
    this.context.catalog.sources.flatMap(({ statements }) =>
      statements.filter(ts.isTypeAliasDeclaration).flatMap((declaration) => this.aliasOf(declaration) ?? []),
    ),
  );

  private aliasOf(declaration: ts.TypeAliasDeclaration): Alias | undefined {
    const { catalog } = this.context;
    const { name, type, typeParameters } = declaration;
    const [value, second, third] = typeParameters ?? [];
    const takesAnyValue = value !== undefined && !value.constraint && !third;
    if (!takesAnyValue || !ts.isTypeReferenceNode(type)) return undefined;
    const [given, failure] = type.typeArguments ?? [];
    const handsParametersOn =
      given?.getText() === value.name.text && (!second || failure?.getText() === second.name.text);
    if (!handsParametersOn) return undefined;
    const library = libraryOfResultType(catalog, type);
    const error = second ? second.default : failure;
    if (!library || !error) return undefined;
    const errorType = catalog.typeOf(error);
    const errors = describeErrors(catalog, errorType, declaration);
    // A description may be wider than the type, as it is for a literal or a generic class.
    const parts = errorType.isUnion() ? errorType.types : [errorType];
    const isFaithful = errors.every(
      ({ text }, index) => text === catalog.checker(error).typeToString(parts[index] ?? errorType),
    );
    return isFaithful ? { type: { text: name.text, declaration }, errors, library } : undefined;
  }
}
