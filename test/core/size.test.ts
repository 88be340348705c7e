import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";

function shippedBytes(contents: string): number {
  const stdin = { contents, loader: "ts" } as const;
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
  });
  return gzipSync(outputFiles.map((file) => file.text).join("")).length;
}

test("a bundle of Ok, Err and their methods is at most 2 kB, minified and gzipped", () => {
  expect(shippedBytes(`${vendoredSource().replace(/^export /gm, "")}export { Ok, Err };`)).toBeLessThanOrEqual(2000);
});

test("the whole module is at most 4.5 kB", () => {
  expect(shippedBytes(vendoredSource())).toBeLessThanOrEqual(4500);
});
