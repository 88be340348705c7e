export class NoSuchAccount extends Error {}

export class Overdrawn extends Error {
  readonly short: number;

  constructor(short: number) {
    super(`short by ${short}`);
    this.short = short;
  }
}

const balances = new Map([["ada", 50]]);

function balanceOf(name: string): number {
  const balance = balances.get(name);
  if (balance === undefined) throw new NoSuchAccount(name);
  return balance;
}

export function withdraw(name: string, amount: number): number {
  const balance = balanceOf(name);
  if (amount > balance) throw new Overdrawn(amount - balance);
  balances.set(name, balance - amount);
  return balance - amount;
}
