import { testRule } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();
const BODY = "{ if (flag) throw new Error(); return 1; }";

testRule(
  "prefer-result",
  { root },
  {
    reports: {
      throws: {
        "a declaration": `export function f() ${BODY} f();`,
        "an arrow in a constant": `const f = async () => ${BODY}; export default f;`,
        "a method": `class A { #f() ${BODY} }`,
        "an object's method": `const api = { f() ${BODY} };`,
        "a method of the project's own interface": `interface I { f(): number } class A implements I { f() ${BODY} }`,
        "a capital outside JSX files": `function Parse() ${BODY}`,
      },
    },
    quiet: {
      "a Result function": "function f(): Saved { throw new Error(); }",
      caught: "function f() { try { throw new Error(); } catch {} }",
      unreachable: "function f(k: 1) { switch (k) { case 1: return 1; default: throw new Error(); } }",
      "not implemented": "function f(): number { throw new Error('not implemented'); }",
      "an argument that its type rules out": "function f(day: Date) { if (!day) throw new Error(); return 1; }",
      "a callback": `ids.map(() => ${BODY});`,
      "passed as a value": `function f() ${BODY} ids.map(f);`,
      "a constructor and an accessor": `class A { constructor() { throw new Error(); } get f() ${BODY} }`,
      "a generator": `function* f() ${BODY}`,
      "an assertion": "function f(value: unknown): asserts value { if (!value) throw new Error(); }",
      "a type predicate": "function f(value: unknown): value is 1 { if (flag) throw new Error(); return true; }",
      "never returns": "function f(): never { throw new Error(); }",
      toJSON: `class A { toJSON() ${BODY} }`,
      "an override of an outside type": `class A extends Date { getTime() ${BODY} }`,
      decorated: `declare const route: any; class A { @route f() ${BODY} }`,
      "typed by an annotation": `const f: () => number = () => ${BODY};`,
      "in an object of options": `consume({ f() ${BODY} });`,
      "a hook": `function useCount() ${BODY}`,
      "a route handler": `export function GET() ${BODY}`,
      "ignored by comment": `// result-migrate-ignore\nexport function f() ${BODY}`,
      "ignored in a doc comment": `/** result-migrate-ignore */\nexport function f() ${BODY}`,
      "in an ignored file": `// result-migrate-ignore-file\nconsume();\nfunction f() ${BODY}`,
    },
  },
);

testRule("prefer-result", { root, file: "view.tsx" }, { quiet: { "a component": `function Page() ${BODY}` } });
testRule("prefer-result", { root, file: "case.test.ts" }, { quiet: { "a test file": `function f() ${BODY}` } });
