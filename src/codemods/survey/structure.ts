import { firstOf, memoize } from "../collections.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import { signatureOf } from "../syntax/functions.js";
import { callOf, dottedName, isBinary, isTransparent, isWritten, skipTransparent, walk } from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";
import type { ImportGraph } from "./imports.js";
import { acceptsAnything, Lookalikes } from "./lookalikes.js";
import { type Access, type Members, propertyDeclarations } from "./members.js";
import { isPrivate } from "./published.js";
import type { Reflection } from "./reflection.js";
import { type Sighting, Sightings, withContents } from "./sightings.js";

/** Among more types of one shape than this, it is cheaper to look at where objects really go than to compare pairs. */
const MAX_COMPARISONS = 20;

interface Handover extends Sighting {
  /** The object with its casts, which is what has an expected type. */
  readonly value: ts.Expression;
}

/**
 * Looks for types of the same shape through which a member could be called, or which could stand in for it.
 * The compiler would not always object afterwards, since a Result fits `void`, `unknown` and `any`.
 */
export class Structure {
  private readonly lookalikes: Lookalikes;
  private readonly handovers: Sightings<Handover>;

  constructor(
    private readonly catalog: Catalog,
    graph: ImportGraph,
    private readonly members: Members,
    private readonly reflection: Reflection,
  ) {
    this.lookalikes = new Lookalikes(catalog, members);
    this.handovers = new Sightings(catalog, graph, handoversIn, withContents);
  }

  refusalFor(name: string, family: ReadonlySet<ts.Declaration>): Refusal | undefined {
    const untyped = this.untypedUses(name).find((node) => this.reflection.mayReach(family, node));
    if (untyped) return { reason: "reflection", because: untyped };
    if ([...family].every(isPrivate)) return undefined;
    const standIn = this.standIn(name, family);
    if (standIn) return { reason: this.catalog.fileOf(standIn)?.isTest ? "mocked" : "structural", because: standIn };
    const because = this.calledThroughLookalike(name, family);
    return because && { reason: "structural", because };
  }

  /** Whether some type could have been assignable to or from the family's, and might stop being so. */
  hasLookalikes(name: string, family: ReadonlySet<ts.Declaration>): boolean {
    if ([...family].every(isPrivate)) return false;
    return (
      [...family].some(ts.isTypeElement) ||
      this.lookalikes.of(name, family).some((group) => group.some((one) => !family.has(one)))
    );
  }

  private readonly untypedUses = memoize((name: string): ts.Node[] => {
    const isUntypedUse = ({ node, targets }: Access): boolean => {
      if (targets.length > 0 || ts.isQualifiedName(node)) return false;
      if (ts.isBindingElement(node)) return this.catalog.usesOf(node).some((use) => callOf(use));
      const isInvoked = ts.isPropertyAccessExpression(node.parent) && /^(call|apply|bind)$/.test(node.parent.name.text);
      return (
        isInvoked || callOf(node) !== undefined || (isWritten(node) && (this.catalog.fileOf(node)?.isTest ?? false))
      );
    };
    return this.members
      .named(name)
      .accesses.filter(isUntypedUse)
      .map(({ node }) => node);
  });

  private calledThroughLookalike(name: string, family: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    const { accessesTo } = this.members.named(name);
    const groups = this.lookalikes.of(name, family);
    if (groups.some((group) => group.length > MAX_COMPARISONS + family.size)) return this.handover(name, family);
    const isPossible = (other: ts.Declaration): boolean =>
      [...family].some((member) => this.lookalikes.isAssignable(member, other));
    return firstOf(groups.flat(), (other) => {
      const isOwn = this.catalog.fileOf(other) !== undefined;
      const access = accessesTo.get(other)?.find(({ node }) => this.reflection.mayReach(family, node));
      if (family.has(other) || (isOwn && !access)) return undefined;
      if (isOwn && ts.isTypeElement(other)) return isPossible(other) ? access?.node : undefined;
      // Objects seldom pose as another class or as a library's type, and where return types differ the compiler notices.
      if (!acceptsAnything(other) || !isPossible(other)) return undefined;
      const [project] = [...family].flatMap((member) => this.catalog.fileOf(member)?.project ?? []);
      return this.handover(name, family, project && !isOwn ? this.lookalikes.usersOf(project)(other) : undefined);
    });
  }

