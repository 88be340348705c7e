export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

/** Also true of an Error from another realm, such as one that Node throws inside a Jest test. */
export function isError(value: unknown): boolean {
  return value instanceof Error || kindOf(value) === "[object Error]";
}

export function brandOf(value: unknown): unknown {
  return isObject(value) && value["~brand"];
}

/** Unlike assignment, this is safe for a key such as `__proto__`. */
export function define<T>(target: T, key: string, value: unknown, enumerable: boolean): T {
  return Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** Sets `cause` as the Error constructor does from ES2022 on. */
export function withCause<T extends Error>(error: T, cause: unknown): T {
  return define(error, "cause", cause, false);
}

/** The items of an array, or the values of a record. */
export function membersOf(members: object): unknown[] {
  return Array.isArray(members) ? members : Object.keys(members).map((key) => members[key as never]);
}

/** Maps an array to an array, and a record to a record. */
export function mapMembers(members: object, transform: (member: unknown) => unknown): object {
  if (Array.isArray(members)) return members.map((member) => transform(member));
  return Object.keys(members).reduce((mapped, key) => define(mapped, key, transform(members[key as never]), true), {});
}
