import { ts } from "../../../compiler/index.js";
import {
  alternativesOf,
  checkerOf,
  contentsOf,
  isClassObject,
  isCollection,
  isOpaque,
  propertiesOf,
  propertyOf,
  typeArgumentsOf,
  typeOfMember,
} from "./shapes.js";

/**
 * One step into a value: `.name` a property, `[]` an element, `()` what a call returns, `new` an instance, and `*` any
 * number of steps.
 */
export type Step = `.${string}` | "[]" | "()" | "new" | "*";

/**
 * An object inside a value whose type hides it. In `const box: unknown = { items: [store] }`, the value of `box` holds
 * an object of type `Store` at the path `[".items", "[]"]`.
 */
export interface TrackedObject {
  readonly type: ts.Type;
  /** The steps from the value to the object. Empty if the value is the object. */
  readonly path: readonly Step[];
  /** The object is typed as a type parameter here. That covers its own members, so only its contents need tracking. */
  readonly isGeneric?: boolean;
}

/** A recursive function can nest a value without end, so a longer path becomes `*`. */
const MAX_PATH = 4;

export function stepOf(name: ts.Node | undefined): Step {
  return name && (ts.isMemberName(name) || ts.isStringLiteralLike(name)) ? `.${name.text}` : "[]";
}

/** The same object, seen from an outer value that holds the present one at these steps. */
export function wrapped(tracked: TrackedObject, ...steps: readonly Step[]): TrackedObject {
  const { path } = tracked;
  const isTooDeep = path[0] === "*" || steps.length + path.length > MAX_PATH;
  return { ...tracked, path: isTooDeep ? ["*"] : [...steps, ...path] };
}

/** The opposite of `wrapped`: the objects to track in the value that this step gives. */
export function opened(tracked: TrackedObject, step: Step): TrackedObject[] {
  const { type, path } = tracked;
  const [first, ...rest] = path;
  if (first === undefined) return typesAfter(type, step).map((one) => ({ type: one, path }));
  if (first === "*")
    return [
      { type, path },
      { type, path: [] },
    ];
  const covers = (one: Step, other: Step): boolean => one === "[]" && other.startsWith(".");
  const mayBeSame = first === step || covers(first, step) || covers(step, first);
  return mayBeSame ? [{ ...tracked, path: rest }] : [];
}

export function typesAfter(type: ts.Type, step: Step): ts.Type[] {
  return alternativesOf(type).flatMap((one): readonly ts.Type[] => {
    if (isOpaque(one)) return [checkerOf(one).getUnknownType()];
    const apparent = checkerOf(one).getApparentType(one);
    if (step === "()") return apparent.getCallSignatures().map((signature) => signature.getReturnType());
    if (step === "new") return apparent.getConstructSignatures().map((signature) => signature.getReturnType());
    if (step === "[]") return isCollection(one) ? contentsOf(one) : [...contentsOf(one), ...ownValuesOf(one)];
    if (step === ".prototype" && isClassObject(one)) return [checkerOf(one).getDeclaredTypeOfSymbol(one.symbol)];
    const property = propertyOf(one, step.slice(1));
    return property ? [typeOfMember(one, property)] : [apparent.getStringIndexType() ?? []].flat();
  });
}

function ownValuesOf(type: ts.Type): ts.Type[] {
  return propertiesOf(type)
    .filter(({ flags }) => flags & ts.SymbolFlags.Property)
    .map((property) => typeOfMember(type, property));
}

/** The types found by taking the path through `type`. Undefined if it turns opaque or lacks a step on the way. */
export function typesAt(type: ts.Type, path: readonly Step[]): ts.Type[] | undefined {
  if (path[0] === "*") return alternativesOf(type).length > 0 ? undefined : [];
  let types = [type];
  for (const step of path) {
    if (types.flatMap(alternativesOf).some(isOpaque)) return undefined;
    const isObject = types.some((one) => alternativesOf(one).length > 0);
    types = types.flatMap((one) => typesAfter(one, step));
    if (isObject && types.length === 0) return undefined;
  }
  return types;
}

/** The paths at which a value of this type could hide an object: `[["[]"]]` for `unknown[]`. */
export function hidingPlacesIn(type: ts.Type, hidesObject: (type: ts.Type) => boolean, depth = 3): Step[][] {
  return alternativesOf(type).flatMap((one): Step[][] => {
    // `any` may be the object itself, or a list that holds it.
    if (one.flags & ts.TypeFlags.Any) return [[], ["[]"]];
    if (!isCollection(one)) return hidesObject(one) ? [[]] : hidingPlacesInRecord(one, hidesObject, depth);
    const inner = depth > 0 ? typeArgumentsOf(one).flatMap((item) => hidingPlacesIn(item, hidesObject, depth - 1)) : [];
    return inner.map((path) => ["[]", ...path]);
  });
}

/** The same for the values of a dictionary, such as `Record<string, unknown>`. */
function hidingPlacesInRecord(type: ts.Type, hidesObject: (type: ts.Type) => boolean, depth: number): Step[][] {
  return depth > 0 && type.getStringIndexType() && typesAfter(type, "[]").some(hidesObject) ? [["[]"]] : [];
}
