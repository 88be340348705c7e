// Sends this process a signal just before its nth rename. The setting reads "SIGKILL 3".
import fs from "node:fs";

const [signal, nth] = process.env.PRELOAD_SETTING.split(" ");
const { renameSync } = fs;
let renames = 0;

fs.renameSync = (from, to) => {
  if (++renames === Number(nth)) process.kill(process.pid, signal);
  renameSync(from, to);
};
