import { expect, test } from "vitest";
import { readHeader } from "../../src/libraries/header.js";
import { TARGETS } from "../../src/libraries/index.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";

// `init` of one release tells another's module from its own only by the version, and a run adds parts to a copy of its
// own version without checking the project. So a change to a vendored module needs a new version in package.json, and
// a new row here. Never change the row of a version that has been released.
const HASHES: Record<string, Record<string, string>> = {
  "0.2.0": { vendored: "de56847dc2dffed5", neverthrow: "85ab7f81cfe06009" },
};

test.each(TARGETS)("the module for $name changes only with the package's version", (target) => {
  const { version = "", hash } = readHeader(vendoredSource([], target)) ?? {};
  expect(hash, "raise the version in package.json, and add a row for it").toBe(HASHES[version]?.[target.name]);
});
