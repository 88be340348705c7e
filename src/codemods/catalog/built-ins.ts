import { ts } from "../../compiler/index.js";
import { dottedName, isConstant, isStandardLibrary, type Variable } from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";
import { ANYTHING, ARRAY, BIGINT, BOOLEAN, FOREIGN, type Kinds, NUMBER, OBJECT, PROMISE, STRING } from "./kinds.js";

/** What a function of the language or the platform does. One that is not listed may do anything. */
export interface BuiltIn {
  readonly gives: Kinds;
  /**
   * It cannot throw, provided that its receiver is the real built-in, the arguments that it uses are scalars, and its
   * callback does not throw.
   */
  readonly cannotThrow?: true;
  /** Its first argument is a function that it calls. */
  readonly callsBack?: true;
  /** It fails only by rejecting. */
  readonly rejects?: true;
  /** It calls the functions that it is given only after it has returned. */
  readonly defers?: true;
  /** It keeps a function that it is given, and does not call it. */
  readonly stores?: true;
  /** What it does with an argument that is an object. The default is `["coerce"]`. */
  readonly uses?: readonly ("coerce" | "copy" | "keys" | "set" | "serialise" | "iterate" | "await")[];
  /** It turns the items of its receiver into strings. */
  readonly coercesItems?: true;
  /** What it does to state that outlives the call, besides calling the functions that it is given. */
  readonly effect?:
    "reads-receiver" | "writes-receiver" | "writes-argument" | "prints" | "schedules" | "enters-context" | "io";
}

const neverThrows = (gives: Kinds): BuiltIn => ({ gives, cannotThrow: true });
const reading = (gives: Kinds): BuiltIn => ({ gives, effect: "reads-receiver" });
const searching = (gives: Kinds): BuiltIn => ({ ...reading(gives), uses: [] });
const finding = (gives: Kinds): BuiltIn => ({ ...searching(gives), cannotThrow: true });
const visiting = (gives: Kinds): BuiltIn => ({ ...finding(gives), callsBack: true });
const STORING: BuiltIn = { gives: ANYTHING, effect: "writes-receiver", stores: true, uses: [] };
const PATCHING = { effect: "writes-argument", stores: true, uses: ["copy"] } as const;
const PRINTING: BuiltIn = { gives: ANYTHING, effect: "prints", stores: true, uses: ["serialise"] };

export const CONTEXT_METHODS: readonly string[] = ["enterWith", "disable"];

/**
 * A row of a table: a prefix, the names that follow it (separated by spaces), and what holds for them. The prefix is
 * `Math.` for statics, `Array#` for methods, `new ` for constructors and empty for global functions. The name `*`
 * stands for every member that no other row names.
 */
type Row<Fact> = readonly [prefix: string, members: string, Fact];

