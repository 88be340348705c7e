// A chain of subclasses, which exposes work that is repeated for each ancestor of a class.

const BASE = `export class Rule0 {
  check(amount: number): number {
    if (amount < 0) throw new RangeError("negative");
    return amount;
  }
}
`;

const subclass = (n) => `export class Rule${n} extends Rule${n - 1} {
  override check(amount: number): number {
    if (amount === ${n}) throw new RangeError("reserved");
    return super.check(amount) + 1;
  }
}
`;

/** That many classes, each of which extends the one before it and overrides its failing method. */
export function subclassChain(count) {
  const classes = [BASE, ...Array.from({ length: count - 1 }, (_, n) => subclass(n + 1))];
  const use = `export function apply(amount: number): number {\n  return new Rule${count - 1}().check(amount) * 2;\n}\n`;
  return { "src/rules.ts": [...classes, use].join("\n") };
}
