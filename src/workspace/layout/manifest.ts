import type { Disk } from "../disk/disk.js";
import { childOf } from "../paths.js";

/** A package.json, whose fields may hold anything. */
export type Manifest = Readonly<Record<string, unknown>>;

export const isRecord = (value: unknown): value is Manifest =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const fieldsOf = (value: unknown): Manifest => (isRecord(value) ? value : {});

/** Every string in a JSON value, at any depth. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** Empty if the file is absent or, with a `fault`, broken. */
export function readManifest(
  disk: Disk,
  folder: string,
  name = "package.json",
): { manifest: Manifest; fault?: string } {
  try {
    return { manifest: fieldsOf(JSON.parse(disk.text(childOf(folder, name)) ?? "{}")) };
  } catch (error) {
    return { manifest: {}, fault: `is not valid JSON: ${(error as SyntaxError).message}` };
  }
}

const DEPENDENCY_FIELDS = ["optionalDependencies", "peerDependencies", "devDependencies", "dependencies"];

/** Version ranges by package name. */
export function dependenciesOf(manifest: Manifest): [name: string, range: string][] {
  return DEPENDENCY_FIELDS.flatMap((field) =>
    Object.entries(fieldsOf(manifest[field])).map(([name, range]): [string, string] => [name, String(range)]),
  );
}

/** False for the package.json of a subfolder that only sets `type` or redirects `main`. */
export function describesPackage(manifest: Manifest): boolean {
  return ["name", "private", "workspaces", ...DEPENDENCY_FIELDS].some((field) => field in manifest);
}

export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

/** `exports` with its shorthands spelled out, or else the older fields in the same form. */
export function exportMap(manifest: Manifest): Manifest {
  const { exports } = manifest;
  if (exports === undefined || exports === null) return { ".": mainTargets(manifest) };
  return Object.keys(fieldsOf(exports)).some((key) => key.startsWith(".")) ? fieldsOf(exports) : { ".": exports };
}

export function mainTargets(manifest: Manifest): string[] {
  return ["source", "types", "typings", "module", "main", "browser", "react-native", "svelte"]
    .map((field) => manifest[field])
    .filter((target) => typeof target === "string");
}

/** The targets of `subpath` in an `exports` or `imports` map, under every condition. */
export function targetsIn(map: Manifest, subpath: string): string[] {
  if (Object.hasOwn(map, subpath)) return stringsIn(map[subpath]);
  const mostSpecificFirst = Object.keys(map).sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length);
  for (const key of mostSpecificFirst) {
    const star = matchStar(key, subpath);
    if (star !== undefined) return stringsIn(map[key]).map((target) => target.split("*").join(star));
  }
  return [];
}

/** What the `*` of `pattern` stands for in `text`. */
export function matchStar(pattern: string, text: string): string | undefined {
  const [before = "", after, ...more] = pattern.split("*");
  if (after === undefined || !text.startsWith(before)) return undefined;
  // Every further `*` stands for the same text.
  const stars = 1 + more.length;
  const star = text.slice(before.length, before.length + (text.length - pattern.length + stars) / stars);
  return pattern.split("*").join(star) === text ? star : undefined;
}
