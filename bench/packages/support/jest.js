// Stands in for the `jest` global, `@jest/globals` and `expect`.
import { expect, vi } from "vitest";

globalThis.jest = vi;

export * from "vitest";
export { expect as default, vi as jest };
