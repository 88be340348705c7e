// Two extreme call graphs, which expose recursion that follows calls and work that is repeated for each caller.

const FUNCTIONS_PER_FILE = 50;

const ORIGIN = `export function step0(amount: number): number {
  if (amount < 0) throw new RangeError("negative amount");
  return amount;
}
`;

// Each is a different rewrite: a declaration, a tail call, part of an expression, and a bare statement.
const BODIES = [
  (call, n) => `const value = ${call};\n  return value + ${n};`,
  (call) => `return ${call};`,
  (call, n) => `return ${call} % ${n + 1};`,
  (call, n) => `${call};\n  return amount * ${n};`,
];

/** Functions `step1` to `step<last>`, of which `step<n>` calls `step<calleeOf(n)>`. Only `step0` throws. */
function callGraph(last, calleeOf) {
  const fileOf = (n) => `steps${Math.ceil(n / FUNCTIONS_PER_FILE)}`;
  const importOf = (n) => `import { step${n} } from "./${fileOf(n)}.js";\n`;
  const files = {
    [`src/${fileOf(0)}.ts`]: ORIGIN,
    "src/main.ts": `${importOf(last)}\nexport const outcome = step${last}(1);\n`,
  };
  for (let n = 1; n <= last; n++) {
    const file = `src/${fileOf(n)}.ts`;
    const body = BODIES[n % BODIES.length](`step${calleeOf(n)}(amount)`, n);
    // In both graphs, a file's first function names the only callee from outside that file.
    files[file] ??= importOf(calleeOf(n));
    files[file] += `\nexport function step${n}(amount: number): number {\n  ${body}\n}\n`;
  }
  return files;
}

/** One throw that has to travel up through `depth` functions. */
export const callChain = (depth) => callGraph(depth - 1, (n) => n - 1);

/** One function that throws, called from `callers` others. */
export const manyCallers = (callers) => callGraph(callers, () => 0);
