import { DEFAULT_TARGET, TARGETS } from "./index.js";
import type { Target } from "./target.js";

const LEADING_TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const FIELDS = /^ (\d+\.\d+\.\d+\S*)(?: sha256:([0-9a-f]+))?/;

export interface Header {
  /** The library whose module it is. */
  readonly target: Target;
  /** Undefined where the line has been damaged. */
  readonly version: string | undefined;
  readonly hash: string | undefined;
  /** The file without the header's mark and fields, which is what the hash covers. */
  readonly rest: string;
}

export function formatHeader(version: string, hash: string, target: Target = DEFAULT_TARGET): string {
  return `${markOf(target)} ${version} sha256:${hash}`;
}

function markOf({ module }: Target): string {
  return `// result-migrate ${module.mark}`;
}

/** Looks among all the leading comments, since projects put licences and lint directives above the header. */
export function readHeader(text: string): Header | undefined {
  const trivia = new RegExp(LEADING_TRIVIA);
  for (let match = trivia.exec(text); match; match = trivia.exec(text)) {
    const [comment] = match;
    const target = TARGETS.find((one) => `${comment} `.startsWith(`${markOf(one)} `));
    if (!target) continue;
    const { length } = markOf(target);
    const [fields = "", version, hash] = FIELDS.exec(comment.slice(length)) ?? [];
    const rest = text.slice(0, match.index) + text.slice(match.index + length + fields.length);
    return { target, version, hash, rest };
  }
  return undefined;
}

/** Compares semantic versions: a release is newer than its prereleases. */
export function isNewerVersion(version: string, than: string): boolean {
  const [release, prerelease] = splitVersion(version);
  const [otherRelease, otherPrerelease] = splitVersion(than);
  if (release !== otherRelease) return sortsAfter(release, otherRelease);
  if (prerelease === "" || otherPrerelease === "") return otherPrerelease !== "";
  return sortsAfter(prerelease, otherPrerelease);
}

function splitVersion(version: string): [release: string, prerelease: string] {
  const [, release = "", prerelease = ""] = /^([\d.]+)(?:-([^+]*))?/.exec(version) ?? [];
  return [release, prerelease];
}

function sortsAfter(text: string, other: string): boolean {
  return text.localeCompare(other, "en", { numeric: true }) > 0;
}
