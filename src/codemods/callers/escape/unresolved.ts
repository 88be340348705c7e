import { ts } from "../../../compiler/index.js";
import { callOf, findAll, isWritten, skipTransparent } from "../../../compiler/nodes.js";
import { memoize, once, unique } from "../../../shared/collections.js";
import type { ImportGraph } from "../../catalog/imports.js";
import { mayBeUntyped } from "../../catalog/loads.js";
import { type Access, type Members, propertyDeclarations } from "../../catalog/members.js";
import type { Survey } from "../../flow/survey.js";
import { isOpaque, namesOf } from "./shapes.js";

const REWIRE_METHODS = ["__get__", "__set__", "__with__"];

/**
 * Finds uses that the compiler resolves to no declaration, and whose object may have arrived by an untraceable route.
 */
export class Unresolved {
  constructor(
    private readonly catalog: Survey,
    private readonly graph: ImportGraph,
    private readonly members: Members,
  ) {}

  /** Calls of a member of this name on an untyped value, and a test's assignments to one. */
  readonly usesOf = memoize((name: string): ts.Node[] => {
    const isUntypedUse = ({ node, targets }: Access): boolean => {
      if (targets.length > 0 || ts.isQualifiedName(node)) return false;
      if (ts.isBindingElement(node)) return this.catalog.usesOf(node).some(isInvoked);
      return isInvoked(node) || (isWritten(node) && (this.catalog.fileOf(node)?.isTest ?? false));
    };
    return this.members
      .named(name)
      .accesses.filter(isUntypedUse)
      .map(({ node }) => node);
  });

  /** Calls such as `(value as any)[key]()`, in which neither the object's type nor the member's name is known. */
  readonly untypedKeyedCalls = once((): ts.Node[] =>
    this.catalog.sources
      .filter((source) => !this.catalog.fileOf(source)?.isTest)
      .flatMap((source) => findAll(source, ts.isElementAccessExpression))
      .filter((node) => isInvoked(node) && saysNothing(this.catalog.typeOf(skipTransparent(node.expression))))
      .filter((node) => !namesOf(this.catalog.typeOf(node.argumentExpression))),
  );

  /**
   * The results of `new Proxy` and `Object.fromEntries` whose types name no members, and which may be cast to anything.
   */
  readonly madeUpObjects = once((): ts.Node[] =>
    ["Proxy", "fromEntries"]
      .flatMap((text) => this.catalog.names.get(text) ?? [])
      .flatMap((name) => ts.findAncestor(name, ts.isCallOrNewExpression) ?? [])
      .filter((call) => {
        const type = this.catalog.typeOf(call);
        return ts.isNewExpression(call)
          ? isOpaque(type)
          : Boolean(type.getStringIndexType()?.getCallSignatures().length);
      }),
  );

  /** The files that load this one without its types, as `require` does, either directly or through its importers. */
  readonly loadersOf = memoize((source: ts.SourceFile): ts.SourceFile[] => {
    const leadsHere = (path: string): boolean => {
      const loaded = this.graph.sourceAt(path);
      return loaded !== undefined && this.graph.leadsTo(loaded, source);
    };
    const loads = this.catalog.loads().filter((load) => mayBeUntyped(load) && load.paths.some(leadsHere));
    return unique(loads.map(({ place }) => place.getSourceFile()));
  });

  /** An `eval` whose text may use the declaration. It can reach whatever its file imports, directly or not. */
  evaluationOf(name: string, declaration: ts.Node): ts.Node | undefined {
    return this.evaluations().find((call) => {
      const [text] = call.arguments;
      const mayName = text !== undefined && (!ts.isStringLiteralLike(text) || text.text.includes(name));
      return mayName && this.graph.leadsTo(call.getSourceFile(), declaration.getSourceFile());
    });
  }

  /** rewire lets a test read and replace what a module does not export: `loaded.__get__("parse")`. */
  rewiringOf(name: string, declaration: ts.Node): ts.Node | undefined {
    const { names, strings } = this.catalog;
    const rewirings = REWIRE_METHODS.flatMap((method) => names.get(method) ?? []);
    return rewirings.find((place) => {
      const test = place.getSourceFile();
      const isInTest = (word: ts.Node): boolean => word.getSourceFile() === test;
      const isNamed = strings.get(name)?.some(isInTest) || names.get(name)?.some(isInTest);
      return isNamed && this.loadersOf(declaration.getSourceFile()).includes(test);
    });
  }

  /** An `arguments.callee` in the function, which refers to the function without naming it. */
  calleeIn(declaration: ts.Node): ts.Node | undefined {
    return (this.catalog.names.get("callee") ?? []).find(
      (name) => name.parent.getText() === "arguments.callee" && ts.findAncestor(name, (up) => up === declaration),
    );
  }

  /** A type such as `Store["save"]`, which would change with the method. */
  typeQueryOf(name: string, members: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    return this.catalog.strings.get(name)?.find((literal) => {
      const query = ts.findAncestor(literal.parent, (up) => !ts.isLiteralTypeNode(up) && !ts.isUnionTypeNode(up));
      if (!query || !ts.isIndexedAccessTypeNode(query)) return false;
      const declarations = propertyDeclarations(
        this.catalog.typeOf(query.objectType),
        name,
        this.catalog.checker(query),
      );
      return declarations.some((one) => members.has(one));
    });
  }

  private readonly evaluations = once(() =>
    (this.catalog.names.get("eval") ?? []).flatMap((name) => (ts.isIdentifier(name) && callOf(name)) || []),
  );
}

/** Whether the type leaves the object's class open. `Error` does: it may be any class that is thrown or returned. */
function saysNothing(type: ts.Type): boolean {
  return isOpaque(type) || type.getSymbol()?.name === "Error";
}

function isInvoked(node: ts.Expression): boolean {
  const { parent } = node;
  return (
    callOf(node) !== undefined ||
    (ts.isPropertyAccessExpression(parent) && /^(call|apply|bind)$/.test(parent.name.text))
  );
}
