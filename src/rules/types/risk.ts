import type ts from "typescript";
import { alternativesOf, awaited, isNever, propertyType, typeArgumentsOf, withoutReadonly } from "./checker.js";
import { CUSTOM, type Side } from "./libraries.js";
import type { Wrapper } from "./recogniser.js";
import type { TypedFile } from "./typed-file.js";

/** The type that a wrapper holds on one side, where its declaration tells. */
export function payloadOf({ checker }: TypedFile, wrapper: Wrapper, side: Side): ts.Type | undefined {
  if (wrapper.side) return propertyType(checker, wrapper.type, payloadName(wrapper, side));
  // Nothing is known of the order of a custom type's parameters.
  if (wrapper.library === CUSTOM) return side === "failure" ? propertyType(checker, wrapper.type, "error") : undefined;
  return typeArgumentsOf(withoutReadonly(wrapper.type))[side === "success" ? 0 : 1];
}

/** ts-results has one name for both. */
export function payloadName({ type }: Wrapper, side: Side): string {
  const usual = side === "success" ? "value" : "error";
  return !type.getProperty(usual) && type.getProperty("val") ? "val" : usual;
}

/** A side is ruled out by narrowing, or by holding `never`. */
export function canBe(file: TypedFile, wrapper: Wrapper, side: Side): boolean {
  if (wrapper.side && wrapper.side !== side) return false;
  const payload = payloadOf(file, wrapper, side);
  return !payload || !isNever(file.checker, payload);
}

/** What goes missing when a value is dropped, and what it lies in. */
export type Loss = "result" | "promise" | "collection" | "lazy";

/** Types can refer to themselves, and no real value nests Results deeper than this. */
const MAX_DEPTH = 4;

export function lossOf(file: TypedFile, type: ts.Type, depth = 0): Loss | undefined {
  if (depth > MAX_DEPTH) return undefined;
  for (const member of alternativesOf(file.checker, type)) {
    const loss = lossOfMember(file, member, depth + 1);
    if (loss) return loss;
  }
  return undefined;
}

function lossOfMember(file: TypedFile, type: ts.Type, depth: number): Loss | undefined {
  const { checker } = file;
  const wrapper = file.recogniser.recognise(type);
  if (wrapper?.timing === "lazy") return "lazy";
  if (wrapper && !wrapper.timing) {
    if (wrapper.kind === "result" && canBe(file, wrapper, "failure")) return "result";
    const value = wrapper.side === "failure" ? undefined : payloadOf(file, wrapper, "success");
    return value && lossOf(file, value, depth);
  }
  if (checker.isArrayType(type) || checker.isTupleType(type) || type.getSymbol()?.name === "PromiseFulfilledResult") {
    return typeArgumentsOf(type).some((element) => lossOf(file, element, depth)) ? "collection" : undefined;
  }
  if (!type.getProperty("then")) return undefined;
  const settled = awaited(checker, type);
  return settled !== type && lossOf(file, settled, depth) ? "promise" : undefined;
}
