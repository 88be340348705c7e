import { isJavaScript, isTypeScript } from "../paths.js";
import type { Compiler } from "./program.js";

/** JavaScript whose updated calls would meet the old functions until the next build, with no compiler to tell. */
export function runsBuiltCode({ repository, imports }: Compiler, file: string): boolean {
  if (!isJavaScript(file)) return false;
  return [...(imports.get(file) ?? [])].some(([specifier, { resolvedModule, isBuilt }]) => {
    const source = resolvedModule?.resolvedFileName ?? "";
    const isCompiledInPlace = isTypeScript(source) && repository.disk.isFile(source.replace(/tsx?$/, "js"));
    return isBuilt || (isCompiledInPlace && !isTypeScript(specifier));
  });
}
