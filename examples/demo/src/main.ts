import { loadConfig } from "./config.js";
import { greet } from "./users.js";

const config = loadConfig({ HOST: "localhost", PORT: "8080" });
console.log(`${greet(1)}, from ${config.host}:${config.port}`);
