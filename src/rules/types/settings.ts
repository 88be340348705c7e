import type { Kind } from "./libraries.js";

/** A project's own Result, Option or Either, named in `settings["result-migrate"].types`. */
export interface CustomType {
  readonly kind: Kind;
  /** The name of the class, interface or type alias. */
  readonly name: string;
  /** The file that declares it, relative to where ESLint runs. */
  readonly file?: string;
  /** The installed package that declares it. */
  readonly package?: string;
}

const KINDS: readonly unknown[] = ["result", "option", "either"] satisfies Kind[];
const EXAMPLE = '{ types: [{ kind: "result", name: "Outcome", file: "src/outcome.ts" }] }';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** ESLint validates options but not settings, and a mistyped one would silently turn the rules off. */
export function readCustomTypes(settings: Readonly<Record<string, unknown>>): readonly CustomType[] {
  const own = settings["result-migrate"] ?? {};
  if (isRecord(own)) {
    const { types = [], ...unknownKeys } = own;
    if (Object.keys(unknownKeys).length === 0 && Array.isArray(types) && types.every(isCustomType)) return types;
  }
  throw new Error(
    `settings["result-migrate"] must look like ${EXAMPLE}, where kind is "result", "option" or "either", ` +
      `and file may be left out or replaced by package. Got ${JSON.stringify(own)}.`,
  );
}

function isCustomType(entry: unknown): entry is CustomType {
  if (!isRecord(entry)) return false;
  const { kind, name, ...places } = entry;
  const isPlace = ([key, value]: [string, unknown]): boolean =>
    (key === "file" || key === "package") && typeof value === "string";
  return KINDS.includes(kind) && typeof name === "string" && Object.entries(places).every(isPlace);
}