const ROWS: readonly Row<BuiltIn>[] = [
  ["", "Number parseInt parseFloat", neverThrows(NUMBER)],
  ["", "String", neverThrows(STRING)],
  ["", "isNaN isFinite", neverThrows(BOOLEAN)],
  ["", "Boolean", { ...neverThrows(BOOLEAN), uses: [] }],
  ["", "BigInt", { gives: BIGINT }],
  ["", "encodeURI encodeURIComponent decodeURI decodeURIComponent atob btoa", { gives: STRING }],
  ["", "Symbol", { gives: ANYTHING }],
  ["", "structuredClone", { gives: ANYTHING, uses: ["serialise"] }],
  ["", "fetch", { gives: PROMISE, rejects: true, effect: "io", uses: ["coerce", "copy", "iterate"] }],
  ["", "setTimeout setImmediate queueMicrotask", { gives: ANYTHING, defers: true, effect: "schedules" }],
  ["new ", "Error RangeError TypeError SyntaxError ReferenceError URIError EvalError Date", neverThrows(OBJECT)],
  ["new ", "Map Set WeakMap WeakSet Uint8Array AggregateError", { gives: OBJECT, uses: ["iterate"] }],
  ["new ", "URLSearchParams", { gives: OBJECT, uses: ["iterate", "copy", "coerce"] }],
  ["new ", "RegExp URL TextEncoder TextDecoder AbortController ArrayBuffer DataView", { gives: OBJECT }],
  ["new ", "Array", { gives: ARRAY }],
  ["new ", "Promise", { gives: PROMISE, rejects: true }],
  ["Math.", "abs ceil floor round trunc sign sqrt pow min max log log2 log10 exp hypot random", neverThrows(NUMBER)],
  ["Math.", "*", { gives: NUMBER }],
  ["Number.", "isInteger isSafeInteger isFinite isNaN", neverThrows(BOOLEAN)],
  ["Number.", "parseInt parseFloat", neverThrows(NUMBER)],
  ["Date.", "now parse", neverThrows(NUMBER)],
  ["Array.", "isArray", { ...neverThrows(BOOLEAN), uses: [] }],
  ["Array.", "from", { gives: ARRAY, uses: ["iterate"] }],
  ["Array.", "of", { gives: ARRAY, uses: [] }],
  ["JSON.", "parse", { gives: ANYTHING }],
  ["JSON.", "stringify", { gives: ANYTHING, uses: ["serialise"] }],
  ["Object.", "keys", { gives: ARRAY, uses: ["keys"] }],
  ["Object.", "values entries", { gives: ARRAY, uses: ["copy"] }],
  ["Object.", "fromEntries", { gives: OBJECT, uses: ["iterate"] }],
  ["Object.", "is", { gives: BOOLEAN, uses: [] }],
  ["Object.", "hasOwn", { gives: BOOLEAN, uses: ["keys"] }],
  ["Object.", "assign", { ...PATCHING, gives: ANYTHING, uses: ["copy", "set"] }],
  ["Object.", "defineProperty defineProperties setPrototypeOf", { ...PATCHING, gives: ANYTHING }],
  ["Reflect.", "set", { ...PATCHING, gives: BOOLEAN, uses: ["set"] }],
  ["Reflect.", "defineProperty deleteProperty setPrototypeOf", { ...PATCHING, gives: BOOLEAN }],
  ["Promise.", "resolve reject all allSettled any race", { gives: PROMISE, rejects: true, uses: ["iterate", "await"] }],
  ["Buffer.", "from concat alloc", { gives: FOREIGN }],
  ["console.", "log info warn error debug", { ...PRINTING, cannotThrow: true }],
  ["console.", "*", PRINTING],
  ["String#", "trim trimStart trimEnd toUpperCase toLowerCase slice substring charAt toString", neverThrows(STRING)],
  ["String#", "startsWith endsWith includes", neverThrows(BOOLEAN)],
  ["String#", "indexOf lastIndexOf charCodeAt", neverThrows(NUMBER)],
  ["String#", "split", neverThrows(ARRAY)],
  ["String#", "repeat padStart padEnd concat normalize replace replaceAll", { gives: STRING }],
  ["String#", "*", { gives: ANYTHING }],
  ["Number#", "*", { gives: STRING | NUMBER }],
  ["RegExp#", "test", neverThrows(BOOLEAN)],
  ["RegExp#", "exec", { gives: ANYTHING }],
  ["Object#", "toString hasOwnProperty", { gives: ANYTHING }],
  ["Promise#", "then catch finally", { gives: PROMISE, rejects: true, defers: true }],
  ["Array#", "push pop shift unshift", { ...STORING, cannotThrow: true }],
  ["Array#", "splice reverse fill copyWithin", STORING],
  ["Array#", "sort", { gives: ANYTHING, effect: "writes-receiver", coercesItems: true }],
  ["Array#", "toSorted", { ...reading(ARRAY), coercesItems: true }],
  ["Array#", "map flatMap filter", visiting(ARRAY)],
  ["Array#", "some every", visiting(BOOLEAN)],
  ["Array#", "findIndex findLastIndex", visiting(NUMBER)],
  ["Array#", "find findLast forEach", visiting(ANYTHING)],
  ["Array#", "slice", { ...reading(ARRAY), cannotThrow: true }],
  ["Array#", "concat flat toReversed", searching(ARRAY)],
  ["Array#", "includes", finding(BOOLEAN)],
  ["Array#", "indexOf lastIndexOf", finding(NUMBER)],
  ["Array#", "join toString", { ...reading(STRING), coercesItems: true }],
  ["Array#", "at reduce reduceRight keys values entries", searching(ANYTHING)],
  ["Map#", "set delete clear", { ...STORING, cannotThrow: true }],
  ["Map#", "get has", finding(ANYTHING)],
  ["Map#", "forEach keys values entries", searching(ANYTHING)],
  ["Set#", "add delete clear", { ...STORING, cannotThrow: true }],
  ["Set#", "has", finding(ANYTHING)],
  ["Set#", "forEach keys values entries", searching(ANYTHING)],
  ["Date#", "getTime toISOString toJSON", reading(ANYTHING)],
  ["AsyncLocalStorage#", CONTEXT_METHODS.join(" "), { gives: ANYTHING, effect: "enters-context" }],
];

