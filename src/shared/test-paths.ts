// Which files are tests. Each path has forward slashes, and starts at the file's package or project.

const TEST_NAME =
  /(?:^|[/._-])(?:tests?|spec|e2e)(?:-d)?\.\w+$|\.(?:cy|bench|benchmark|stories|story|mocks?|fixtures?)\.\w+$/;
const TEST_FOLDER =
  /(?:^|\/)(?:tests?|e2e|cypress|mocks|fixtures|testdata|bench|benchmarks?|test-(?:utils|helpers)|\.storybook|__(?:tests?|mocks?|fixtures?|stories)__)\/|^(?:specs?|stories)\//;
const TEST_SETUP = /(?:^|\/)(?:setupTests|(?:jest|vitest|test)[.-]setup)\.\w+$/;
/** A file with just this name is as likely to describe a format as to test one. */
const SPECIFICATION = /(?:^|[/_-])spec\.\w+$/;
const SPECIFICATION_FOLDER = /(?:^|\/)specs?\//;

export function isTestPath(path: string): boolean {
  const isNamedAsTest = TEST_NAME.test(path) && (!SPECIFICATION.test(path) || /e2e-spec\.\w+$/.test(path));
  return isNamedAsTest || TEST_FOLDER.test(path) || TEST_SETUP.test(path);
}

/** Also true where "spec" may mean either thing. In doubt the command converts a file, and a rule stays quiet. */
export function mayBeTestPath(path: string): boolean {
  return isTestPath(path) || SPECIFICATION.test(path) || SPECIFICATION_FOLDER.test(path);
}
