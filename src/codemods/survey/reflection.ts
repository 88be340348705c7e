import { partsOf } from "../analysis/types.js";
import { memoize, once } from "../collections.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import {
  callOf,
  dottedName,
  findAll,
  isMethodCall,
  isShortCircuit,
  isStandardLibrary,
  isTransparent,
  isWritten,
  skipTransparent,
  walk,
} from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";
import type { ImportGraph } from "./imports.js";
import { type Sighting, Sightings } from "./sightings.js";

const REFLECTORS = /^(Proxy|Reflect\.\w+|Object\.(getPrototypeOf|getOwnProperty\w+))$/;
const WRAPPERS = /(^|\.)(autoBind|bindAll|promisifyAll|createStubInstance|mock|mockDeep|mockObject)$/;
const ENUMERATORS = /^Object\.(values|entries|assign)$/;
const TEST_TITLES = /^(describe|it|test|suite|context)\b/;
const UNTYPED = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive;

/** An object whose properties are reached, or supplied, without being named. */
interface Reflected extends Sighting {
  readonly key?: ts.Expression;
  /** Enumerating an object does not find the methods of its class. */
  readonly ownOnly?: boolean;
}

/** Looks for evidence that a member is reached without being named in the code. */
export class Reflection {
  private readonly reflected: Sightings<Reflected>;

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
  ) {
    this.reflected = new Sightings(catalog, graph, (source) => this.reflectedIn(source));
  }

  refusalFor(name: string, members: ReadonlySet<ts.Declaration>): Refusal | undefined {
    const spelled = this.spellings(name).find(
      ({ literal, needsLookup }) =>
        this.mayReach(members, literal) &&
        (!needsLookup || this.blindLookups().some((lookup) => this.mayReach(members, lookup))),
    )?.literal;
    if (spelled)
      return {
        reason: isMethodCall(spelled.parent, "spyOn", "stub", "spy", "method") ? "mocked" : "reflection",
        because: spelled,
      };
    const isOnPrototype = [...members].every((one) => ts.isMethodDeclaration(one) && ts.isClassLike(one.parent));
    const sighting = this.reflected
      .of(members)
      .find(({ key, ownOnly }) => !(ownOnly && isOnPrototype) && (!key || this.mayBeName(key, name)));
    return sighting && { reason: "reflection", because: sighting.object };
  }

  mayReach(members: ReadonlySet<ts.Declaration>, place: ts.Node): boolean {
    return [...members].some((member) => this.graph.mayMeet(member.getSourceFile(), place.getSourceFile()));
  }

  /** An argument may go to any library, but a stored string matters only if the project has a blind lookup for it. */
  private readonly spellings = memoize((name: string) =>
    (this.catalog.strings.get(name) ?? []).filter(mayBeKey).map((literal) => {
      let value: ts.Node = literal;
      while (ts.isArrayLiteralExpression(value.parent) || isTransparent(value.parent)) value = value.parent;
      const callee = ts.isCallOrNewExpression(value.parent) ? value.parent.expression : undefined;
      const isKnown = (one: ts.Declaration): boolean =>
        this.catalog.fileOf(one) !== undefined || isStandardLibrary(one);
      const goesOutside =
        callee &&
        (/^(Object|Reflect)\./.test(dottedName(callee) ?? "") || !this.catalog.declarationsAt(callee).some(isKnown));
      return { literal, needsLookup: !goesOutside && !ts.isIndexedAccessTypeNode(literal.parent.parent) };
    }),
  );

  /** One for each file that has any: a lookup by key whose value may get called. */
  private readonly blindLookups = once(() => {
    const isBlind = (node: ts.Node): boolean => {
      if (ts.isCallExpression(node)) return /^Reflect\.(get|apply)$/.test(dottedName(node.expression) ?? "");
      if (!ts.isElementAccessExpression(node) || ts.isLiteralExpression(node.argumentExpression) || isWritten(node))
        return false;
      return this.mayBeCalled(node) && !(this.catalog.typeOf(node.argumentExpression).flags & ts.TypeFlags.NumberLike);
    };
    const isCandidate = (node: ts.Node): node is ts.Node =>
      ts.isElementAccessExpression(node) || ts.isCallExpression(node);
    return this.catalog.sources.flatMap((source) => findAll(source, isCandidate).find(isBlind) ?? []);
  });

  private mayBeCalled(start: ts.Expression): boolean {
    let value = start;
    while (isTransparent(value.parent) || isShortCircuit(value.parent)) value = value.parent;
    const { parent } = value;
    if (ts.isVariableDeclaration(parent))
      return this.catalog.usesOf(parent).some((use) => use.pos >= parent.end && this.mayBeCalled(use));
    if (ts.isPropertyAccessExpression(parent)) return /^(call|apply|bind)$/.test(parent.name.text);
    const isTested = ts.isTypeOfExpression(parent) && /["']function["']/.test(parent.parent.getText());
    return (
      isTested ||
      callOf(value) !== undefined ||
      this.catalog.checker(value).getNonNullableType(this.catalog.typeOf(value)).getCallSignatures().length > 0
    );
  }

  private mayBeName(key: ts.Expression, name: string): boolean {
    const type = this.catalog.typeOf(key);
    const other = ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike;
    return partsOf(type).some((one) => (one.isStringLiteral() ? one.value === name : !(one.flags & other)));
  }

  private reflectedIn(source: ts.Node): Reflected[] {
    const found: Reflected[] = [];
    walk(source, (node) => {
      if (ts.isElementAccessExpression(node) && !ts.isLiteralExpression(node.argumentExpression)) {
        found.push({ object: skipTransparent(node.expression), key: node.argumentExpression });
      } else if (ts.isAssertionExpression(node)) {
        if (this.isForged(node.type, node.expression)) found.push({ object: node });
      } else if (ts.isVariableDeclaration(node) && node.type && node.initializer) {
        if (ts.isIdentifier(node.name) && this.isForged(node.type, node.initializer)) found.push({ object: node.name });
      } else if (ts.isCallOrNewExpression(node)) {
        const callee = dottedName(node.expression) ?? "";
        const ownOnly = ENUMERATORS.test(callee);
        const [first] = node.arguments ?? [];
        if (this.isConjured(node)) found.push({ object: node });
        if (!first || !(ownOnly || REFLECTORS.test(callee) || WRAPPERS.test(callee))) return;
        for (const object of new Set([first, skipTransparent(first)])) found.push({ object, ownOnly });
      }
    });
    return found;
  }

  /** `createClient<Api>()` makes an implementation out of nothing. */
  private isConjured(call: ts.CallExpression | ts.NewExpression): boolean {
    return (
      call.typeArguments?.some(
        (one) =>
          (this.isOwnInterface(one) || this.catalog.fileOf(call)?.isTest) &&
          this.catalog.typeOf(one) === this.catalog.typeOf(call),
      ) ?? false
    );
  }

  /** A cast or annotation that passes off an empty or untyped object as an implementation. */
  private isForged(type: ts.TypeNode, expression: ts.Expression): boolean {
    const source = skipTransparent(expression);
    if (ts.isObjectLiteralExpression(source)) return source.properties.length === 0 && this.isOwnInterface(type);
    if (!ts.isCallOrNewExpression(source) || !this.isOwnInterface(type)) return false;
    return dottedName(source.expression) === "Proxy" || (this.catalog.typeOf(source).flags & UNTYPED) !== 0;
  }

  private isOwnInterface(type: ts.TypeNode): boolean {
    const declarations =
      ts.isTypeReferenceNode(type) && !ts.isConstTypeReference(type) ? this.catalog.declarationsAt(type.typeName) : [];
    return declarations.some(
      (one) => this.catalog.fileOf(one) && (ts.isInterfaceDeclaration(one) || ts.isTypeAliasDeclaration(one)),
    );
  }
}

/** Whether the string could end up as a property key, unlike one that is compared, imported or a test's title. */
function mayBeKey(literal: ts.StringLiteralLike): boolean {
  const { parent } = literal;
  if (ts.isElementAccessExpression(parent)) return parent.argumentExpression !== literal;
  if (ts.isCallExpression(parent)) {
    const callee = dottedName(parent.expression) ?? "";
    return !TEST_TITLES.test(callee) && !callee.startsWith("console.");
  }
  if (ts.isBinaryExpression(parent)) return !/^[!=]==?$/.test(parent.operatorToken.getText());
  const isKeyOfDeclaration = (parent as ts.NamedDeclaration).name === literal;
  return !(
    isKeyOfDeclaration ||
    ts.isCaseClause(parent) ||
    ts.isImportDeclaration(parent) ||
    ts.isExportDeclaration(parent)
  );
}
