export type Env = Record<string, string | undefined>;

export interface Config {
  host: string;
  port: number;
  labels: unknown;
}

export class MissingKey extends Error {
  constructor(readonly key: string) {
    super(`${key} is not set`);
  }
}

function requireKey(env: Env, key: string): string {
  const setting = env[key]?.trim();
  if (!setting) throw new MissingKey(key);
  return setting;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text)) throw new RangeError(`bad port: ${text}`);
  return Number(text);
}

function parseLabels(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return {};
  }
}

export function loadConfig(env: Env): Config {
  const host = requireKey(env, "HOST");
  const port = parsePort(env.PORT ?? "80");
  return { host, port, labels: parseLabels(env.LABELS ?? "{}") };
}
