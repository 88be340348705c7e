import { memoize, once } from "../collections.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import {
  callOf,
  dottedName,
  findAll,
  isMethodCall,
  isTransparent,
  isWritten,
  skipTransparent,
  walk,
} from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";
import type { ImportGraph } from "./imports.js";
import { propertyDeclarations } from "./members.js";

const REFLECTORS =
  /^(Proxy|Reflect\.\w+|Object\.(getPrototypeOf|getOwnProperty\w+)|(\w+\.)?(autoBind|bindAll|promisifyAll|createStubInstance|mock|mockDeep|mockObject))$/;
const ENUMERATORS = /^Object\.(values|entries|assign)$/;
const TEST_TITLES = /^(describe|it|test|suite|context)\b/;

interface Sighting {
  /** An expression whose properties are reached without being named. */
  readonly object: ts.Expression;
  readonly key?: ts.Expression;
  /** Enumerating an object does not find the methods of its class. */
  readonly ownOnly?: boolean;
}

/** Looks for evidence that a member is reached without being named in the code. */
export class Reflection {
  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
  ) {}

  refusalFor(name: string, members: ReadonlySet<ts.Declaration>): Refusal | undefined {
    const spelled = this.catalog.strings
      .get(name)
      ?.find((one) => mayBeKey(one) && this.mayReach(members, one) && this.mayBeUsedAsKey(one, members));
    if (spelled)
      return {
        reason: isMethodCall(spelled.parent, "spyOn", "stub", "spy", "method") ? "mocked" : "reflection",
        because: spelled,
      };
    const isOnPrototype = [...members].every((one) => ts.isMethodDeclaration(one) && ts.isClassLike(one.parent));
    for (const source of this.filesThatSee(members)) {
      for (const { object, key, ownOnly } of this.sightings(source)) {
        if ((ownOnly && isOnPrototype) || !this.hasMember(object, name, members)) continue;
        if (!key || this.mayBeName(key, name)) return { reason: "reflection", because: object };
      }
    }
    return undefined;
  }

  /** A place where an object with these members is handed to a call that expects another declaration of them. */
  handover(name: string, members: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    for (const source of this.filesThatSee(members)) {
      const checker = this.catalog.checker(source);
      for (const value of this.argumentsIn(source)) {
        if (!this.hasMember(skipTransparent(value), name, members)) continue;
        const expected = checker.getContextualType(value);
        if (expected && propertyDeclarations(expected, name, checker).some((one) => !members.has(one))) return value;
      }
    }
    return undefined;
  }

  mayReach(members: ReadonlySet<ts.Declaration>, place: ts.Node): boolean {
    return [...members].some((member) => this.graph.mayMeet(member.getSourceFile(), place.getSourceFile()));
  }

  /** An argument may go to any library, but a stored string matters only if the project has a blind lookup for it. */
  private mayBeUsedAsKey(literal: ts.StringLiteralLike, members: ReadonlySet<ts.Declaration>): boolean {
    let value: ts.Node = literal;
    while (ts.isArrayLiteralExpression(value.parent) || isTransparent(value.parent)) value = value.parent;
    const callee = ts.isCallOrNewExpression(value.parent) ? value.parent.expression : undefined;
    const isOwnCallee = callee && this.catalog.declarationsAt(callee).some((one) => this.catalog.fileOf(one));
    if ((callee && !isOwnCallee) || ts.isIndexedAccessTypeNode(literal.parent.parent)) return true;
    return this.blindLookups().some((lookup) => this.mayReach(members, lookup));
  }

  /** One for each file: a lookup by key, in an object of no particular type, whose value may get called. */
  private readonly blindLookups = once(() =>
    this.catalog.sources.flatMap((source) => {
      const isBlind = (node: ts.Node): boolean => {
        if (ts.isCallExpression(node)) return /^Reflect\.(get|apply)$/.test(dottedName(node.expression) ?? "");
        if (!ts.isElementAccessExpression(node) || ts.isLiteralExpression(node.argumentExpression) || isWritten(node))
          return false;
        if (this.catalog.typeOf(node.argumentExpression).flags & ts.TypeFlags.NumberLike) return false;
        const type = this.catalog.checker(node).getNonNullableType(this.catalog.typeOf(node));
        return (
          (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Instantiable)) !== 0 ||
          type.getCallSignatures().length > 0 ||
          isTransparent(node.parent)
        );
      };
      return (
        findAll(source, (node) => ts.isElementAccessExpression(node) || ts.isCallExpression(node)).find(isBlind) ?? []
      );
    }),
  );

  private filesThatSee(members: ReadonlySet<ts.Declaration>): Iterable<ts.SourceFile> {
    return new Set([...members].flatMap((member) => this.dependentsOf(member.getSourceFile())));
  }

  private hasMember(object: ts.Expression, name: string, members: ReadonlySet<ts.Declaration>): boolean {
    return this.ownTypesOf(object).some((type) =>
      type.getProperty(name)?.declarations?.some((one) => members.has(one)),
    );
  }

  private mayBeName(key: ts.Expression, name: string): boolean {
    const type = this.catalog.typeOf(key);
    const other = ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike;
    return (type.isUnion() ? type.types : [type]).some((one) =>
      one.isStringLiteral() ? one.value === name : !(one.flags & other),
    );
  }

  private isConjured(call: ts.CallExpression): boolean {
    const isResult = (one: ts.TypeNode): boolean => this.catalog.typeOf(one) === this.catalog.typeOf(call);
    return (
      call.typeArguments?.some(
        (one) => ts.isTypeReferenceNode(one) && this.isOwnInterface(one.typeName) && isResult(one),
      ) ?? false
    );
  }

  /** A cast that passes off an empty or untyped object as an implementation of an interface. */
  private isForged({ type, expression }: ts.AssertionExpression): boolean {
    if (!this.isOwnInterface((type as ts.TypeReferenceNode).typeName)) return false;
    const source = skipTransparent(expression);
    if (ts.isObjectLiteralExpression(source)) return source.properties.every(ts.isSpreadAssignment);
    return (
      (ts.isCallOrNewExpression(source) &&
        (this.catalog.typeOf(source).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive)) !==
          0) ||
      (ts.isNewExpression(source) && dottedName(source.expression) === "Proxy")
    );
  }

  private isOwnInterface(typeName: ts.EntityName): boolean {
    return this.catalog
      .declarationsAt(typeName)
      .some((one) => this.catalog.fileOf(one) && (ts.isInterfaceDeclaration(one) || ts.isTypeAliasDeclaration(one)));
  }

  private readonly dependentsOf = memoize((source: ts.SourceFile) => [...this.graph.dependents([source])]);

  private readonly ownTypesOf = memoize((object: ts.Expression): ts.Type[] => {
    const checker = this.catalog.checker(object);
    const type = checker.getApparentType(this.catalog.typeOf(object));
    return (type.isUnionOrIntersection() ? type.types : [type]).filter((one) =>
      one.getSymbol()?.declarations?.some((declaration) => this.catalog.fileOf(declaration)),
    );
  });

  private readonly sightings = memoize((source: ts.SourceFile): Sighting[] => {
    const found: Sighting[] = [];
    walk(source, (node) => {
      if (ts.isElementAccessExpression(node) && !ts.isLiteralExpression(node.argumentExpression)) {
        found.push({ object: skipTransparent(node.expression), key: node.argumentExpression });
      } else if (ts.isAssertionExpression(node)) {
        if (ts.isTypeReferenceNode(node.type) && this.isForged(node)) found.push({ object: node });
      } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
        const callee = dottedName(node.expression) ?? "";
        const ownOnly = ENUMERATORS.test(callee);
        const [first] = node.arguments ?? [];
        // `createClient<Api>()` conjures an object of that type from nothing.
        if (ts.isCallExpression(node) && node.typeArguments && this.isConjured(node)) found.push({ object: node });
        if (first && (ownOnly || REFLECTORS.test(callee)))
          found.push(...[...new Set([first, skipTransparent(first)])].map((object) => ({ object, ownOnly })));
      }
    });
    return found.filter(({ object }) => this.ownTypesOf(object).length > 0);
  });

  private readonly argumentsIn = memoize((source: ts.SourceFile): ts.Expression[] => {
    const found: ts.Expression[] = [];
    const add = (value: ts.Expression): void => {
      if (ts.isArrayLiteralExpression(value)) value.elements.forEach(add);
      else if (ts.isObjectLiteralExpression(value)) {
        for (const one of value.properties) {
          if (ts.isPropertyAssignment(one)) add(one.initializer);
          else if (ts.isShorthandPropertyAssignment(one)) add(one.name);
        }
      } else if (dottedName(value) || ts.isNewExpression(value) || ts.isCallExpression(value) || isTransparent(value))
        found.push(value);
    };
    walk(source, (node) => {
      if (ts.isCallExpression(node) || ts.isNewExpression(node)) node.arguments?.forEach(add);
      else if (ts.isVariableDeclaration(node) && node.type && node.initializer) add(node.initializer);
      else if (ts.isReturnStatement(node) && node.expression) add(node.expression);
      else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) add(node.right);
    });
    return found.filter((value) => this.ownTypesOf(skipTransparent(value)).length > 0);
  });
}

/** Whether the string could end up as a property key, unlike one that is compared, imported or a test's title. */
function mayBeKey(literal: ts.StringLiteralLike): boolean {
  const { parent } = literal;
  if (ts.isElementAccessExpression(parent)) return parent.argumentExpression !== literal;
  if (ts.isCallExpression(parent)) {
    const callee = dottedName(parent.expression) ?? "";
    return !TEST_TITLES.test(callee) && !callee.startsWith("console.") && callOf(literal) === undefined;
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
