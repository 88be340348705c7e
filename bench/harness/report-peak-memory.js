// Preloaded into a measured process, since Node cannot ask how much memory a child used.
import fs from "node:fs";

process.on("exit", () => fs.writeFileSync(process.env.BENCH_PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS)));
