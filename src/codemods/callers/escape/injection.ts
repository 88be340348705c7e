import { ts } from "../../../compiler/index.js";
import { findAll, isTransparent } from "../../../compiler/nodes.js";
import { reachable } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import { propertyDeclarations } from "../../catalog/members.js";

/** The dependency injection containers that are known to hand out the instances of a class without wrapping them. */
const CONTAINERS =
  /^(@nestjs\/(common|core|testing)|@angular\/core|inversify|@inversifyjs\/[\w-]+|tsyringe|typedi)(\/|$)/;
/** The decorators of those containers that only register a class, or say where a value comes from. */
const REGISTERING = /^([Ii]njectable|singleton|scoped|Service|Controller|Module|Global|[Ii]nject|Optional|optional)$/;
const ROUTE_METADATA = /^(Api[A-Z]\w*|Use(Guards|Interceptors|Filters|Pipes)|SerializeOptions|SetMetadata|Resolver)$/;
/** The options in which those containers take lists of classes, and their functions that look up an instance. */
const LISTS = /^(providers|controllers|exports|imports|inject|deps)$/;
const LOOKUPS = /^(get|resolve|select|[Ii]nject|isRegistered|isBound|create\w*)$/;
/** The methods that Nest and Angular call by name, whether or not the class says `implements`. */
const HOOKS = new RegExp(
  `^(${[
    String.raw`on(Module|Application)\w+|beforeApplicationShutdown|ng[A-Z]\w+|create\w+Options`,
    "can(Activate|ActivateChild|Deactivate|Match|Load)|transform|intercept|catch|use|configure|resolve|validate",
    "handle(Error|Connection|Disconnect|Request)|afterInit|dispose",
  ].join("|")})$`,
);

/** Whether a decorator may wrap or call the method. */
export function isDecorated(
  catalog: Catalog,
  method: ts.Declaration,
  name: string,
  parameters: readonly ts.Node[],
): boolean {
  if ([method, ...parameters].some((one) => decoratorsOf(one).length > 0)) return true;
  const decorators = name.startsWith("#") ? [] : decoratorsOf(method.parent);
  if (decorators.length === 0) return false;
  // `useMocker` makes a mock for every provider that a test leaves out.
  const isCalledByFramework = HOOKS.test(name) || catalog.names.has("useMocker");
  return isCalledByFramework || !decorators.every((one) => isRegistering(catalog, one));
}

/** Whether what the decorator injects is an instance of the very class that the type names. */
export function injectsOwnClass(catalog: Catalog, decorator: ts.Decorator, type: ts.TypeNode | undefined): boolean {
  if (!isRegistering(catalog, decorator)) return false;
  const [token] = (decorator.expression as ts.CallExpression).arguments;
  if (!token) return true;
  const named = findAll(token, ts.isIdentifier).at(-1);
  if (!named || named.text !== type?.getText()) return false;
  return isPlainProvider(catalog, named) && catalog.declarationsAt(named).some(ts.isClassLike);
}

export function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

export function isRegistering(catalog: Catalog, { expression }: ts.Decorator): boolean {
  if (!ts.isCallExpression(expression)) return false;
  if (describesRoutes(catalog, expression.expression)) return true;
  // Angular's `@Injectable({ useClass })` puts another implementation in the place of the class.
  const hasSubstitute = expression.arguments.some(
    (one) => ts.isObjectLiteralExpression(one) && one.properties.some(({ name }) => /^use/.test(name?.getText() ?? "")),
  );
  return !hasSubstitute && REGISTERING.test(containerFunction(catalog, expression.expression) ?? "");
}

/**
 * Whether this is a Nest class decorator such as `@UseGuards`. It stores metadata for the route methods, which are
 * refused for their own decorators, and touches no other method.
 */
