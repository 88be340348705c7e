// Tests written for CommonJS swap the members of fs.promises, which a named ES import would not notice.
import fs from "node:fs";

const live = new Proxy(
  {},
  {
    get:
      (_, name) =>
      (...args) =>
        fs.promises[name](...args),
  },
);

export const { access, mkdir, readFile, readdir, rm, stat, unlink, writeFile } = live;
export default fs.promises;
