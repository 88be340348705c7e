import { NEVERTHROW } from "./neverthrow.js";
import type { Target } from "./target.js";
import { VENDORED } from "./vendored.js";

const ALL = [VENDORED, NEVERTHROW] as const;

export type LibraryName = (typeof ALL)[number]["name"];

export const TARGETS: readonly Target[] = ALL;
export const LIBRARY_NAMES: readonly LibraryName[] = ALL.map(({ name }) => name);
export const DEFAULT_TARGET: Target = VENDORED;

export function targetNamed(name: unknown): Target | undefined {
  return TARGETS.find((target) => target.name === name);
}
