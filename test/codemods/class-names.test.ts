import { expect, test } from "vitest";
import { classNameFor, labelOf } from "../../src/codemods/driver/named-errors/class-names.js";

const nameFor = (message: string, ...taken: string[]): string =>
  classNameFor({ message, owner: "Store.get" }, (name) => taken.includes(name));

test.each([
  ["User not found", "UserNotFoundError"],
  ["Account … is locked", "AccountLockedError"],
  ["Can't connect to …", "CannotConnectError"],
  ["The token doesn't match the user's. Please log in again.", "TokenDoesNotMatchUserError"],
  ["config: no port", "ConfigNoPortError"],
  ["Invalid apiKey: …", "InvalidApiKeyError"],
  ["Error uploading image", "UploadingImageError"],
  ["ERR_NO_ROUTE", "ErrNoRouteError"],
  ["Assertion: …", "StoreGetAssertionError"],
  ["404 not found", "NotFoundError"],
  ["Cannot encode …s into a query", "CannotEncodeIntoQueryError"],
  ["Clé périmée", "ClePerimeeError"],
  ["用户不存在", "StoreGetError"],
  ["…", "StoreGetError"],
  ["", "StoreGetError"],
])("%j gives %s", (message, name) => {
  expect(nameFor(message)).toBe(name);
});

test("a name that is taken gives way to more of the message, then to the function, then to a number", () => {
  const names = ["BadPortError", "BadPortTooLargeError", "StoreGetBadPortError", "BadPort2Error", "BadPort3Error"];
  expect(names.map((_, index) => nameFor("Bad port: too large", ...names.slice(0, index)))).toEqual(names);
});

test("a label stays on one line, inside its comment, and holds no tag", () => {
  expect(labelOf({ message: "no */ here\n\t@internal", owner: "f" })).toBe("no *\\/ here \\@internal");
});
