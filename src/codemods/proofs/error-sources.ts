import { ts } from "../../compiler/index.js";
import { isStandardLibrary } from "../../compiler/nodes.js";
import { memoizeWeakly, remembered, unique } from "../../shared/collections.js";
import { isOutside } from "../flow/property-sources.js";
import type { Survey } from "../flow/survey.js";
import { ErrorSearch, type IsTaken } from "./error-search.js";
import { ErrorValues } from "./error-values.js";
import type { ThrowProof } from "./throwing.js";

type Classes = readonly ts.Declaration[] | "own";

/** What the plan has decided about failures. */
interface Decisions {
  /**
   * The throws and calls whose failure becomes a returned Err. Any other call of a converted function gets a bridge.
   */
  readonly returned: ReadonlySet<ts.Node>;
  readonly throwProof: ThrowProof;
}

/**
 * Answers "can this class of error get here any other way?". An instance of one of the project's classes can come from
 * an unconverted throw, from a bridge, or from code that was handed it as a value. The search follows everything that
 * the code can run. A callee that cannot be traced may be any function that the project uses as a value.
 */
export class ErrorSources {
  private readonly searches = new Map<ErrorValues, ErrorSearch>();

  constructor(
    private readonly facts: { readonly catalog: Survey },
    private readonly decisions: Decisions,
  ) {}

  /**
   * A place where running `code` can throw, or reject with, an instance of one of the classes or their subclasses.
   * `"own"` means anything that the project itself throws. `isTaken` picks the throws and converted calls in `code`
   * whose failure is handled as a value; whatever else those callees throw still counts.
   */
  mayThrow(code: readonly ts.Node[], classes: Classes, isTaken: IsTaken): ts.Node | undefined {
    const { catalog } = this.facts;
    if (classes !== "own" && classes.length === 0) return undefined;
    // The engine can throw a standard class such as TypeError anywhere, and a variable may hold any class.
    const isAnywhere = (one: ts.Declaration): boolean => isStandardLibrary(one) || !ts.isClassLike(one);
    if (classes !== "own" && classes.some(isAnywhere))
      return code.find((one) => !this.decisions.throwProof.throwsOnlyAt([one], isTaken));
    const isOfLibrary = classes !== "own" && classes.some((one) => isOutside(catalog, one));
    const values = valuesOf(catalog, classes, classes === "own" || isOfLibrary ? code : classes);
    const search = remembered(
      this.searches,
      values,
      () => new ErrorSearch(catalog, this.decisions.returned, values, isOfLibrary),
    );
    return search.from(code, isTaken);
  }
}

/** Cached by survey and not by plan, since nothing in `ErrorValues` depends on the plan. */
const knownValues = memoizeWeakly<Survey, Map<string, ErrorValues>>(() => new Map());

function valuesOf(catalog: Survey, classes: Classes, places: readonly ts.Node[]): ErrorValues {
  const homes = unique(places.map((one) => one.getSourceFile()));
  const names = classes === "own" ? [classes] : classes.map((one) => `${one.getSourceFile().fileName}:${one.pos}`);
  const key = [...names, ...homes.map(({ fileName }) => fileName)].join();
  return remembered(knownValues(catalog), key, () => new ErrorValues(catalog, classes, homes));
}
