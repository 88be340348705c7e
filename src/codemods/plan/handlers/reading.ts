import { ancestorsInFunction, catchingTry, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { findOwn, hasOwn, isHoistedVariable, isWithin, isWritten } from "../../../compiler/nodes.js";
import { once, unique } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import { canComplete } from "../../flow/completion.js";
import type { Handler } from "../../flow/handler.js";
import type { ErrorType } from "../error-types.js";
import { type Arms, armsFor, onlyRethrows } from "./arms.js";
import { ancestryOf, type ClassId, classIdOf } from "./error-classes.js";
import { ANYTHING, type Caught, ErrorTests } from "./error-tests.js";

export interface ArmsAtCall {
  readonly arms: Arms;
  readonly types: ReadonlyMap<Caught, ErrorType>;
  /**
   * Whether an error with a wrong prototype could fail all tests, and reach the `throw` that ends the exhaustive chain.
   */
  readonly isDoubted: boolean;
}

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

  /** The classes that the handler tests for with `instanceof`, apart from `Error`. */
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

  /** Whether the handler acts only on the classes that it tests for, and rethrows everything else. */
  readonly isFilter = once((): boolean => onlyRethrows(this.without(this.testedClasses())));

  /**
   * The arms for a call with these errors. If an error's prototype may be wrong, `instanceof` may fail for it. It is
   * still assumed to match if the arms then end in an exhaustive `throw`, which throws a mismatch just as the rethrow
   * did. Otherwise it may take any path.
   */
  armsFor(errors: readonly ErrorType[]): ArmsAtCall {
    const armsWith = (isHopeful: boolean): ArmsAtCall => {
      const types = new Map(errors.map((error) => [this.caughtAs(error, isHopeful), error]));
      const isDoubted = [...types.keys()].some((one) => one.kind === "instance" && one.isDoubtful);
      return { arms: armsFor(this.catalog, this.handler, [...types.keys()]), types, isDoubted };
    };
    const hopeful = armsWith(true);
    return hopeful.isDoubted && hopeful.arms.rethrows.size > 0 ? armsWith(false) : hopeful;
  }

  /** Those of a call's errors that can get to one of the handler's rethrows. */
  rethrown(errors: readonly ErrorType[]): ErrorType[] {
    const { arms, types } = this.armsFor(errors);
    return unique([...arms.rethrows.values()].flat()).flatMap((one) => types.get(one) ?? []);
  }

  /** Whether the handler rethrows every instance of these classes, and does nothing else with it. */
  letsThrough(classes: readonly ClassId[]): boolean {
    const instances = unique(classes).map((id): Caught => ({ kind: "instance", id, isDoubtful: false }));
    return onlyRethrows(armsFor(this.catalog, this.handler, instances));
  }

  /** Whether only tests run before this rethrow, so that the handler would take the same path a second time. */
  isReachedByTestsAlone(rethrow: ts.ThrowStatement): boolean {
    const tests = new ErrorTests(this.catalog, this.handler.uses);
    const acts = (node: ts.Node): boolean =>
      (ts.isCallExpression(node) && !tests.isPlainTest(node)) ||
      ts.isNewExpression(node) ||
      ts.isAwaitExpression(node) ||
      (ts.isExpression(node) && isWritten(node));
    const isTest = (node: ts.Node): node is ts.IfStatement => ts.isIfStatement(node) && !hasOwn(node.expression, acts);
    const isSkipped = (node: ts.Statement | undefined): boolean =>
      !node || (isTest(node) && !canComplete(this.catalog, [node.thenStatement]) && isSkipped(node.elseStatement));
    return [...ancestorsInFunction(rethrow)]
      .filter(([parent]) => isWithin(parent, this.handler.body))
      .every(([parent, child]) =>
        ts.isBlock(parent) ? parent.statements.filter(({ end }) => end <= child.pos).every(isSkipped) : isTest(parent),
      );
  }

  private caughtAs(error: ErrorType, isHopeful: boolean): Caught {
    const id = error.isExact ? classIdOf(error.declaration) : undefined;
    if (id === undefined) return { ...ANYTHING };
    const { classes, isCertain } = ancestryOf(this.catalog, id);
    const hasOneArm = (): boolean => this.testedClasses().filter((one) => classes.includes(one)).length === 1;
    return { kind: "instance", id, isDoubtful: isHopeful && !isCertain && this.isFilter() && hasOneArm() };
  }
}
