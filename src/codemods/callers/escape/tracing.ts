import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  type FunctionNode,
  hasModifier,
  isConstant,
  isFunctionNode,
  skipTransparent,
} from "../../../compiler/nodes.js";
import { memoize } from "../../../shared/collections.js";
import { builtInName } from "../../catalog/built-ins.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Members } from "../../catalog/members.js";
import type { ReferenceFinder } from "../../catalog/references.js";
import { EscapeFacts } from "./facts.js";
import { Keys } from "./keys.js";
import { Shapes } from "./shapes.js";
import type { TrackedObject } from "./tracked.js";

export type Call = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression | ts.JsxOpeningLikeElement;

/** What can happen to a tracked object. The rules for each kind of syntax report it here; `EscapeTracker` follows it. */
export interface Tracker {
  /** Follows the object onward from an expression whose value holds it. */
  from(node: ts.Node, tracked: TrackedObject): void;
  /** The object is put into a variable, parameter or property, or is returned by the function that is declared. */
  into(declaration: ts.NamedDeclaration, tracked: TrackedObject): void;
  /** The object is passed as the argument at this index. */
  intoParameter(callee: FunctionNode, index: number, tracked: TrackedObject): void;
  /** The function returns the object to its callers. */
  outOf(callee: FunctionNode, tracked: TrackedObject): void;
  /** `target = object`, or with `isInside` a write into the target's value, such as `target.push(object)`. */
  store(target: ts.Expression, tracked: TrackedObject, isInside: boolean): void;
  /** `value[key]` is read or written. Returns the tracked objects that the property may hold. */
  read(tracked: TrackedObject, key: ts.Node, place: ts.Node): TrackedObject[];
  /** Code that cannot be followed gets the object, and may call or replace any of its members. */
  expose(tracked: TrackedObject, place: ts.Node): void;
  /** Code outside the project keeps the object, and may hand it back under another type. */
  release(tracked: TrackedObject, place: ts.Node): void;
  /**
   * The types that a value of `type` hides: the object's own, or only some inside it. If there are none, the compiler
   * sees the object again and tracking can stop. Also records the conversion to `type`.
   */
  lostIn(type: ts.Type, tracked: TrackedObject, place: ts.Node): ts.Type[];
  /** Whether `lostIn` finds any. Some callers want only the conversion that it records. */
  isLostIn(type: ts.Type, tracked: TrackedObject, place: ts.Node): boolean;
  /** Runs `follow` unless nothing is lost. Meanwhile, facts are recorded only about the `lost` types and their contents. */
  followLost(lost: readonly ts.Type[], tracked: TrackedObject, follow: () => void): void;
}

/** The state and the lookups that all files of this folder share, for one pass. */
export class Tracing {
  readonly shapes: Shapes;
  readonly facts: EscapeFacts;
  readonly keys: Keys = new Keys(this);
  readonly tracker: Tracker;

  constructor(
    readonly catalog: Catalog,
    readonly members: Members,
    readonly references: ReferenceFinder,
    createTracker: (tracing: Tracing) => Tracker,
  ) {
    this.shapes = new Shapes(catalog);
    this.facts = new EscapeFacts(this.shapes);
    this.tracker = createTracker(this);
  }

  readonly builtInOf = memoize((call: Call): string | undefined =>
    ts.isCallOrNewExpression(call) ? builtInName(this.catalog, skipTransparent(call.expression)) : undefined,
  );

  /** Whether the value comes from an `import()`. It may be `any` here, but the module declares its type. */
  isFromImport(expression: ts.Expression): boolean {
    const node = skipTransparent(expression);
    if (node.kind === ts.SyntaxKind.ImportKeyword) return true;
    if (ts.isAwaitExpression(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node))
      return this.isFromImport(node.expression);
    const [declaration] = ts.isIdentifier(node) ? this.catalog.declarationsAt(node) : [];
    const variable =
      declaration && isConstant(declaration) ? ts.findAncestor(declaration, ts.isVariableDeclaration) : undefined;
    return variable?.initializer !== undefined && variable.end <= node.pos && this.isFromImport(variable.initializer);
  }

  /** The bodies that a call of this signature may run: its own, the implementation of an overload, and overrides. */
  readonly implementationsOf = memoize((declaration: ts.Declaration): FunctionNode[] => {
    if (!this.catalog.fileOf(declaration)) return [];
    const related = this.declaredWith(ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration);
    return [...new Set([declaration, ...related.map((one) => signatureOf(one) ?? one)])].filter(isFunctionNode);
  });

  /** Whether the declaration is in the project and is not ambient, so that the project also implements it. */
  isOwnCode(declaration: ts.Node): boolean {
    return this.catalog.fileOf(declaration) !== undefined && !isAmbient(declaration);
  }

  private declaredWith(declaration: ts.Node): readonly ts.Node[] {
    if (ts.isConstructorDeclaration(declaration)) return declaration.parent.members.filter(ts.isConstructorDeclaration);
    const { name } = declaration as ts.NamedDeclaration;
    if (!name || !ts.isMemberName(name)) return [];
    if (ts.isFunctionDeclaration(declaration)) return this.catalog.declarationsAt(name);
    return ts.isClassElement(declaration) || ts.isTypeElement(declaration)
      ? [...this.members.overriding(name.text)(declaration)]
      : [];
  }
}

export function isAmbient(node: ts.Node): boolean {
  const isDeclared = (up: ts.Node): boolean => hasModifier(up, ts.SyntaxKind.DeclareKeyword);
  return node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;
}