/** Takes the number of arguments in a call of a built-in, and returns how many the built-in passes to its callback. */
type Arity = (given: number) => number | undefined;

/** The callback gets `arity` arguments. Unknown past `most`: a further argument is its `this`, or a second callback. */
const upTo =
  (most: number, arity: number): Arity =>
  (given) =>
    given <= most ? arity : undefined;
const allBut =
  (own: number): Arity =>
  (given) =>
    Math.max(0, given - own);

/** The built-ins that do nothing with their first argument but call it. */
const ARITIES = tableOf<Arity>([
  ["Array#", "map flatMap forEach filter find findIndex findLast findLastIndex some every", upTo(1, 3)],
  ["Array#", "reduce reduceRight", upTo(2, 4)],
  ["Array#", "sort toSorted", upTo(1, 2)],
  ["Map#", "forEach", upTo(1, 3)],
  ["Set#", "forEach", upTo(1, 3)],
  ["Promise#", "then catch", upTo(1, 1)],
  ["Promise#", "finally", upTo(1, 0)],
  ["", "queueMicrotask", upTo(1, 0)],
  ["", "setTimeout setInterval", allBut(2)],
  ["", "setImmediate", allBut(1)],
]);

const TABLE = tableOf(ROWS);

function tableOf<Fact>(rows: readonly Row<Fact>[]): ReadonlyMap<string, Fact> {
  return new Map(
    rows.flatMap(([prefix, members, fact]) => members.split(" ").map((member) => [prefix + member, fact])),
  );
}

/**
 * How many arguments the built-in passes to its callback: 3 for `items.map(f)`. Undefined if it may do more with `f`.
 */
export function callbackArityOf(name: string, call: ts.CallExpression): number | undefined {
  return ARITIES.get(name)?.(call.arguments.length);
}

/**
 * Whether it declares a promise-returning function of `node:fs/promises` or `node:timers/promises`. Those are `async`.
 */
export function isAsyncOfNode(declaration: ts.Node): boolean {
  const isPromising = /\/@types\/node\/(fs|timers)\/promises\.d\.ts$/.test(declaration.getSourceFile().fileName);
  return isPromising && ts.isFunctionDeclaration(declaration) && !!declaration.type?.getText().startsWith("Promise<");
}

/** Packages with no state that a program could read back: they only compute a value, or only print. */
const STATELESS_PACKAGES = new Map<string, "computes" | "prints">([
  ...["path", "util", "querystring"].map((name) => [`@types/node/${name}`, "computes"] as const),
  ...["chalk", "picocolors", "@types/semver"].map((name) => [name, "computes"] as const),
  ...["winston", "pino", "consola", "loglevel", "log4js", "@types/bunyan", "@types/debug"].map(
    (name) => [name, "prints"] as const,
  ),
  ...["sonner", "react-hot-toast", "react-toastify"].map((name) => [name, "prints"] as const),
]);

/**
 * The package that holds the declaration. Each Node module counts as its own package, and the standard library is `""`.
 */
export function packageOf(declaration: ts.Node): { name: string; role: "computes" | "prints" | undefined } {
  const { fileName } = declaration.getSourceFile();
  const [, name = ""] = /.*\/node_modules\/(@types\/node\/\w+|(?:@[^/]+\/)?[^/]+)/.exec(fileName) ?? [];
  return { name: name === "typescript" ? "" : name, role: STATELESS_PACKAGES.get(name) };
}

