import { ts } from "../../compiler/index.js";
import { builtInName, isAsyncOfNode, packageOf } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { isModuleStatement } from "../catalog/imports.js";
import { resolveAlias } from "../catalog/symbols.js";
import { type CaughtClass, classValueAt } from "./class-values.js";
import { describeErrors, type ErrorType, namingOf } from "./error-types.js";
import type { Context } from "./plan.js";

type Invocation = ts.CallExpression | ts.NewExpression;
type ClassName = "SyntaxError" | "TypeError" | "URIError" | "DOMException" | "ErrnoException" | "ZodError";

interface Row {
  /** The last name of the callee, which rules out most calls before a type is asked for. */
  readonly name: RegExp;
  readonly matches: (catalog: Catalog, call: Invocation) => boolean;
  readonly throws: readonly ClassName[];
}

const builtIn =
  (name: string, when: (call: Invocation) => boolean = () => true): Row["matches"] =>
  (catalog, call) =>
    builtInName(catalog, call.expression) === name && when(call);

const declared =
  (test: (declaration: ts.Declaration) => boolean): Row["matches"] =>
  (catalog, call) =>
    catalog.declarationsAt(call.expression).some((one) => !catalog.fileOf(one) && test(one));

const ownerNameOf = ({ parent }: ts.Node): string => ts.getNameOfDeclaration(parent as ts.Declaration)?.getText() ?? "";
const readsBody = declared((one) => /^Body(Mixin)?$/.test(ownerNameOf(one)));
const isOfFs = (one: ts.Node): boolean => packageOf(one).name === "@types/node/fs" && ts.isFunctionDeclaration(one);
const hasSignal = ({ arguments: given }: Invocation): boolean => /\bsignal\b/.test(given?.[1]?.getText() ?? "");
/** A literal URL is always valid or always invalid, so its failure would be a bug. */
const takesInput = ({ arguments: given }: Invocation): boolean => !given?.[0] || !ts.isStringLiteralLike(given[0]);

/** What the platform and zod are documented to throw on bad input or failed I/O. Every row that matches applies. */
const ROWS: readonly Row[] = [
  { name: /^parse$/, matches: builtIn("JSON.parse"), throws: ["SyntaxError"] },
  { name: /^URL$/, matches: builtIn("URL", takesInput), throws: ["TypeError"] },
  { name: /^decodeURIComponent$/, matches: builtIn("decodeURIComponent"), throws: ["URIError"] },
  { name: /^decodeURI$/, matches: builtIn("decodeURI"), throws: ["URIError"] },
  { name: /^fetch$/, matches: builtIn("fetch"), throws: ["TypeError"] },
  { name: /^fetch$/, matches: builtIn("fetch", hasSignal), throws: ["DOMException"] },
  { name: /^(json|text|arrayBuffer|blob|bytes|formData)$/, matches: readsBody, throws: ["TypeError"] },
  { name: /^json$/, matches: readsBody, throws: ["SyntaxError"] },
  { name: /^(?!exists)\w+Sync$/, matches: declared(isOfFs), throws: ["ErrnoException"] },
  { name: /^\w+$/, matches: declared((one) => isOfFs(one) && isAsyncOfNode(one)), throws: ["ErrnoException"] },
  {
    name: /^parse(Async)?$/,
    matches: declared((one) => packageOf(one).name === "zod" && ownerNameOf(one) === "ZodType"),
    throws: ["ZodError"],
  },
];

/** The names of the classes that the node is documented to throw or reject with, if it is a call from the table. */
export function knownFailuresOf(catalog: Catalog, node: ts.Node): ClassName[] {
  if (!ts.isCallOrNewExpression(node)) return [];
  const last = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
  if (!ts.isIdentifier(last)) return [];
  return ROWS.filter(({ name, matches }) => name.test(last.text) && matches(catalog, node)).flatMap(
    ({ throws }) => throws,
  );
}

export function takesKnownFailures({ catalog, options }: Context, node: ts.Node): boolean {
  return catalog.fileOf(node)?.settings.knownFailures ?? options.knownFailures ?? false;
}

/** How code at this place catches one of the table's classes. */
export function knownClassAt(context: Context, name: ClassName, place: ts.Node): CaughtClass | undefined {
  if (name === "ZodError") return zodErrorAt(context, place);
  const isOfNode = name === "ErrnoException";
  const error = globalError(context.catalog, isOfNode ? "Error" : name, place);
  const caught = error && classValueAt(context, error, place);
  // Node has no class for a system error. Its interface adds only optional fields, so every Error fits it.
  return caught && isOfNode ? { ...caught, error: { text: "NodeJS.ErrnoException", wider: caught.error } } : caught;
}

function globalError(catalog: Catalog, name: string, place: ts.Node): ErrorType | undefined {
  const checker = catalog.checker(place);
  const symbol = checker.resolveName(name, undefined, ts.SymbolFlags.Type, false);
  const [error] = symbol ? describeErrors(catalog, checker.getDeclaredTypeOfSymbol(symbol), place) : [];
  return error?.text === name ? error : undefined;
}

/** Loading zod does nothing that other modules could notice, so its import may be added anywhere. */
function zodErrorAt({ catalog, loadOrder }: Context, place: ts.Node): CaughtClass | undefined {
  const name = "ZodError";
  const project = catalog.fileOf(place)?.project;
  const specifier = [
    place.getSourceFile(),
    ...catalog.sources.filter((one) => catalog.fileOf(one)?.project === project),
  ]
    .flatMap(({ statements }) => statements.filter(isModuleStatement))
    .map(({ moduleSpecifier }) => moduleSpecifier)
    .find(({ text }) => /^zod(\/v[34])?$/.test(text));
  const checker = catalog.checker(place);
  const module = specifier && checker.getSymbolAtLocation(specifier);
  const exported = module && checker.tryGetMemberInModuleExports(name, module);
  const [declaration] = (exported && resolveAlias(checker, exported).declarations) ?? [];
  const wider = globalError(catalog, "Error", place);
  if (!specifier || !declaration || !wider) return undefined;
  const origin = { specifier: specifier.text, file: specifier.getSourceFile() };
  const error: ErrorType = { text: name, declaration, wider, origin };
  const naming = namingOf(catalog, error, place);
  return naming?.from || (naming && loadOrder.canRead(name, place)) ? { error, name, ...naming } : undefined;
}