function describesRoutes(catalog: Catalog, callee: ts.Expression): boolean {
  if (!ts.isIdentifier(callee) || !ROUTE_METADATA.test(callee.text)) return false;
  const imported = catalog.importsByName(callee.getSourceFile()).get(callee.text);
  return /^["']@nestjs\//.test(imported?.moduleSpecifier.getText() ?? "");
}

/** Whether this mention of a class only asks a known container to make it, or for the instance that it made. */
export function isPlainProvider(catalog: Catalog, mention: ts.Node): boolean {
  let node = mention;
  while (isTransparent(node.parent)) node = node.parent;
  const { parent } = node;
  if (ts.isArrowFunction(parent))
    return isForwardReference(catalog, parent.parent) && isPlainProvider(catalog, parent.parent);
  if (ts.isCallExpression(parent)) {
    const name = parent.arguments[0] === node ? containerFunction(catalog, parent.expression) : undefined;
    const bindsItself =
      name === "bind" && ts.isPropertyAccessExpression(parent.parent) && parent.parent.name.text === "toSelf";
    return bindsItself || LOOKUPS.test(name ?? "");
  }
  if (ts.isPropertyAssignment(parent)) return isDeclaredSubstitute(catalog, parent.parent);
  return ts.isArrayLiteralExpression(parent) && listsProviders(catalog, parent.parent);
}

/** Whether this property is a container's list of classes, like `providers: [A, B]`. Each item is checked by itself. */
export function listsProviders(catalog: Catalog, list: ts.Node): boolean {
  if (!ts.isPropertyAssignment(list) || !ts.isArrayLiteralExpression(list.initializer)) return false;
  return LISTS.test(list.name.getText()) && isForContainer(catalog, list);
}

function isForContainer(catalog: Catalog, { name, parent: literal }: ts.PropertyAssignment): boolean {
  const call = literal.parent;
  if (ts.isCallExpression(call) && containerFunction(catalog, call.expression) !== undefined) return true;
  const checker = catalog.checker(literal);
  const expected = checker.getContextualType(literal);
  return expected !== undefined && propertyDeclarations(expected, name.getText(), checker).some(isOfContainer);
}

/**
 * Whether this is `{ provide: A, useClass: B }` where B extends or implements A, so that their methods change together.
 */
function isDeclaredSubstitute(catalog: Catalog, { properties }: ts.ObjectLiteralExpression): boolean {
  const [token, substitute] = [/^provide$/, /^use(Class|Existing)$/].map((key) =>
    properties.filter(ts.isPropertyAssignment).find(({ name }) => key.test(name.getText())),
  );
  if (!token || !substitute || !isForContainer(catalog, token)) return false;
  const classesAt = (name: ts.Node): ts.ClassLikeDeclaration[] => catalog.declarationsAt(name).filter(ts.isClassLike);
  const bases = reachable(classesAt(substitute.initializer), ({ heritageClauses }) =>
    (heritageClauses ?? []).flatMap(({ types }) => types.flatMap(({ expression }) => classesAt(expression))),
  );
  return classesAt(token.initializer).some((one) => bases.has(one));
}

function isForwardReference(catalog: Catalog, call: ts.Node): boolean {
  return ts.isCallExpression(call) && /^(forwardRef|delay)$/.test(containerFunction(catalog, call.expression) ?? "");
}

/** The name under which a known container exports or declares this function. */
function containerFunction(catalog: Catalog, callee: ts.Expression): string | undefined {
  if (ts.isPropertyAccessExpression(callee))
    return catalog.declarationsAt(callee.name).some(isOfContainer) ? callee.name.text : undefined;
  const [imported] = catalog.checker(callee).getSymbolAtLocation(callee)?.declarations ?? [];
  if (!imported || !ts.isImportSpecifier(imported)) return undefined;
  const { moduleSpecifier } = imported.parent.parent.parent;
  const isKnown =
    CONTAINERS.test(moduleSpecifier.getText().slice(1, -1)) || catalog.declarationsAt(callee).some(isOfContainer);
  return isKnown ? (imported.propertyName ?? imported.name).text : undefined;
}

function isOfContainer(declaration: ts.Node): boolean {
  return CONTAINERS.test(declaration.getSourceFile().fileName.split("/node_modules/").at(-1) ?? "");
}
