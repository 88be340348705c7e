#!/usr/bin/env node
import { start } from "../dist/cli/start-up.js";

await start(process.argv.slice(2));
