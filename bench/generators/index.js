// Generated projects. Each generator returns `{ [relative path]: text }`, the same for the same size.
import { commit, emptyFolder, writeFiles } from "../harness/project.js";

export { application, filesToCheck } from "./application.js";
export { callChain, manyCallers } from "./call-graphs.js";
export { oneFile } from "./one-file.js";
export { longSum, manyStatements } from "./one-function.js";
export { subclassChain } from "./subclasses.js";

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2022",
  lib: ["es2022"],
  module: "nodenext",
  types: [],
};

/** Replaces `root` with a committed project of these files, which needs nothing installed. */
export function writeProject(root, files) {
  emptyFolder(root);
  writeFiles(root, {
    "package.json": { name: "generated", private: true, type: "module" },
    "tsconfig.json": { compilerOptions, include: ["src"] },
    ...files,
  });
  commit(root);
}
