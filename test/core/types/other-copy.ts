// For editors. The test puts the vendored file in this one's place.
export * from "../../../src/core/index.js";
