import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { Err, None, Ok, Option, Result, Some } from "../../src/core/index.js";
import { Invalid } from "./support.js";

const roundTrip = (error: unknown): unknown => Result.fromJSON(JSON.parse(JSON.stringify(Err(error)))).unwrapErr();

// Users have stored these texts. Add samples, but never change one.
describe("stored forms", () => {
  const nested = Object.assign(new RangeError("too big", { cause: new Error("inner") }), { limit: 9 });

  test.each([
    ['{"tag":"Ok","value":{"id":1}}', Ok({ id: 1 }), Result],
    ['{"tag":"Ok"}', Ok(), Result],
    ['{"tag":"Err","error":"bad"}', Err("bad"), Result],
    ['{"tag":"Err"}', Err(undefined), Result],
    [
      '{"tag":"Err","error":{"limit":9,"name":"RangeError","message":"too big","cause":{"name":"Error","message":"inner","$error":true},"$error":true}}',
      Err(nested),
      Result,
    ],
    ['{"tag":"Some","value":null}', Some(null), Option],
    ['{"tag":"Some"}', Some(undefined), Option],
    ['{"tag":"None"}', None, Option],
  ])("%s", (text, value, { fromJSON }) => {
    expect(JSON.stringify(value)).toBe(text);
    expect(fromJSON(JSON.parse(text))).toStrictEqual(value);
  });
});

describe("errors", () => {
  test("a class of one's own comes back as an Error with its name, message, fields and cause", () => {
    const revived = roundTrip(Object.assign(new Invalid("no", { cause: { code: 7 } }), { field: "port" }));
    expect(revived).toBeInstanceOf(Error);
    expect(revived).toMatchObject({ name: "Invalid", message: "no", field: "port", cause: { code: 7 } });
  });

  test("Errors are found in arrays, objects and AggregateErrors", () => {
    const inner = new TypeError("inner");
    expect(roundTrip([inner, { reason: inner }])).toStrictEqual([inner, { reason: inner }]);
    expect(roundTrip(new AggregateError([inner], "many"))).toHaveProperty("errors", [inner]);
  });

  test("an Error from another realm counts", () => {
    expect(roundTrip(runInNewContext('new Error("far")'))).toStrictEqual(new Error("far"));
  });

  test("an object that looks like an Error stays an object", () => {
    expect(roundTrip({ name: "Error", message: "no" })).toStrictEqual({ name: "Error", message: "no" });
  });

  test("whatever has a toJSON decides for itself", () => {
    const secretive = Object.assign(new Error("token 123"), { toJSON: () => "hidden" });
    expect(roundTrip([secretive, new Date(0)])).toEqual(["hidden", "1970-01-01T00:00:00.000Z"]);
  });

  test("a circular cause is cut", () => {
    const error = new Error("loop");
    error.cause = error;
    expect(roundTrip(error)).toMatchObject({ message: "loop", cause: "[Circular]" });
  });

  test("a dense web of cycles is written once", () => {
    const nodes = Array.from({ length: 12 }, (_, id) => ({ id, peers: [] as unknown[] }));
    for (const node of nodes) node.peers.push(...nodes);
    expect(JSON.stringify(Err(nodes)).match(/"id"/g)).toHaveLength(12);
  });

  test("a __proto__ field cannot change a prototype", () => {
    const text = '{"tag":"Err","error":{"$error":true,"__proto__":{"admin":true},"data":{"__proto__":{"admin":true}}}}';
    const error = Result.fromJSON(JSON.parse(text)).unwrapErr() as { data: object };
    expect(["admin" in error, "admin" in error.data]).toEqual([false, false]);
  });
});

test.each([null, undefined, 1, '{"tag":"Ok"}', [[]], {}, { value: 1 }, { tag: "Left" }])("%j is refused", (json) => {
  expect(() => Result.fromJSON(json)).toThrow(/^Not a Result/);
  expect(() => Option.fromJSON(json)).toThrow(/^Not an Option/);
});

test("a structured clone is rebuilt with its payload", () => {
  const results = [Ok(), Ok(new Map([[1, 2n]])), Err("bad"), Err(new RangeError("far")), Err({ at: [new Date(0)] })];
  expect(results.map((result) => Result.fromJSON(structuredClone(result)))).toStrictEqual(results);
  expect([Some(1), None].map((option) => Option.fromJSON(structuredClone(option)))).toStrictEqual([Some(1), None]);
});

test("a structured clone keeps a cycle in its error", () => {
  const error: { related: unknown[] } = { related: [] };
  error.related.push(error);
  const rebuilt = Result.fromJSON(structuredClone(Err(error))).unwrapErr() as typeof error;
  expect(rebuilt.related[0]).toBe(rebuilt);
});
