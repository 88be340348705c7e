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

/** One way to get from a value to another: a property, an element, what a call returns, an instance, or any number of those. */
export type Step = `.${string}` | "[]" | "()" | "new" | "*";

/** An object that a value holds, unknown to the value's own type. */
export interface Held {
  readonly type: ts.Type;
  /** How to get at it. Empty if the value is the object. */
  readonly path: readonly Step[];
  /** The value has a type parameter for it, and is followed only for the sake of what the object holds. */
  readonly isGeneric?: boolean;
}

/** Recursion can wrap a value without end. */
const MAX_PATH = 4;

export function stepOf(name: ts.Node | undefined): Step {
  return name && (ts.isMemberName(name) || ts.isStringLiteralLike(name)) ? `.${name.text}` : "[]";
}

export function wrapped(held: Held, ...steps: readonly Step[]): Held {
  const { path } = held;
  const isTooDeep = path[0] === "*" || steps.length + path.length > MAX_PATH;
  return { ...held, path: isTooDeep ? ["*"] : [...steps, ...path] };
}

/** What the value holds after this step. */
export function opened(held: Held, step: Step): Held[] {
  const { type, path } = held;
  const [first, ...rest] = path;
  if (first === undefined) return typesAfter(type, step).map((one) => ({ type: one, path }));
  if (first === "*")
    return [
      { type, path },
      { type, path: [] },
    ];
  const covers = (one: Step, other: Step): boolean => one === "[]" && other.startsWith(".");
  const mayBeSame = first === step || covers(first, step) || covers(step, first);
  return mayBeSame ? [{ ...held, path: rest }] : [];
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

/** What a type says of the place at the end of the path. Undefined if it stops short of it. */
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

/** The places in a value of this type at which an object could come out of a built-in unrecognised. */
export function blindSpotsIn(type: ts.Type, isBlind: (type: ts.Type) => boolean, depth = 3): Step[][] {
  return alternativesOf(type).flatMap((one): Step[][] => {
    // `any` may be the object or another list of them.
    if (one.flags & ts.TypeFlags.Any) return [[], ["[]"]];
    if (!isCollection(one)) return isBlind(one) ? [[]] : recordSpotsIn(one, isBlind, depth);
    const inner = depth > 0 ? typeArgumentsOf(one).flatMap((item) => blindSpotsIn(item, isBlind, depth - 1)) : [];
    return inner.map((path) => ["[]", ...path]);
  });
}

/** As in what an iterator or `Promise.allSettled` gives. */
function recordSpotsIn(type: ts.Type, isBlind: (type: ts.Type) => boolean, depth: number): Step[][] {
  return depth > 0 && type.getStringIndexType() && typesAfter(type, "[]").some(isBlind) ? [["[]"]] : [];
}
