/** Verbs that are followed by the name of what the function returns: `getUser` returns a `user`. */
const GIVING =
  /^(get|load|fetch|read|parse|create|make|build|find|require|resolve|compute|calculate|generate|extract|look[uU]p|select|pick|query|retrieve|detect|determine|derive|take|open|to|as)(?=[A-Z])/;

/** Verbs of functions that only check something, with the filler words after them, as in `assertIsValid`. */
const CHECKING = /^(assert|ensure|require|validate|verify|check|expect|guard|must)(Is|Valid|That|Be)*(?=[A-Z]|$)/;

function capitalised(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

export function camelCase(name: string): string {
  const words = name
    .replace(/^[#_$]+/, "")
    .split(/[^\p{ID_Continue}]+|_/u)
    .filter(Boolean);
  const text = words
    .map((word, index) => (index > 0 ? capitalised(/[a-z]/.test(word) ? word : word.toLowerCase()) : word))
    .join("");
  return text.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (head) => head.toLowerCase());
}

/** `sourceAccount` for `source` and `account`. A name that already contains the qualifier stays as it is. */
export function joined(qualifier: string, name: string): string {
  return name.toLowerCase().includes(qualifier.toLowerCase()) ? name : qualifier + capitalised(name);
}

/** What a function returns, if its name says so: `user` for `getUserById`, `owner` for `ownerOf`. */
export function nounIn(name: string): string | undefined {
  const object = GIVING.test(name) ? camelCase(name.replace(GIVING, "")) : /^(.+)(Of|For|From|At)$/.exec(name)?.[1];
  const noun = object?.replace(/(?<=[a-z])(By|From|For|Of|Or|With|In|At|Sync|Async)([A-Z].*)?$/, "");
  return noun && !/^(by|from|for|or|all|one|many|first|and)([A-Z]|$)/.test(noun) ? noun : undefined;
}

/** `tokenCheck` for `assertValidToken`, if the function's name says that it only checks. */
export function checkIn(name: string): string | undefined {
  if (!CHECKING.test(name)) return undefined;
  const object = camelCase(name.replace(CHECKING, ""));
  return object ? `${object}Check` : "check";
}
