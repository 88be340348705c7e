// The core's files are formatted by Prettier, so these patterns suffice and no compiler has to be loaded.
import { reachable } from "../shared/collections.js";

const LINK = /^(?:import|export)(?: type)? \{([^}]*)\} from "\.\/([\w-]+)\.js";\n/gm;
const DECLARATION = /^(export )?((?:declare |async |abstract )?(?:function|class|const|interface|type) (\w+))/gm;
const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|"[^"\n]*"/g;
/** A name that is neither read from an object nor the key of one. */
const REFERENCE = /(?<![\w.])\w+(?![\w:])/g;
/** An object of functions such as `Result`, which has a line for each in its type and in its value. */
const NAMESPACE = /^export const (\w+): \{\n[^]*?^\};$/gm;
const MEMBER_LINE = /^ {2}(?:readonly )?(\w+)[:,].*\n/gm;
/** An UnwrapError can hold an Either, which is no reason for a copy to have that part. */
const OPTIONAL_EITHER = " | AnyEither";

/** Some top-level declarations with their comments, which are kept or left out together. */
interface Block {
  readonly module: string;
  /** The names that its file imports. */
  readonly imported: readonly string[];
  code: string;
}

/**
 * Joins the core's files into one module: those that `index` names first, then what they import.
 * Only the names that `index` exports stay exported.
 * With `parts`, such as `Ok` and `Result.try`, it has those and the declarations that they need.
 */
export function assemble(readModule: (name: string) => string, parts?: ReadonlySet<string>): string {
  const read = (name: string): string => readModule(name).replaceAll("\r\n", "\n");
  const entryLinks = linksOf(read("index"));
  const publicNames = new Set(entryLinks.flatMap((link) => link.names));
  const modules = new Set(entryLinks.map((link) => link.module));
  const blocks: Block[] = [];
  for (const module of modules) {
    const source = read(module);
    for (const link of linksOf(source)) modules.add(link.module);
    blocks.push(...blocksOf(module, parts ? withOnlyMembers(parts, source) : source));
  }
  const kept = parts ? neededFor(parts, blocks) : blocks;
  const sections = kept.map(({ module, code }, index) => {
    // Only the whole is long enough to need them.
    const hasHeading = kept.length === blocks.length && kept[index - 1]?.module !== module;
    const heading = hasHeading ? `// ---- ${module} ----\n\n` : "";
    const exportIfPublic = (whole: string, _: string, declaration: string, name: string): string =>
      publicNames.has(name) ? whole : declaration;
    return `${heading}${code.replace(DECLARATION, exportIfPublic)}\n`;
  });
  const joined = sections.join("\n");
  return kept.some(({ code }) => namesDeclaredIn(code).includes("AnyEither"))
    ? joined
    : joined.replaceAll(OPTIONAL_EITHER, "");
}

function linksOf(source: string): { names: string[]; module: string }[] {
  return [...source.matchAll(LINK)].map(([, names = "", module = ""]) => ({
    names: names.split(",").map((name) => name.trim().replace(/^type /, "")),
    module,
  }));
}

function withOnlyMembers(parts: ReadonlySet<string>, source: string): string {
  return source.replace(NAMESPACE, (object, owner: string) =>
    object.replace(MEMBER_LINE, (line, member: string) => (parts.has(`${owner}.${member}`) ? line : "")),
  );
}

/** A comment that stands alone goes with what follows it, and a statement with the declaration before it. */
function blocksOf(module: string, source: string): Block[] {
  const imported = linksOf(source).flatMap(({ names }) => names);
  const code = source.replace(LINK, "").trim();
  const blocks: Block[] = [];
  for (const paragraph of code.split(/\n\n(?=\S)/)) {
    const last = blocks.at(-1);
    const isStatement = namesDeclaredIn(paragraph).length === 0 && referencesIn(paragraph).length > 0;
    if (last && (isStatement || namesDeclaredIn(last.code).length === 0)) last.code += `\n\n${paragraph}`;
    else blocks.push({ module, imported, code: paragraph });
  }
  return blocks;
}

function neededFor(parts: ReadonlySet<string>, blocks: readonly Block[]): Block[] {
  const declared = blocks.map((block) => ({ block, names: namesDeclaredIn(block.code) }));
  const declaring = (isWanted: (name: string, block: Block) => boolean): Block[] =>
    declared.filter(({ block, names }) => names.some((name) => isWanted(name, block))).map(({ block }) => block);
  const usedBy = ({ module, imported, code }: Block): Block[] => {
    const references = new Set(referencesIn(code.replaceAll(OPTIONAL_EITHER, "")));
    return declaring((name, block) => references.has(name) && (block.module === module || imported.includes(name)));
  };
  const exports = new Set([...parts].map((part) => part.split(".")[0]));
  const wanted = declaring((name) => exports.has(name));
  const needed = reachable(wanted, usedBy);
  return blocks.filter((block) => needed.has(block));
}

function namesDeclaredIn(code: string): string[] {
  return [...code.matchAll(DECLARATION)].map(([, , , name = ""]) => name);
}

function referencesIn(code: string): string[] {
  return code.replace(COMMENT_OR_STRING, "").match(REFERENCE) ?? [];
}
