import { testRule } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();
const prelude = 'import { Ok, type Result } from "./result.js";\n';

testRule(
  "prefer-option",
  { root, prelude },
  {
    reports: {
      nullable: {
        declared: "function f(): string | null { return ''; }",
        "through an alias": "type Maybe<T> = T | undefined; function f(): Maybe<1> { return 1; }",
        promised: "class A { async f(): Promise<1 | undefined> { return 1; } }",
        "returned literally": "function f() { if (flag) return null; return 1; }",
        "in a conditional body": "const f = () => (flag ? 1 : undefined);",
        "inside a Result": "function f(): Result<1 | null, string> { return Ok(null); }",
      },
    },
    quiet: {
      "an Option": "function f() { return find(1); }",
      "inferred from another call": "function f() { return ids.pop(); }",
      "nothing but undefined": "function f(): undefined { return undefined; }",
      "a Result of nothing": "function f(): Result<undefined, string> { return Ok(); }",
      "an early exit": "function f(): void | undefined { if (flag) return undefined; }",
      unknown: "function f(): unknown { return null; }",
      "null from a nested callback": "function f() { return ids.find(() => { return null; }); }",
      "a callback": "ids.map((): 1 | null => null);",
      "a getter": "class A { get f(): 1 | null { return null; } }",
      "an override of an outside type": "class A extends Map<1, 1> { get(): 1 | undefined { return 1; } }",
      "ignored by comment": "// result-migrate-ignore\nfunction f(): 1 | null { return null; }",
    },
  },
);
