// Ends the process with status 99 if it has loaded the CommonJS package that the setting names.
import { createRequire } from "node:module";
import path from "node:path";

const { cache } = createRequire(import.meta.url);
const folder = path.join("node_modules", process.env.PRELOAD_SETTING, path.sep);

process.on("exit", () => {
  if (Object.keys(cache).some((file) => file.includes(folder))) process.exitCode = 99;
});
