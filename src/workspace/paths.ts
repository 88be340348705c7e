import path from "node:path";

// Every path in this layer is absolute and uses forward slashes, as the compiler's do.

export const slash = (file: string): string => file.replaceAll(path.sep, "/");
export const resolve = (...parts: string[]): string => slash(path.resolve(...parts));
export const relative = (from: string, to: string): string =>
  isWithin(from, to) ? to.slice(childOf(from, "").length) : slash(path.relative(from, to));
export const folderOf = (file: string): string => path.dirname(file);
export const nameOf = (file: string): string => path.basename(file);
export const childOf = (folder: string, name: string): string =>
  folder.endsWith("/") ? folder + name : `${folder}/${name}`;

/** Whether `file` is `folder` or lies below it. */
export function isWithin(folder: string, file: string): boolean {
  return (
    file.startsWith(folder) && (file.length === folder.length || file[folder.length] === "/" || folder.endsWith("/"))
  );
}

/** `folder` and those above it, nearest first, ending with `last` if it is among them. */
export function* upwards(folder: string, last?: string): Generator<string> {
  for (let current = folder; ; current = folderOf(current)) {
    yield current;
    if (current === last || folderOf(current) === current) return;
  }
}

export function nearest(folder: string, test: (folder: string) => boolean, last?: string): string | undefined {
  for (const current of upwards(folder, last)) if (test(current)) return current;
  return undefined;
}

export function commonFolder(files: readonly string[]): string | undefined {
  const [first] = files;
  if (first === undefined) return undefined;
  return nearest(folderOf(first), (folder) => files.every((file) => isWithin(folder, file)));
}

const DECLARATION = /\.d\.(?:[cm]?ts|[^./]+\.ts)$/;
const CODE_EXTENSION = /(?:\.d)?\.[cm]?ts$|\.[cm]?js$|\.[jt]sx$/;

export const isDeclaration = (file: string): boolean => DECLARATION.test(file);
export const isJavaScript = (file: string): boolean => /\.(?:[cm]?js|jsx)$/.test(file);
export const isCode = (file: string): boolean => CODE_EXTENSION.test(file);
/** TypeScript that is not a declaration file. */
export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file) && !isDeclaration(file);
const COMPONENT = /\.(?:vue|svelte|astro|mdx|svx|marko|riot|g[jt]s|coffee|civet)$/;
const PAGE = /\.(?:html?|ejs|eta|pug|jade|hbs|handlebars|mustache|njk|nunjucks|liquid|twig|edge|vto|webc)$/;

/** Formats that are modules of the program, but that the compiler does not read. */
export const isComponent = (file: string): boolean => COMPONENT.test(file);
/** Components, and pages that may import code or call the methods of what they are given. */
export const isTemplate = (file: string): boolean => isComponent(file) || PAGE.test(file);
export const isMarkdown = (file: string): boolean => /\.(?:md|markdown)$/i.test(file);
/** Only the content of such a file tells whether it is code. */
export const mayBeScript = (file: string): boolean => /^(?:\.sh|\.bash)?$/.test(path.extname(file));
export const withoutExtension = (file: string): string => file.replace(CODE_EXTENSION, "");
export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier);
/** For a path from the root of the project. */
export const isNeverWritten = (path: string): boolean => /(?:^|\/)(?:\.git|node_modules)(?:\/|$)/i.test(path);
