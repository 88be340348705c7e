import { ts } from "../../compiler/index.js";
import { isMethodCall } from "../../compiler/nodes.js";
import { isNewerVersion } from "../../libraries/header.js";
import type { Attempt, Callee, CollectionHelper, Target } from "../../libraries/target.js";
import { importRefusal } from "../callers/signatures.js";
import type { Survey } from "../flow/survey.js";
import type { Call } from "../plan/failures.js";
import type { Imports } from "./imports.js";
import { arrowHead, type Style } from "./style.js";

/**
 * A bridge is either a function around the value, as in `unwrapOrThrow(x)`, or a method call such as `unwrapOrThrow()`.
 */
export type BridgeText = { readonly callee: string } | { readonly method: string };

/** Test runners move these calls above the file's imports. */
const HOISTED = ["mock", "doMock", "unstable_mockModule", "hoisted"];

/** The operations on a Result, as the file's library spells them. */
export class Spelling {
  readonly target: Target;
  private readonly version: string | undefined;

  constructor(
    private readonly catalog: Survey,
    private readonly source: ts.SourceFile,
    private readonly imports: Imports,
    private readonly style: Style,
  ) {
    ({ target: this.target, version: this.version } = catalog.workspace.libraryFor(source.fileName));
  }

  get okName(): string {
    return this.callee(this.target.ok);
  }

  get errName(): string {
    return this.callee(this.target.err);
  }

  ok(value: string = this.target.nothing): string {
    return `${this.okName}(${value})`;
  }

  resultType(value: string, errors: string): string {
    return `${this.imports.type(this.target.type)}<${value}, ${errors}>`;
  }

  /**
   * The text that passes on a Result known to be an Err: `user`, or `err(user.error)` where an Err also has a value
   * type.
   */
  checkedErr(name: string): string {
    return this.target.casesCarryBothTypes ? `${this.errName}(${name}.error)` : name;
  }

  /** The same for a Result known to be an Ok: `user`, or `ok(user.value)`. */
  checkedOk(name: string): string {
    return this.target.casesCarryBothTypes ? this.ok(`${name}.value`) : name;
  }

  helper(name: CollectionHelper | "allAsync"): string {
    return this.callee(this.target.helpers[name]);
  }

  /**
   * `Result.wrap(fail, SyntaxError)`: the function, wrapped to return errors of these classes instead of throwing them.
   */
  wrapped(thrower: string, classes: readonly string[]): string {
    const { callee, filter } = this.target.wrap;
    const list = classes.join(", ");
    return `${this.callee(callee)}(${thrower}, ${filter ? `${this.callee(filter)}(${list})` : list})`;
  }

  /** The library's form of `Result.try` or `Result.tryAsync`, in the version that the project has. */
  attempt(isAsync: boolean): Attempt {
    const { attempt, attemptAsync } = this.target;
    const isThere = ({ since }: Attempt): boolean => !since || !this.version || !isNewerVersion(since, this.version);
    return isAsync ? (attemptAsync.find(isThere) as Attempt) : attempt;
  }

  /** The method call that turns a `Result<Result<T, E>, F>` into a `Result<T, E | F>`. */
  flatten(): string {
    const { flatten } = this.target.methods;
    return flatten ? `${flatten}()` : `andThen(${arrowHead(this.style, "inner")} inner)`;
  }

  /** The bridge that throws this call's Err. It comes from the callee's library, which may differ from this file's. */
  bridge({ node, group }: Call, { needsMethod = false } = {}): BridgeText {
    const target = this.catalog.targetAt(group.signatures[0] ?? node);
    const { bridge } = target;
    if ("method" in bridge) return { method: `${bridge.method}()` };
    if (!needsMethod && target === this.target && this.canImport(bridge.callee, node))
      return { callee: this.callee(bridge.callee) };
    const { semicolon } = this.style;
    const cases = [
      `${arrowHead(this.style, "value")} value`,
      `${arrowHead(this.style, "error")} { throw error${semicolon} }`,
    ];
    return { method: `${bridge.byCases}(${cases.join(", ")})` };
  }

  callee(callee: Callee): string {
    const [name = "", ...members] = callee.split(".");
    return [this.imports.value(name), ...members].join(".");
  }

  /**
   * Whether the helper can be imported for use here. A caller may be in JavaScript, in a script, or run before the
   * imports.
   */
  private canImport(helper: Callee, place: ts.Node): boolean {
    const { fileName } = this.source;
    return (
      /\.[cm]?tsx?$/.test(fileName) &&
      !ts.findAncestor(place, (up) => isMethodCall(up, ...HOISTED)) &&
      !importRefusal(this.catalog, place) &&
      this.catalog.workspace.coreFor(fileName)?.has(helper) === true
    );
  }
}
