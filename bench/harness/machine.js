import { createRequire } from "node:module";
import os from "node:os";

/** What a reader needs to know to compare these figures with their own. */
export function describeMachine() {
  const processor = os.cpus()[0]?.model.trim() ?? "unknown processor";
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GiB`;
  const typescript = createRequire(import.meta.url)("typescript/package.json").version;
  return (
    `${processor}, ${os.availableParallelism()} logical cores, ${memory}; ${os.type()} ${os.arch()}; ` +
    `Node ${process.versions.node} with its default heap; TypeScript ${typescript}`
  );
}
