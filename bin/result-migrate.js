#!/usr/bin/env node
import { speedUpCompiler } from "../dist/cli/start-up.js";

speedUpCompiler();

const { main } = await import("../dist/command/main.js");
process.exitCode = await main(process.argv.slice(2));
