/**
 * Uses the project's own alias of Result in a new return type, where its errors fit.
 *
 * ```ts before
 * type Checked<T> = Result<T, RangeError>;
 * function half(n: number): number {
 *   if (n % 2) throw new RangeError("odd");
 *   return n / 2;
 * }
 * ```
 * ```ts after
 * type Checked<T> = Result<T, RangeError>;
 * function half(n: number): Checked<number> {
 *   if (n % 2) return Err(new RangeError("odd"));
 *   return Ok(n / 2);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { enclosingFunction } from "../../../compiler/nodes.js";
import type { Target } from "../../../libraries/target.js";
import { append, once, reachable } from "../../../shared/collections.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import { libraryOfResultType } from "../../flow/library.js";
import { describeErrors, type ErrorType, isSameError, isSubtypeOf, namingOf, UNKNOWN } from "../../plan/error-types.js";
import type { Context, Plan } from "../../plan/plan.js";

/** `type Outcome<T> = Result<T, AppError>`, or the same with a second parameter whose default is that error. */
interface Alias {
  /** The alias itself. It is described as an `ErrorType` to reuse the code that names and imports those. */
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

  /**
   * An alias with exactly the group's errors. Failing that, one with wider errors, if every function that passes them
   * on can use it too.
   */
  fitting(group: SignatureGroup): ErrorType | undefined {
    const exact = this.all().find((alias) => this.fits(alias, group) && this.isExact(alias, group));
    const isShared = (alias: Alias): boolean =>
      !alias.errors.includes(UNKNOWN) &&
      this.fits(alias, group) &&
      [...reachable([group], (one) => this.callers().get(one) ?? [])].every(
        (one) => this.fits(alias, one) && !this.handled().has(one),
      );
    return (exact ?? this.all().find(isShared))?.type;
  }

  private fits({ type, errors, library }: Alias, group: SignatureGroup): boolean {
    const { catalog } = this.context;
    const isCovered = (error: ErrorType): boolean =>
      errors.some((one) => isSameError(error, one) || isSubtypeOf(error, one));
    return (
      this.plan.shapes.get(group)?.result === true &&
      (this.plan.errors.get(group)?.every(isCovered) ?? false) &&
      group.signatures.every((one) => catalog.targetAt(one) === library && namingOf(catalog, type, one))
    );
  }

  private isExact({ errors }: Alias, group: SignatureGroup): boolean {
    return errors.every((error) => this.plan.errors.get(group)?.some((one) => isSameError(error, one)));
  }

  /**
   * The signature groups that are called in a handler's `try`. Its arms cover their exact errors, so a wider alias
   * would not compile.
   */
  private readonly handled = once((): Set<SignatureGroup> => {
    const failures = [...this.plan.handlers.values()].flatMap(({ calls }) => calls.map(({ failure }) => failure));
    return new Set(failures.flatMap((one) => (one.kind === "call" ? one.call.group : [])));
  });

  /** For each signature group, the converted groups that call it and may pass its errors on. */
  private readonly callers = once(() => {
    const { groups } = this.context;
    const callers = new Map<SignatureGroup, SignatureGroup[]>();
    const isChanged = (group: SignatureGroup): boolean => this.plan.errors.has(group);
    for (const failure of this.plan.failures) {
      if (failure.kind !== "call") continue;
      let owner = enclosingFunction(failure.node);
      while (owner && !isChanged(groups.of(owner))) owner = enclosingFunction(owner);
      if (owner) append(callers, failure.call.group, groups.of(owner));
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
    // `describeErrors` widens a literal type or a generic class. Skip such an alias, which accepts less than `errors`
    // says.
    const parts = errorType.isUnion() ? errorType.types : [errorType];
    const isFaithful = errors.every(
      ({ text }, index) => text === catalog.checker(error).typeToString(parts[index] ?? errorType),
    );
    return isFaithful ? { type: { text: name.text, declaration }, errors, library } : undefined;
  }
}
