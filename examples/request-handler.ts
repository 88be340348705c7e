// Validates a token, fetches the subscription, and turns each way of failing into a redirect.
import { Err, Ok, Option, Result } from "result-migrate/core";

type Failure = { kind: "bad-token" } | { kind: "no-subscription" } | { kind: "expired"; plan: string };

const users = new Map([
  ["token-ada", "ada"],
  ["token-bo", "bo"],
  ["token-cy", "cy"],
]);
const subscriptions = new Map([
  ["ada", { plan: "pro", active: true }],
  ["bo", { plan: "team", active: false }],
]);

function validateToken(token: string): Result<string, Failure> {
  return Option.from(users.get(token)).okOr({ kind: "bad-token" });
}

async function fetchPlan(user: string): Promise<Result<string, Failure>> {
  const subscription = subscriptions.get(user);
  if (!subscription) return Err({ kind: "no-subscription" });
  return subscription.active ? Ok(subscription.plan) : Err({ kind: "expired", plan: subscription.plan });
}

// A new kind of Failure is a compile error here until it has a destination.
function destination(failure: Failure): string {
  switch (failure.kind) {
    case "bad-token":
      return "/login";
    case "no-subscription":
      return "/pricing";
    case "expired":
      return `/renew?plan=${failure.plan}`;
  }
}

async function handle(token: string): Promise<string> {
  const page = await Result.gen(async function* () {
    const user = yield* validateToken(token);
    const plan = yield* await fetchPlan(user);
    return Ok(`Welcome, ${user} (${plan})`);
  });
  return page.match({ ok: (body) => `200 ${body}`, err: (failure) => `302 ${destination(failure)}` });
}

for (const token of ["token-ada", "token-bo", "token-cy", "forged"]) console.log(await handle(token));