  /** A place where an object with these members goes to code that expects another declaration of them. */
  private handover(
    name: string,
    family: ReadonlySet<ts.Declaration>,
    places?: readonly ts.Node[],
  ): ts.Node | undefined {
    return this.handovers.of(family, places).find(({ value }) => {
      const checker = this.catalog.checker(value);
      return this.expectedOf(value).some((type) =>
        propertyDeclarations(type, name, checker).some((one) => !family.has(one)),
      );
    })?.value;
  }

  /** The type that the value's place asks for and, for an argument of generic type, its constraint. */
  private readonly expectedOf = memoize((value: ts.Expression): ts.Type[] => {
    const checker = this.catalog.checker(value);
    const { parent } = value;
    const signature = ts.isCallOrNewExpression(parent) ? checker.getResolvedSignature(parent)?.declaration : undefined;
    const parameter =
      signature?.typeParameters && signature.parameters[(parent as ts.CallExpression).arguments.indexOf(value)];
    return [checker.getContextualType(value) ?? [], parameter ? checker.getTypeAtLocation(parameter) : []]
      .flat()
      .flatMap((type) => withContents(type, checker));
  });

  /** A member outside the family whose object may be used where one of the family's is expected. */
  private standIn(name: string, family: ReadonlySet<ts.Declaration>): ts.Node | undefined {
    const { unchecked, checked } = this.implementations(name);
    const isOther = (other: ts.Declaration): boolean => !family.has(other) && this.reflection.mayReach(family, other);
    const interfaces = [...family].filter(ts.isTypeElement);
    // A checked one would be a type error afterwards, so among many it can be left to verification.
    const few = checked.length > MAX_COMPARISONS + family.size ? [] : checked;
    return (
      unchecked.find(isOther) ??
      few.find((other) => isOther(other) && interfaces.some((one) => this.lookalikes.isAssignable(other, one)))
    );
  }

  private readonly implementations = memoize((name: string) => {
    const isCallable = (member: ts.Declaration): boolean => {
      const type = signatureOf(member) ? undefined : this.catalog.typeOf(member);
      return !type || type.getCallSignatures().length > 0 || (type.flags & ts.TypeFlags.Any) !== 0;
    };
    const all = this.members.named(name).members.filter((one) => !ts.isTypeElement(one) && isCallable(one));
    return {
      checked: all,
      unchecked: all.filter(({ parent }) =>
        ts.isObjectLiteralExpression(parent) ? this.isUnchecked(parent) : this.isFake(parent),
      ),
    };
  });

  /** A test's class that declares no relation may still be injected in place of another. */
  private isFake(node: ts.Node): boolean {
    return ts.isClassLike(node) && !node.heritageClauses && (this.catalog.fileOf(node)?.isTest ?? false);
  }

  /** Whether a cast, or a test's freedom with types, lets the literal stand in for anything. */
  private isUnchecked(literal: ts.ObjectLiteralExpression): boolean {
    for (let up = literal.parent; isTransparent(up); up = up.parent) {
      if (ts.isAssertionExpression(up) && /^(any|unknown|never)$/.test(up.type.getText())) return true;
    }
    if (!this.catalog.fileOf(literal)?.isTest) return false;
    const expected = this.catalog.checker(literal).getContextualType(literal);
    return !expected || (expected.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  }
}

function handoversIn(source: ts.Node): Handover[] {
  const found: Handover[] = [];
  const add = (value: ts.Expression): void => {
    const object = skipTransparent(value);
    if (ts.isArrayLiteralExpression(object)) object.elements.forEach(add);
    else if (ts.isConditionalExpression(object)) [object.whenTrue, object.whenFalse].forEach(add);
    else if (ts.isObjectLiteralExpression(object)) {
      for (const one of object.properties) {
        if (ts.isPropertyAssignment(one)) add(one.initializer);
        else if (ts.isSpreadAssignment(one)) add(one.expression);
        else if (ts.isShorthandPropertyAssignment(one)) add(one.name);
      }
    } else if (
      dottedName(object) ||
      ts.isCallOrNewExpression(object) ||
      ts.isAwaitExpression(object) ||
      ts.isElementAccessExpression(object)
    ) {
      found.push(...[...new Set([value, object])].map((one) => ({ object, value: one })));
    }
  };
  walk(source, (node) => {
    if (ts.isCallOrNewExpression(node)) node.arguments?.forEach(add);
    else if ((ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) && node.type && node.initializer)
      add(node.initializer);
    else if (ts.isReturnStatement(node) && node.expression) add(node.expression);
    else if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) add(node.body);
    else if (isBinary(node, ts.SyntaxKind.EqualsToken)) add(node.right);
  });
  return found;
}
