import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  isConstant,
  isInlineFunction,
  isMethodCall,
  isPropertyName,
  isTransparent,
  type MethodCall,
} from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";
import type { ReferenceFinder } from "./references.js";
import { isThenable } from "./types.js";

/** The catalog, with the means to follow a name through imports and exports. */
export type Index = Catalog & { readonly references: ReferenceFinder };

/** What a vitest or jest mock returns in place of a function. It must be converted along with that function. */
export type Mock =
  | { readonly kind: "function"; readonly node: ts.ArrowFunction | ts.FunctionExpression }
  | { readonly kind: "value"; readonly node: ts.Expression }
  /** A bare `vi.fn()`, which returns undefined. */
  | { readonly kind: "blank"; readonly node: ts.CallExpression };

/** Undefined means that something the mock returns cannot be seen, or cannot be rewritten. */
type Found = Mock[] | undefined;

const MATCHERS = /^(toHaveBeen(Last|Nth)?Called(Once|Times|With|ExactlyOnceWith)?|toBeCalled(Times|With)?)$/;
const KEEPS_ANSWERS = /^(mockClear|mockName|mockRestore|mockRejectedValue(Once)?)$/;
/** After one of these, a mock may return undefined again. */
const RESETS = ["resetAllMocks", "resetMocks", "mockReset"];

/**
 * The mocks set up at this use of a function, as in `vi.mocked(f).mockReturnValue(1)`. Empty for an assertion on its
 * calls, as in `expect(f).toHaveBeenCalled()`.
 */
export function mocksThrough(catalog: Index, use: ts.Expression): Found {
  if (!isRewritable(catalog, use)) return undefined;
  const { parent } = use;
  const isMocked = isRunnerCall(parent, "mocked") && parent.arguments.length === 1;
  if (isMocked) return usesOfMock(catalog, parent);
  return ts.isAssertionExpression(parent) || ts.isCallExpression(parent) ? usesOfMock(catalog, use) : undefined;
}

/** The mocks set up on a `vi.spyOn(…)`. There may be none, since a spy calls the real function by default. */
export function mocksOfSpy(catalog: Index, spy: ts.Node): Found {
  const isPlain = isRunnerCall(spy, "spyOn") && spy.arguments.length === 2;
  return isPlain && isRewritable(catalog, spy) ? usesOfMock(catalog, spy) : undefined;
}

/**
 * The mocks for one export of a `vi.mock` factory. The rewritten mock needs an import, which jest forbids in a factory,
 * and which vitest allows only in code that runs when the mock is called.
 */
export function mocksOfExport(catalog: Index, mock: ts.CallExpression, value: ts.Expression): Found {
  if (!dottedName(mock.expression)?.startsWith("vi.") || !isRewritable(catalog, mock)) return undefined;
  if (!isRunnerCall(value, "fn")) return asFunction(value);
  const [implementation] = value.arguments;
  const restores = ["restoreAllMocks", "restoreMocks"].some((name) => isSetFor(catalog, name, mock));
  if (value.typeArguments || restores) return undefined;
  return implementation ? asFunction(implementation) : [{ kind: "blank", node: value }];
}

function isRewritable(catalog: Index, place: ts.Node): boolean {
  const isInTest = (catalog.fileOf(place)?.isTest ?? false) && catalog.isEditable(place);
  return (
    isInTest && ts.isExternalModule(place.getSourceFile()) && !RESETS.some((name) => isSetFor(catalog, name, place))
  );
}

/** Whether the setting is mentioned in this test, or in a file that may be configuration or test set-up. */
function isSetFor(catalog: Index, setting: string, place: ts.Node): boolean {
  if (catalog.fileOf(place)?.hasToolOption(setting)) return true;
  const isTestCase = ({ fileName }: ts.SourceFile): boolean => /[._](test|spec)\.\w+$/.test(fileName);
  return (
    (catalog.names.get(setting) ?? [])
      // `mock.mockReset()` resets only that mock, and `usesOfMock` sees the call.
      .filter(({ parent }) => !isMethodCall(parent.parent, "mockReset"))
      .map((name) => name.getSourceFile())
      .some((source) => source === place.getSourceFile() || !isTestCase(source))
  );
}

function isRunnerCall(node: ts.Node, method: string): node is MethodCall {
  return isMethodCall(node, method) && /^(vi|jest)$/.test(node.expression.expression.getText());
}

function usesOfMock(catalog: Index, mock: ts.Expression): Found {
  const { parent } = mock;
  if (isTransparent(parent)) return usesOfMock(catalog, parent);
  if (ts.isExpressionStatement(parent)) return [];
  if (ts.isCallExpression(parent)) return isCounted(parent) ? [] : undefined;
  if (ts.isVariableDeclaration(parent) && isConstant(parent) && ts.isIdentifier(parent.name)) {
    const uses = usesOfConstant(catalog, parent, parent.name.text);
    return uses && allOf(uses.map((use) => (isRewritable(catalog, use) ? usesOfMock(catalog, use) : undefined)));
  }
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  if (parent.name.text === "mock") return /\.mock\.(calls|lastCall)$/.test(parent.parent.getText()) ? [] : undefined;
  const call = callOf(parent);
  return call && allOf([answerOf(catalog, parent.name.text, call), usesOfMock(catalog, call)]);
}

/**
 * The uses of a constant that holds a mock, in any file, since a set-up file may export its spies to the tests.
 * Undefined if it may be reached other than by a named import.
 */
function usesOfConstant(
  catalog: Index,
  constant: ts.VariableDeclaration,
  name: string,
): readonly ts.Expression[] | undefined {
  const { uses, unresolved } = catalog.references.find(constant, [name]);
  if (!(ts.getCombinedModifierFlags(constant) & ts.ModifierFlags.Export)) return uses;
  const isTakenFromObject = catalog.names
    .get(name)
    ?.some((one) => isPropertyName(one) || ts.isBindingElement(one.parent));
  const isUsedWhole = catalog.references.wholeModuleUses().has(constant.getSourceFile());
  return unresolved || isTakenFromObject || isUsedWhole ? undefined : uses;
}

function isCounted(expectation: ts.CallExpression): boolean {
  let matcher = expectation.parent;
  if (ts.isPropertyAccessExpression(matcher) && matcher.name.text === "not") matcher = matcher.parent;
  const isMatcher = ts.isPropertyAccessExpression(matcher) && MATCHERS.test(matcher.name.text);
  return isMatcher && dottedName(expectation.expression) === "expect";
}

function answerOf(catalog: Index, method: string, { arguments: [given] }: ts.CallExpression): Found {
  if (KEEPS_ANSWERS.test(method)) return [];
  if (!given || ts.isSpreadElement(given)) return undefined;
  if (/^mockImplementation(Once)?$/.test(method)) return asFunction(given);
  if (!/^mock(Return|Resolved)Value(Once)?$/.test(method)) return undefined;
  const isSettled = ts.isCallExpression(given) && dottedName(given.expression) === "Promise.resolve";
  const value = isSettled ? given.arguments[0] : given;
  return value && !isThenable(catalog.typeOf(value), catalog.checker(value))
    ? [{ kind: "value", node: value }]
    : undefined;
}

function asFunction(node: ts.Expression): Found {
  return isInlineFunction(node) && !node.type && !node.asteriskToken ? [{ kind: "function", node }] : undefined;
}

function allOf(parts: readonly Found[]): Found {
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}
