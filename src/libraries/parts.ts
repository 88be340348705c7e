// A part of a vendored module is an export, such as `Ok`, or a function of an exported object, such as `Result.try`.

const EXPORT = /^export\s+(?:async\s+)?(?:function|class|const|interface|type)\s+(\w+)/gm;
const NAMESPACE = /^export\s+const\s+(\w+)\s*:\s*\{([^}]*)\}/gm;
const MEMBER = /\breadonly\s+(\w+)\s*:/g;

const NAMED_IMPORTS = /\bimport\b[^{};"']*\{([^}]*)\}/g;
const MEMBER_ACCESS = /\b(\w+)\s*\.\s*(?=(\w+))/g;

/** The parts that a copy has, of whichever release and however it is formatted. */
export function partsIn(copy: string): Set<string> {
  const exports = [...copy.matchAll(EXPORT)].map(([, name = ""]) => name);
  const members = [...copy.matchAll(NAMESPACE)].flatMap(([, owner = "", type = ""]) =>
    [...type.matchAll(MEMBER)].map(([, member = ""]) => `${owner}.${member}`),
  );
  return new Set([...exports, ...members]);
}

/** Those of `parts` that an edit brings into a file: the text after it mentions them more often than the text before. */
export function partsAddedBy(before: string, after: string, parts: readonly string[]): string[] {
  const [earlier, later] = [mentionsIn(before), mentionsIn(after)];
  return parts.filter((part) => (later.get(part) ?? 0) > (earlier.get(part) ?? 0));
}

/** Counts the imported names, and each `Owner.member` under the name that its owner is exported by. */
function mentionsIn(code: string): Map<string, number> {
  const imports = [...code.matchAll(NAMED_IMPORTS)].flatMap(([, list = ""]) => [
    ...list.matchAll(/(\w+)(?:\s+as\s+(\w+))?/g),
  ]);
  const exportedAs = new Map(imports.map(([, name = "", alias = name]) => [alias, name]));
  const accesses = [...code.matchAll(MEMBER_ACCESS)].map(
    ([, owner = "", member = ""]) => `${exportedAs.get(owner) ?? owner}.${member}`,
  );
  const counts = new Map<string, number>();
  for (const mention of [...exportedAs.values(), ...accesses]) counts.set(mention, (counts.get(mention) ?? 0) + 1);
  return counts;
}
