import { ts } from "../../compiler.js";
import { isTransparent } from "../../syntax/nodes.js";
import type { Catalog } from "../catalog.js";

/** The containers that make a class's instances and hand them out as they are. */
const CONTAINERS =
  /^(@nestjs\/(common|core|testing)|@angular\/core|inversify|@inversifyjs\/[\w-]+|tsyringe|typedi)(\/|$)/;
/** Their decorators that only register a class, or say where a value comes from. */
const REGISTERING = /^([Ii]njectable|singleton|scoped|Service|Controller|Module|Global|[Ii]nject|Optional|optional)$/;
/** Their lists of classes to make, and their functions that look one up. */
const LISTS = /^(providers|controllers|exports|imports|inject|deps)$/;
const LOOKUPS = /^(get|resolve|select|[Ii]nject|isRegistered|isBound|create\w*)$/;
/** What Nest and Angular call on a class that has the method, whether or not it says `implements`. */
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
  const isInTemplate = (): boolean =>
    (catalog.names.get("template") ?? []).some(
      ({ parent }) =>
        ts.isPropertyAssignment(parent) &&
        parent.initializer
          .getText()
          .split(/[^\w$]+/)
          .includes(name),
    );
  // `useMocker` makes a stand-in for every provider that a test leaves out.
  return (
    !decorators.every((one) => isRegistering(catalog, one)) ||
    HOOKS.test(name) ||
    catalog.names.has("useMocker") ||
    isInTemplate()
  );
}

export function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

export function isRegistering(catalog: Catalog, { expression }: ts.Decorator): boolean {
  if (!ts.isCallExpression(expression)) return false;
  // Angular's `@Injectable({ useClass })` names a stand-in.
  const hasStandIn = expression.arguments.some(
    (one) => ts.isObjectLiteralExpression(one) && one.properties.some(({ name }) => /^use/.test(name?.getText() ?? "")),
  );
  return !hasStandIn && REGISTERING.test(containerFunction(catalog, expression.expression) ?? "");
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
  const list = ts.isArrayLiteralExpression(parent) ? parent.parent : undefined;
  if (!list || !ts.isPropertyAssignment(list) || !LISTS.test(list.name.getText())) return false;
  const expected = catalog.checker(list).getContextualType(list.parent);
  const declarations = (expected?.isUnion() ? expected.types : [expected]).flatMap(
    (type) => type?.getProperty(list.name.getText())?.declarations ?? [],
  );
  const call = list.parent.parent;
  return (
    declarations.some(isOfContainer) ||
    (ts.isCallExpression(call) && containerFunction(catalog, call.expression) !== undefined)
  );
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
