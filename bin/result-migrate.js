#!/usr/bin/env node
import module from "node:module";

// From Node 22 on, this saves compiling the TypeScript compiler at each start.
module.enableCompileCache?.();

const { main } = await import("../dist/cli/main.js");
process.exitCode = await main(process.argv.slice(2));
