import path from "node:path";

const TEST_FOLDER = /^(tests?|specs?|e2e|__tests__|__mocks__)$/;
const TEST_NAME = /(^|[._-])(test|spec|test-d|cy)\.[cm]?[jt]sx?$/;

export function isTestFile({ cwd, filename }: { readonly cwd: string; readonly filename: string }): boolean {
  // Folders above the project do not count: a checkout may itself lie under "tests".
  const folders = path.relative(cwd, path.resolve(cwd, path.dirname(filename))).split(path.sep);
  return TEST_NAME.test(path.basename(filename)) || folders.some((folder) => TEST_FOLDER.test(folder));
}
