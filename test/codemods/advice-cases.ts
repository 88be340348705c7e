import type { Reason } from "../../src/model/reasons.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { type Files, tsconfig } from "./project.js";

export interface AdviceCase {
  reason: Reason;
  /** `main.ts`, or files by name. The line of the site ends in `// <-`. */
  program: string | Files;
  /** The edits that follow the advice: each key, in whichever file has it, is replaced by its value. */
  edits?: Record<string, string>;
  /** The flag that the advice names. */
  flag?: "all" | "includePublic";
}

/** Reasons whose advice is to leave the site. */
export const TO_LEAVE: Reason[] = ["serialised", "no-option", "unreachable", "signal", "net", "verify-failed"];
/** Reasons whose advice is to rewrite or remove the site by hand, which leaves nothing to convert. */
export const BY_HAND: Reason[] = ["already-result", "nothing-to-catch", "withdrawn"];

const CHECK = `if (n < 0) throw new RangeError("negative"); // <-\n`;
const HALF = `function half(n: number): number {\n${CHECK} return n / 2; }\n`;
const METHOD = `half(n: number): number {\n${CHECK} return n / 2; }\n`;
const CALL = "console.log(half(1));\n";
/** A function that throws, for a case whose site is elsewhere. */
const THROWER = HALF.replace("// <-", "");
const PRIVATE = `{ "private": true, "type": "module" }`;

/** Each kind of box holds the object, and goes down a long chain of untyped calls. */
const RELAY = [
  ...Array.from({ length: 100 }, (_, at) => `function step${at}(box: unknown): void { step${at + 1}(box); }`),
  "function step100(box: unknown): void {}",
  ...Array.from({ length: 150 }, (_, at) => `class Box${at} { held = maths; }\nstep0(new Box${at}());`),
].join("\n");

/** Moves the check into an exported function `check`, and calls that in its place. */
const extractCheck = (declaration: string) => ({
  [CHECK]: "check(n);\n",
  [declaration]: `export function check(n: number): void {\n${CHECK}}\n${declaration}`,
});

/** Moves the check into a function `check`, which the caller runs ahead of `call`. */
const checkFirst = (call: string) => ({
  [CHECK]: "",
  [call]: `function check(n: number): void {\n${CHECK}}\ncheck(1);\n${call}`,
});

