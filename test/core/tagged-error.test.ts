import ts from "typescript";
import { describe, expect, expectTypeOf, test } from "vitest";
import { Err, matchError, Result, TaggedError } from "../../src/core/index.js";
import { loadCopy, notCalled, thrownBy } from "./support.js";

class NotFound extends TaggedError("NotFound")<{ id: number }> {}
class Offline extends TaggedError("Offline") {}
class TooLong extends TaggedError("TooLong")<{ limit: number }> {
  constructor(limit: number) {
    super({ limit, message: `longer than ${limit}` });
  }
}

const missing = new NotFound({ id: 7, message: "no such user", cause: "deleted" });

describe("TaggedError", () => {
  test("is an Error named by its tag, which lists only the tag and its fields", () => {
    expect(missing).toBeInstanceOf(Error);
    expect(missing).not.toBeInstanceOf(Offline);
    expect({ ...missing }).toEqual({ _tag: "NotFound", id: 7 });
    expect([missing.name, missing.message, missing.cause]).toEqual(["NotFound", "no such user", "deleted"]);
    expect(new TooLong(3).stack).toMatch(/^TooLong: longer than 3\n/);
    expect("cause" in new Offline()).toBe(false);
  });

  test("keeps its tag and its class whatever the fields are called", () => {
    const error = new NotFound(JSON.parse('{ "id": 1, "_tag": "Offline", "__proto__": null }'));
    expect([error._tag, error instanceof NotFound]).toEqual(["NotFound", true]);
  });

  test("is recognised by instanceof when compiled to ES5", () => {
    const extra = 'export class Gone extends TaggedError("Gone") {}';
    const { Gone } = loadCopy<{ Gone: new () => Error }>(ts.ScriptTarget.ES5, extra);
    expect(new Gone()).toBeInstanceOf(Gone);
  });

  test("comes through JSON with its tag and fields, and can be matched afterwards", () => {
    const revived = Result.fromJSON(JSON.parse(JSON.stringify(Err(missing)))).unwrapErr() as NotFound;
    expect({ ...revived }).toEqual({ _tag: "NotFound", id: 7 });
    expect([revived.name, revived.message, revived.cause]).toEqual(["NotFound", "no such user", "deleted"]);
    expect(matchError(revived, { NotFound: ({ id }) => id })).toBe(7);
  });

  test("asks for its fields", () => {
    // @ts-expect-error The id is missing.
    void new NotFound();
    // @ts-expect-error It has no such field.
    void new Offline({ id: 1 });
    expectTypeOf(new Offline({ cause: 1 })._tag).toEqualTypeOf<"Offline">();
  });
});

describe("matchError", () => {
  const either = missing as NotFound | Offline;

  test("calls the arm of the tag, and needs one for each", () => {
    const outcome = matchError(either, { NotFound: (error) => error.id, Offline: () => "offline" });
    expect(outcome).toBe(7);
    expectTypeOf(outcome).toEqualTypeOf<number | string>();
    // @ts-expect-error Offline is missing.
    matchError(either, { NotFound: () => 404 });
    // @ts-expect-error There is no such tag.
    matchError(missing, { NotFound: () => 404, Ofline: () => 503 });
  });

  test("gives the others to the third argument, with or without a tag", () => {
    const rest = (error: NotFound | Offline | RangeError | null) =>
      matchError(error, { NotFound: () => 404 }, (other) => other);
    expectTypeOf(rest).returns.toEqualTypeOf<number | Offline | RangeError | null>();
    const others = [new Offline(), new RangeError(), null];
    expect([missing, ...others].map(rest)).toEqual([404, ...others]);
  });

  test.each(["Newer", "constructor"])("throws the error itself for the tag %s, which its type denied", (_tag) => {
    const stranger = { _tag } as Offline;
    expect(thrownBy(() => matchError(stranger, { Offline: notCalled }))).toBe(stranger);
  });
});
