import { memoize, once, unique } from "../../../collections.js";
import { ts } from "../../compiler.js";
import type { Catalog } from "../../survey/catalog.js";
import { catchingTry, runningFunction } from "../../syntax/functions.js";
import { findOwn, isHoistedVariable, isWritten } from "../../syntax/nodes.js";
import type { ErrorType } from "../error-types.js";
import { type Arms, armsFor, onlyRethrows } from "./arms.js";
import { ancestryOf, type ClassId, classIdOf } from "./error-classes.js";
import { ANYTHING, type Caught } from "./error-tests.js";
import type { Handler } from "./handler.js";

/** Reads one handler as arms: which classes it tests, and what it does with the errors of a call. */
export class Reading {
  constructor(
    private readonly catalog: Catalog,
    readonly handler: Handler,
  ) {}

  /** What keeps the handler from being taken apart, such as an assignment to the caught value. */
  readonly obstacle = once((): ts.Node | undefined => {
    const { body, uses, rethrows } = this.handler;
    const isHoisted = (node: ts.Node): boolean =>
      ts.isFunctionDeclaration(node) || (ts.isVariableDeclaration(node) && isHoistedVariable(node));
    const isNested = (rethrow: ts.Node): boolean =>
      catchingTry(rethrow) !== catchingTry(body) || runningFunction(rethrow) !== runningFunction(body);
    return uses.find(isWritten) ?? findOwn(body, isHoisted)[0] ?? rethrows.find(isNested);
  });

  /** The classes that the handler would have to see an instance of in order to take one of its arms. */
  readonly testedClasses = once((): ClassId[] => {
    const tested: ClassId[] = [];
    const excludes = (id: ClassId): boolean => {
      if (id !== "Error" && !tested.includes(id)) tested.push(id);
      return id !== "Error";
    };
    armsFor(this.catalog, this.handler, [{ kind: "other", excludes }]);
    return tested;
  });

  /** What the handler does with an exception that is an instance of none of these classes. */
  without(classes: readonly ClassId[]): Arms {
    const excludes = (id: ClassId): boolean =>
      ancestryOf(this.catalog, id).classes.some((one) => classes.includes(one));
    return armsFor(this.catalog, this.handler, [{ kind: "other", excludes }]);
  }

  /** Whether it acts on its own classes alone, and throws all else again. */
  readonly isFilter = once((): boolean => onlyRethrows(this.without(this.testedClasses())));

  armsFor(errors: readonly ErrorType[]): { arms: Arms; types: Map<Caught, ErrorType> } {
    const types = new Map(errors.map((error) => [this.caughtAs(error), error]));
    return { arms: armsFor(this.catalog, this.handler, [...types.keys()]), types };
  }

  /** Whether such an error can get to one of the handler's rethrows. */
  rethrows(error: ErrorType): boolean {
    return this.armsFor([error]).arms.rethrows.size > 0;
  }

  /** Whether the handler throws every instance of these classes straight on. */
  letsThrough(classes: readonly ClassId[]): boolean {
    return onlyRethrows(armsFor(this.catalog, this.handler, unique(classes).map(this.instanceOf)));
  }

  private caughtAs(error: ErrorType): Caught {
    const id = error.isExact ? classIdOf(error.declaration) : undefined;
    return id === undefined ? { ...ANYTHING } : this.instanceOf(id);
  }

  /**
   * An instance whose prototype may be wrong is expected in its own arm if it could only be rethrown otherwise.
   * Its test stays, and the `throw` that ends an exhaustive ladder then does what the rethrow did.
   */
  private readonly instanceOf = memoize((id: ClassId): Caught => {
    const { classes, isCertain } = ancestryOf(this.catalog, id);
    const hasOneArm = (): boolean => this.testedClasses().filter((one) => classes.includes(one)).length === 1;
    return { kind: "instance", id, isDoubtful: !isCertain && this.isFilter() && hasOneArm() };
  });
}
