import { readFileSync } from "node:fs";
import { memoize, once, remembered } from "../shared/collections.js";
import { assemble } from "./assemble.js";
import { exemptionsFrom, type Linter } from "./exemptions.js";
import { fingerprint } from "./fingerprint.js";
import { formatHeader, isNewerVersion, readHeader } from "./header.js";
import { DEFAULT_TARGET } from "./index.js";
import { partsIn } from "./parts.js";
import type { Target } from "./target.js";

/** How a file stands to this release's module with the same parts. Only the first two may be replaced. */
export type VendoredState = "current" | "outdated" | "edited" | "newer" | "foreign";

// The same from src/libraries and from dist/libraries.
const PACKAGE_ROOT = new URL("../../", import.meta.url);

const shippedVersion = once(() => (JSON.parse(readPackageFile("package.json")) as { version: string }).version);

const readPackageFile = memoize((path: string): string => readFileSync(new URL(path, PACKAGE_ROOT), "utf8"));

const assembled = new Map<string, string>();

function codeOf({ name, module: { source, basics } }: Target, parts: Iterable<string> | undefined): string {
  if (!basics) return readPackageFile(source).replaceAll("\r\n", "\n");
  const wanted = parts && new Set([...basics, ...parts].sort());
  return remembered(assembled, [name, ...(wanted ?? [])].join(), () =>
    assemble((file) => readPackageFile(`${source}${file}.ts`), wanted),
  );
}

/**
 * The one file that goes into a project with this library and these linters, with LF line ends.
 * It has every part, or else the library's basics and `parts`.
 */
export function vendoredSource(
  linters: readonly Linter[] = [],
  target: Target = DEFAULT_TARGET,
  parts?: Iterable<string>,
): string {
  // The hash covers the exemptions too, so they are no edit, and a copy is outdated once the linters change.
  const body = `${exemptionsFrom(linters)}${target.module.preamble}\n${codeOf(target, parts)}`;
  return `${formatHeader(shippedVersion(), fingerprint(body), target)}\n${body}`;
}

/** The parts of this release's module that a copy does not have. */
export function partsMissingFrom(copy: string, target: Target): string[] {
  const present = partsIn(copy);
  return [...partsIn(codeOf(target, undefined))].filter((part) => !present.has(part));
}

/** Whether the copy's parts have the same code as this release's. */
export function isOfThisRelease(copy: string): boolean {
  return readHeader(copy)?.version === shippedVersion();
}

/** The library whose vendored module `text` is, of any version, edited or not. */
export function vendoredFor(text: string): Target | undefined {
  return readHeader(text)?.target;
}

export function inspectVendored(text: string, linters: readonly Linter[] = []): VendoredState {
  const header = readHeader(text);
  if (!header) return "foreign";
  // First, because a later version may take its hash in a way that this one does not know.
  if (header.version !== undefined && isNewerVersion(header.version, shippedVersion())) return "newer";
  if (header.hash !== fingerprint(header.rest)) return "edited";
  const shipped = readHeader(vendoredSource(linters, header.target, partsIn(text)));
  return header.hash === shipped?.hash ? "current" : "outdated";
}
