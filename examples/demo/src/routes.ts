import { NoSuchAccount, Overdrawn, withdraw } from "./accounts.js";

export interface Reply {
  status: number;
  body: string;
}

export function postWithdrawal(body: string): Reply {
  try {
    const { name, amount } = JSON.parse(body);
    const left = withdraw(name, amount);
    return { status: 200, body: `${left} left` };
  } catch (error) {
    if (error instanceof NoSuchAccount) return { status: 404, body: "no such account" };
    if (error instanceof Overdrawn) return { status: 402, body: `${error.short} short` };
    throw error;
  }
}
