/** A seeded source of choices, so that a seed always gives the same program. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 2654435761) >>> 0 || 1;
    for (let warmUp = 0; warmUp < 4; warmUp++) this.below(2);
  }

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.flatMap(() => rest.splice(this.below(rest.length), 1));
  }

  /** Runs one of the makers that are on offer. */
  oneOf<T>(...makers: (false | undefined | (() => T))[]): T {
    return this.pick(makers.filter((maker) => !!maker))();
  }
}
