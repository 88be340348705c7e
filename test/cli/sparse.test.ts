import { expect, test } from "vitest";
import { cli, git, PORT, read, repositoryWith, SAMPLE, write } from "./support.js";

function sparse(outside: string): string {
  const root = repositoryWith({
    ...SAMPLE,
    [outside]: 'import { parsePort } from "../src/port.js";\nparsePort("");\n',
  });
  git(root, "sparse-checkout", "set", "src");
  return root;
}

test("code outside a sparse checkout stops a run, and the hook says that it did not check", () => {
  const root = sparse("admin/wipe.ts");
  expect(cli(root, "src")).toMatchObject({ status: 2, stderr: expect.stringMatching(/admin\/wipe\.ts.*sparse/) });
  expect(read(root, "src/port.ts")).toBe(PORT);
  write(root, { "src/other.ts": PORT });
  git(root, "add", "src");
  expect(cli(root, "--check", "--staged")).toMatchObject({ status: 0, stdout: expect.stringContaining("not checked") });
});

test("other files outside it do not", () => {
  expect(cli(sparse("notes/wipe.txt"), "src").status).toBe(0);
});