export const CASES: AdviceCase[] = [
  {
    reason: "ignored",
    program: `// result-migrate-ignore\nexport ${HALF}`,
    edits: { "// result-migrate-ignore\n": "" },
  },
  {
    reason: "hint",
    program: `export ${HALF}`.replace(CHECK, `// eslint-disable-next-line no-throw-literal\n${CHECK}`),
    edits: { "// eslint-disable-next-line no-throw-literal\n": "" },
  },
  {
    reason: "script",
    program: {
      "package.json": `{ "private": true }`,
      "tsconfig.json": `{ "compilerOptions": { "strict": true, "module": "preserve", "moduleDetection": "legacy" }, "include": ["src"] }`,
      "src/main.ts": HALF + CALL,
    },
    edits: { [CALL]: `${CALL}export {};` },
  },
  {
    reason: "import-cycle",
    program: {
      "main.ts": `import "./banner.js";\nimport { half } from "./half.js";\nexport function size() { return half(4); }`,
      "banner.ts": `import { size } from "./main.js";\nconsole.log(size());`,
      "half.ts": `export ${HALF}`,
    },
    edits: { "console.log(size());": "export function banner() { console.log(size()); }" },
  },
  {
    reason: "core-out-of-reach",
    program: {
      "tsconfig.json": `{ "compilerOptions": { "composite": true, "module": "nodenext" }, "files": ["src/main.ts"] }`,
      "src/main.ts": `export ${HALF}`,
      "src/result.ts": vendoredSource([]),
    },
    edits: { '"src/main.ts"': '"src/main.ts", "src/result.ts"' },
  },
  {
    reason: "two-libraries",
    program: {
      "package.json": PRIVATE,
      "src/main.ts": `export class Maths { ${METHOD} }\nconsole.log(new Maths().half(1));`,
      "src/other/package.json": `{ "private": true, "type": "module", "result-migrate": { "library": "neverthrow" } }`,
      "src/other/main.ts": `import { Maths } from "../main.js";
        export class Rounded extends Maths { half(n: number): number { return n >> 1; } }`,
    },
    edits: { '"neverthrow"': '"vendored"' },
  },
  {
    reason: "strict-null-checks-off",
    program: {
      "tsconfig.json": tsconfig({ strict: false }),
      "src/main.ts": "export function first(text: string): string | null { // <-\n return text ? text : null; }",
    },
    edits: { '"strict":false': '"strictNullChecks":true' },
  },
  {
    reason: "assertion",
    program: `export function check(n: number): asserts n {\n${CHECK}}\ncheck(1);`,
    edits: { "asserts n": "void" },
  },
  {
    reason: "top-level",
    program: `export const n = Date.now();\n${CHECK}`,
    edits: { [CHECK]: `function main(): void {\n${CHECK}}\nmain();` },
  },
  {
    reason: "constructor",
    program: `export class Size { constructor(readonly n: number) {\n${CHECK}} }\nconsole.log(new Size(1));`,
    edits: {
      "new Size(1)": "Size.create(1)",
      [`{\n${CHECK}}`]: `{}\nstatic create(n: number): Size {\n${CHECK} return new Size(n); }`,
    },
  },
  {
    reason: "accessor",
    program: `export class Size { set width(n: number) {\n${CHECK}} }\nnew Size().width = 1;`,
    edits: { "set width": "setWidth", "width = 1": "setWidth(1)" },
  },
  {
    reason: "generator",
    program: `export function* upTo(n: number) {\n${CHECK} yield n; }\nconsole.log(...upTo(1));`,
    edits: checkFirst("console.log("),
  },
  {
    reason: "protocol",
    program: `export class Size { n = 1; toJSON(): number { const { n } = this;\n${CHECK} return n; } }`,
    edits: extractCheck("export class Size"),
  },
  {
    reason: "component",
    program: { "main.tsx": `export function Size({ n }: { n: number }) {\n${CHECK} return <>{n}</>; }` },
    edits: extractCheck("export function Size"),
  },
  {
    reason: "component",
    program: `declare function useState(n: number): [number];
      export function useSize(): number { const [n] = useState(1);\n${CHECK} return n; }`,
    flag: "all",
  },
  {
    reason: "decorated",
    program: `declare function logged(method: unknown, context: unknown): void;
      export class Maths { @logged ${METHOD} }\nconsole.log(new Maths().half(1));`,
    edits: checkFirst("console.log("),
  },
  {
    reason: "callback",
    program: `export function later(n: number): void { setTimeout(() => {\n${CHECK}}); }`,
    edits: extractCheck("export function later"),
  },
  {
    reason: "dictated-signature",
    program: `type Step = (n: number) => number;\nexport const half: Step = (n: number) => {\n${CHECK} return n / 2; };\n${CALL}`,
    edits: { "half: Step": "half" },
  },
  {
    reason: "dictated-signature",
    program: `import { Readable } from "node:stream";
      export class Source extends Readable { _read(n: number): void {\n${CHECK}} }`,
    edits: extractCheck("export class Source"),
  },
  {
    reason: "convention",
    program: {
      "main.ts": `"use server";\nexport async function order(n: number): Promise<void> {\n${CHECK}}`,
      "check.ts": "export {};",
    },
    edits: {
      [CHECK]: "check(n);\n",
      '"use server";': '"use server";\nimport { check } from "./check.js";',
      "export {};": `export function check(n: number): void {\n${CHECK}}`,
    },
  },
  {
    reason: "published",
    program: {
      "package.json": `{ "name": "maths", "type": "module", "exports": "./src/main.ts" }`,
      "src/main.ts": `export ${HALF}`,
    },
    flag: "includePublic",
  },
  {
    reason: "outside-paths",
    program: {
      "main.ts": `export class Maths { ${METHOD} }\nconsole.log(new Maths().half(1));`,
      "main.test.ts": `import { Maths } from "./main.js";
        export class Fixed extends Maths { half(n: number): number { return 1; } }`,
    },
    edits: checkFirst("console.log("),
  },
  {
    reason: "used-as-value",
    program: `${HALF}export const steps = new Set([half]);`,
    edits: { "[half]": "[(n: number) => half(n)]" },
  },
  {
    reason: "used-as-type",
    program: `${HALF}export type Half = ReturnType<typeof half>;\n${CALL}`,
    edits: { "ReturnType<typeof half>": "number" },
  },
  {
    reason: "mocked",
    program: {
      "main.ts": `export ${HALF}${CALL}`,
      "main.test.ts": `declare const vi: { mock(path: string, factory?: () => object): void; fn(run: () => unknown): unknown };
        vi.mock("./main.js");`,
    },
    edits: { '"./main.js"': '"./main.js", () => ({ half: vi.fn(() => 1) })' },
  },
  {
    reason: "dynamic-import",
    program: {
      "main.ts": `import * as maths from "./half.js";\nexport const run = (name: "half") => Reflect.get(maths, name)(1);`,
      "half.ts": `export ${HALF}`,
    },
    edits: { "* as maths": "{ half }", "Reflect.get(maths, name)": "half" },
  },
  {
    reason: "unanalysed-caller",
    program: {
      // A component protects every method whose name it mentions, so this name is in no other case.
      "main.ts": `export function shown(n: number): void {\n${CHECK}}`,
      "wrapper.ts": "export {};",
      "Size.vue": `<script setup>\nimport { shown } from "./main.js";\nshown(1);\n</script>`,
    },
    edits: {
      '{ shown } from "./main.js"': '{ shownOrThrow as shown } from "./wrapper.js"',
      "export {};": `import { shown } from "./main.js";\nexport const shownOrThrow = (n: number) => shown(n);`,
    },
  },
  {
    reason: "reflection",
    program: `export class Maths { ${METHOD} }\nconst maths = new Maths();
      console.log(maths.half(1), Reflect.get(maths, "half").call(maths, 2));`,
    edits: { 'Reflect.get(maths, "half").call(maths, 2)': "maths.half(2)" },
  },
  {
    reason: "reflection",
    program: `export class Maths { ${METHOD} }\nconsole.log(new Proxy(new Maths(), {}).half(1));`,
    edits: checkFirst("console.log("),
  },
  {
    reason: "structural",
    program: `interface Halver { half(n: number): number }\nexport class Maths { ${METHOD} }
      export const halver: Halver = new Maths();\nconsole.log(halver.half(1), new Maths().half(1));`,
    edits: { "class Maths": "class Maths implements Halver" },
  },
  {
    reason: "untraceable",
    program: `export class Maths { ${METHOD} }\nconst maths = new Maths();\nconsole.log(maths.half(1));\n${RELAY}`,
    edits: checkFirst("console.log("),
  },
  {
    reason: "no-direct-caller",
    program: `class Maths { ${METHOD} }\nexport default new Maths();`,
    edits: { "export default": "console.log(new Maths().half(1));\nexport default" },
  },
  {
    reason: "inferred-from-context",
    program: `function load<T>(n: number): T {\n${CHECK} return JSON.parse("[]"); }\nexport const ids: number[] = load(1);`,
    edits: { "load(1)": "load<number[]>(1)" },
  },
  {
    reason: "needs-return-type",
    program: `export function countDown(n: number) {\n${CHECK} if (n > 0) countDown(n - 1); return JSON.parse("0"); }`,
    edits: { "(n: number)": "(n: number): unknown" },
  },
  {
    reason: "not-async",
    program: `export function half(n: number): Promise<number> {\n${CHECK} return Promise.resolve(n / 2); }`,
    edits: { "export function": "export async function" },
  },
  {
    reason: "shared-promise",
    program: `const open = new Set<Promise<unknown>>();
      function quote(): Promise<number | null> { // <-
        const request = new Promise<number | null>((done) => done(null));
        open.add(request);
        return request;
      }
      export const price = quote();`,
    edits: { "function quote": "async function quote", "= quote()": "= await quote()" },
  },
  {
    reason: "open-ended",
    program: `export function grams(n: number, unit: "g" | "kg"): number {\n${CHECK}
      switch (unit) { case "g": return n; case "kg": return n * 1000; } }`,
    edits: { "1000;": '1000; default: throw new Error("unknown unit");' },
  },
  {
    reason: "null-and-undefined",
    program: `export function find(names: (string | null)[]): string | null | undefined { // <-\n return names.at(0); }
      console.log(find([]) === null);`,
    edits: { " | undefined": "", "at(0)": "at(0) ?? null" },
  },
  {
    reason: "value-may-be-absent",
    program: "export function last<T>(items: T[]): T | undefined { // <-\n return items.at(-1); }",
    edits: { "<T>": "<T extends {}>" },
  },
  {
    reason: "too-many-bridges",
    program: `${HALF}function* all() { yield [${"half(1), ".repeat(201)}]; }\nexport const sizes = () => [...all()];`,
    flag: "all",
  },
  {
    reason: "cleanup",
    program: `export function write(n: number, open: () => Disposable): void { using file = open();\n${CHECK}}
      write(1, () => ({ [Symbol.dispose]() {} }));`,
    edits: checkFirst("write(1,"),
  },
  {
    reason: "cleanup",
    program: `function* rows() { try { yield "row"; } finally { JSON.parse("{"); } }
      export function write(n: number): void { for (const row of rows()) {\n${CHECK}} }`,
    edits: { [CHECK]: "", "for (": `\n${CHECK}for (` },
  },
  {
    reason: "caught-locally",
    program: `export function load(text: string): unknown {
      try {
        if (text === "") throw new RangeError("empty"); // <-
        return JSON.parse(text);
      } catch { return 0; } }`,
    // The advice for its `catch`, which is a boundary.
    flag: "all",
  },
  {
    reason: "needs-flags",
    program: `export function isOn(text: string, isForced: boolean): boolean {
      try {
        if (isForced) return true; else if (JSON.parse(text)) return false;
      } catch { // <-
        console.log("bad"); }
      return text === ""; }`,
    edits: {
      "try {": "let parsed: unknown;\nif (isForced) return true;\ntry {",
      "if (isForced) return true; else if (JSON.parse(text)) return false;": "parsed = JSON.parse(text);",
      'return text === ""': 'if (parsed) return false;\nreturn text === ""',
    },
  },
  {
    reason: "assigns-outer-variable",
    program: `export function load(text: string): unknown { let size: number | undefined;
      try {
        console.log((size = Number(JSON.parse(text))));
      } catch { // <-
        return 0; }
      return size + 1; }`,
    edits: {
      "console.log((size = Number(JSON.parse(text))));": "size = Number(JSON.parse(text));",
      "return size + 1": "console.log(size);\nreturn size + 1",
    },
  },
  {
    reason: "loses-narrowing",
    program: `export function load(file: { text?: string }): unknown { if (!file.text) return 0;
      try {
        return JSON.parse(file.text);
      } catch { // <-
        return 0; } }`,
    edits: { "parse(file.text)": "parse(text)", "try {": "const text = file.text;\ntry {" },
  },
  {
    reason: "loses-narrowing",
    program: `export function load(text: string): unknown { const parts = []; parts.push(text);
      try {
        return JSON.parse(parts.join(""));
      } catch { // <-
        return 0; } }`,
    edits: { "const parts": "const parts: string[]" },
  },
  {
    reason: "unawaited-promise",
    program: `export async function load(url: string): Promise<unknown> {
      try {
        return fetch(url);
      } catch { // <-
        return 0; } }`,
    edits: { "return fetch": "return await fetch" },
  },
  {
    reason: "timing",
    program: `let state = "idle";\nfunction send(body: unknown): Promise<Response> { return fetch(String(body)); }
      export async function submit(text: string): Promise<string> { if (state !== "idle") return state;
      state = "sending";
      try {
        await send(JSON.parse(text));
      } catch { // <-
        state = "idle"; }
      return state; }`,
    edits: {
      "function send": "async function send",
      "send(JSON.parse(text))": "send(body)",
      "try {": "const body: unknown = JSON.parse(text);\ntry {",
    },
  },
  {
    reason: "untyped-error",
    program: {
      "tsconfig.json": tsconfig({ strict: false }),
      "src/main.ts": `export function load(text: string): unknown {
        try {
          return JSON.parse(text);
        } catch (error) { // <-
        return error.message; } }`,
    },
    edits: { "error.message": "error instanceof Error ? error.message : 0" },
  },
  {
    reason: "arm-cannot-move",
    program: `${THROWER}${CALL}export function print(n: number): void {
      try {
        try { console.log(half(n)); } finally { console.log("done"); }
      } catch { // <-
        console.log("failed"); } }`,
    edits: {
      'try { console.log(half(n)); } finally { console.log("done"); }': "console.log(half(n));",
      '"failed"); }': '"failed"); } finally { console.log("done"); }',
    },
  },
  ...[{ edits: { "console.log(text);": "", "try {": "console.log(text);\ntry {" } }, { flag: "all" as const }].map(
    (advice) => ({
      reason: "boundary" as const,
      program: `export function load(text: string): unknown {
      try {
        console.log(text); return JSON.parse(text);
      } catch { // <-
        return 0; } }`,
      ...advice,
    }),
  ),
  ...[{ edits: { "throw error;": 'throw new Error("cannot load", { cause: error });' } }, { flag: "all" as const }].map(
    (advice) => ({
      reason: "rethrow" as const,
      program: `export function load(text: string): unknown {
        try { return JSON.parse(text); } catch (error) { console.log("failed");
          throw error; // <-
        } }`,
      ...advice,
    }),
  ),
  { reason: "defect", program: `export ${HALF}`.replace("negative", "should never happen"), flag: "all" },
  {
    reason: "partial",
    program: `class Size { constructor(n: number) { if (n > 9) throw new Error("too large"); } }
      export function sizeOf(n: number): Size {\n${CHECK} return new Size(n); }`,
    edits: { "new Error": "new TooLarge", "class Size": "class TooLarge extends Error {}\nclass Size" },
  },
  {
    reason: "no-gain",
    program: `export function nameOf(id: number): string | undefined { // <-\n return id > 0 ? "Ada" : undefined; }
      const card = (id: number) => ({ name: nameOf(id) });
      const row = (id: number) => [id, nameOf(id)];
      console.log(card(1), row(1));`,
    edits: { "nameOf(id) }": 'nameOf(id) ?? "nobody" }', "nameOf(id)]": 'nameOf(id) ?? "nobody"]' },
  },
];