export function builtInCalledBy(catalog: Catalog, call: ts.CallExpression | ts.NewExpression): BuiltIn | undefined {
  if (ts.isNewExpression(call)) return builtInClass(catalog, call.expression);
  const name = builtInName(catalog, call.expression);
  return name === undefined ? undefined : (TABLE.get(name) ?? TABLE.get(name.replace(/(?<=[.#])\w+$/, "*")));
}

export function builtInClass(catalog: Catalog, name: ts.Expression): BuiltIn | undefined {
  return TABLE.get(`new ${builtInName(catalog, name)}`);
}

/**
 * The name of the built-in that the callee refers to: `parseInt`, `Object.assign` or `Array#push`. A method is
 * identified by the declared type of its receiver, which may be wrong at run time.
 */
export function builtInName(catalog: Catalog, callee: ts.Expression): string | undefined {
  if (ts.isIdentifier(callee)) return isGlobal(catalog, callee.text, callee) ? callee.text : undefined;
  if (!ts.isPropertyAccessExpression(callee)) return undefined;
  const { expression: receiver, name } = callee;
  const declarations = catalog.declarationsAt(name);
  if (declarations.length === 0 || declarations.some((one) => catalog.fileOf(one))) return undefined;
  if (ts.isIdentifier(receiver) && isGlobal(catalog, receiver.text, receiver)) return dottedName(callee);
  const container = declarations.find(isOfPlatform)?.parent;
  const type =
    container && (ts.isInterfaceDeclaration(container) || ts.isClassDeclaration(container))
      ? container.name
      : undefined;
  return type && `${type.text.replace(/^(Readonly|Weak)/, "")}#${name.text}`;
}

/** Whether `name`, used at `place`, refers to the platform's global and is not shadowed. */
export function isGlobal(catalog: Catalog, name: string, place: ts.Node): boolean {
  const symbol = catalog.checker(place).resolveName(name, place, ts.SymbolFlags.Value, false);
  return symbol?.valueDeclaration !== undefined && isOfPlatform(symbol.valueDeclaration);
}

/** Whether it is part of ECMAScript itself, and so is there in every environment. */
export function isOfLanguage(declaration: ts.Node): boolean {
  return /\/lib\.es[\w.]*\.d\.ts$/.test(declaration.getSourceFile().fileName);
}

export function isOfPlatform(declaration: ts.Node): boolean {
  return isStandardLibrary(declaration) || declaration.getSourceFile().fileName.includes("/@types/node/");
}

/**
 * Whether the variable holds a callback that only a library creates: Express's `next`, a React state setter, or the
 * `resolve` or `reject` of a promise.
 */
export function isMadeOnlyByLibrary(catalog: Catalog, variable: Variable): boolean {
  if (promiseSettledBy(catalog, variable) || isStateSetter(catalog, variable)) return true;
  const type = catalog.typeOf(variable);
  const [declaration] = (type.aliasSymbol ?? type.getSymbol())?.declarations ?? [];
  const name = declaration && !catalog.fileOf(declaration) ? ts.getNameOfDeclaration(declaration)?.getText() : "";
  return name === "NextFunction";
}

/** If the declaration is the `resolve` or `reject` parameter of a `new Promise(…)`, that expression. */
export function promiseSettledBy(catalog: Catalog, declaration: ts.Node): ts.NewExpression | undefined {
  const made = ts.isParameter(declaration) ? declaration.parent.parent : undefined;
  return made && ts.isNewExpression(made) && builtInName(catalog, made.expression) === "Promise" ? made : undefined;
}

/** The `setName` of React's `const [name, setName] = useState()`, or the `dispatch` of its `useReducer`. */
export function isStateSetter(catalog: Catalog, declaration: ts.Node): boolean {
  if (!ts.isBindingElement(declaration) || !isConstant(declaration)) return false;
  const { parent: pattern } = declaration;
  const { initializer: hook } = pattern.parent;
  if (!ts.isArrayBindingPattern(pattern) || pattern.elements[1] !== declaration) return false;
  if (!hook || !ts.isCallExpression(hook) || !/\buse(State|Reducer)$/.test(hook.expression.getText())) return false;
  return catalog.declarationsAt(hook.expression).some((one) => /^(@types\/react|preact)$/.test(packageOf(one).name));
}
