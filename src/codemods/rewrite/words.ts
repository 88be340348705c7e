/** Verbs whose object is what the function gives: `user` for `getUser`. */
const GIVING =
  /^(get|load|fetch|read|parse|create|make|build|find|require|resolve|compute|calculate|generate|extract|look[uU]p|select|pick|query|retrieve|detect|determine|derive|take|open|to|as)(?=[A-Z])/;

/** Verbs that only check, with the words that add nothing after them. */
const CHECKING = /^(assert|ensure|require|validate|verify|check|expect|guard|must)(Is|Valid|That|Be)*(?=[A-Z]|$)/;

const REGULAR_VERBS = new Set(
  `add advance append apply archive assign authenticate authorize book calculate call cancel charge clean clear clone close compile
  compute configure connect convert copy create decode decrypt delete deploy deserialize divide download encode encrypt evaluate
  execute expand export extract fetch filter finish flush generate handle hash import initialize insert install invoke launch
  list load lock mark merge migrate move normalize notify open parse persist post prepare process publish push record refresh
  register release remove rename render replace request reserve resolve restore save scale serialize sign slice sort start store
  sync transform update upgrade upload validate verify`.split(/\s+/),
);

const IRREGULAR_VERBS = new Map(
  Object.entries({
    build: "built",
    commit: "committed",
    find: "found",
    format: "formatted",
    get: "found",
    pay: "paid",
    put: "stored",
    read: "content",
    send: "sent",
    set: "updated",
    step: "stepped",
    stop: "stopped",
    submit: "submitted",
    trim: "trimmed",
    withdraw: "withdrawn",
    write: "written",
  }),
);

export function capitalised(name: string): string {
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

/** `sourceAccount` for `source` and `account`, saying no word twice. */
export function joined(qualifier: string, name: string): string {
  return name.toLowerCase().includes(qualifier.toLowerCase()) ? name : qualifier + capitalised(name);
}

/** What a function of this name gives, if the name says so: `user` for `getUserById`, `owner` for `ownerOf`. */
export function nounIn(name: string): string | undefined {
  const object = GIVING.test(name) ? camelCase(name.replace(GIVING, "")) : /^(.+)(Of|For|From|At)$/.exec(name)?.[1];
  const noun = object?.replace(/(?<=[a-z])(By|From|For|Of|Or|With|In|At|Sync|Async)([A-Z].*)?$/, "");
  return noun && !/^(by|from|for|or|all|one|and)([A-Z]|$)/.test(noun) ? noun : undefined;
}

/** Verbs whose object is not what the function gives. */
const DOING = /^(do|run|exec|try|use|wait|is|has|can|should|with|on|at)[A-Z]/;

/** The last word of a name that is likely a noun phrase: `width` for `columnWidth`. */
export function headOf(name: string): string | undefined {
  const last = DOING.test(name) ? undefined : /[a-z]([A-Z][a-z]{2,})$/.exec(name.replace(/(Sync|Async)$/, ""))?.[1];
  return last && !/^(All|Out|Off|With|From|For|Now|Once)$/.test(last) ? camelCase(last) : undefined;
}

/** What has happened once a function of this name is done: `saved` for `saveUser`, `tokenCheck` for `assertValidToken`. */
export function actionOf(name: string, isDropped: boolean): string | undefined {
  const checked = CHECKING.test(name) ? camelCase(name.replace(CHECKING, "")) : undefined;
  if (checked !== undefined && isDropped) return checked ? `${checked}Check` : "check";
  const [, verb = "", rest = ""] = /^([a-z]+)(.*?)(?:Sync|Async)?$/.exec(name) ?? [];
  const regular = REGULAR_VERBS.has(verb) ? `${verb.replace(/e$/, "").replace(/y$/, "i")}ed` : undefined;
  const participle = IRREGULAR_VERBS.get(verb) ?? regular;
  if (!participle) return checked === undefined ? undefined : checked || "checked";
  const object = rest.replace(/(By|From|For|To|With|If|And|Or|In|Into|On|Over|At|Up|Out)([A-Z].*)?$/, "");
  return isDropped && object ? joined(camelCase(object), participle) : participle + object;
}
