import path from "node:path";
import { mayBeTestPath } from "../../shared/test-paths.js";

export function isTestFile({ cwd, filename }: { readonly cwd: string; readonly filename: string }): boolean {
  // Folders above the project do not count: a checkout may itself lie under "tests".
  return mayBeTestPath(path.relative(cwd, path.resolve(cwd, filename)).replaceAll(path.sep, "/"));
}
