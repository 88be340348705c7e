import { Project } from "ts-morph";
import { expect, test } from "vitest";
import { migrate, migrateProject } from "../../src/index.js";
import { folderWith, PORT, SAMPLE, snapshot, write } from "./support.js";

const MAIN = 'import { parsePort } from "./port.js";\n\nexport const port = parsePort("80");\n';

function inMemory(files: Record<string, string>, compilerOptions = {}): Project {
  const project = new Project({ useInMemoryFileSystem: true, compilerOptions });
  for (const [path, text] of Object.entries(files)) project.createSourceFile(path, text);
  return project;
}
const textsOf = (project: Project) => project.getSourceFiles().map((file) => file.getFullText());

test("a Project in memory is migrated in place, compiles, stays unsaved, and has nothing left for a second run", async () => {
  const project = inMemory({ "/src/port.ts": PORT, "/src/main.ts": MAIN });
  const port = project.getSourceFileOrThrow("port.ts");
  const { changedFiles, modules } = await migrateProject(project);
  expect(changedFiles).toEqual(["src/main.ts", "src/port.ts", "src/result.ts"]);
  expect(modules).toMatchObject([{ file: "src/result.ts", change: "added" }]);
  expect(port.getFunctionOrThrow("parsePort").getReturnTypeNodeOrThrow().getText()).toBe("Result<number, RangeError>");
  expect(project.getPreEmitDiagnostics()).toEqual([]);
  expect(project.getFileSystem().globSync(["/**"])).toEqual([]);

  expect((await migrateProject(project)).changedFiles).toEqual([]);
  project.createSourceFile("/src/more.ts", PORT);
  expect((await migrateProject(project)).changedFiles).toEqual(["src/more.ts"]);
});

test("its compiler options, the other files of its file system and the options of the call count", async () => {
  const pick = 'export function pick(id: number): string | null {\n  return id > 0 ? "one" : null;\n}\n';
  const project = inMemory({ "/src/port.ts": PORT, "/src/pick.ts": pick, "/src/free.ts": PORT }, { strict: false });
  project.getFileSystem().writeFileSync("/src/App.vue", `<script>\n${MAIN}</script>`);
  const before = textsOf(project);
  const { sites } = await migrateProject(project, { dryRun: true });
  expect(sites.map(({ reason }) => reason)).toEqual([undefined, "strict-null-checks-off", "unanalysed-caller"]);
  expect((await migrateProject(project, { paths: ["src/port.ts:parsePort"] })).sites).toHaveLength(1);
  expect(textsOf(project)).toEqual(before);
});

test("a Project on disk gets what the command would write, also in a caller that it did not have", async () => {
  const files = { ...SAMPLE, "src/port.ts": `\ufeff// Ports.\r\n${PORT.replaceAll("\n", "\r\n")}` };
  const [root, expected] = [folderWith(files), folderWith(files)];
  const before = snapshot(root);
  const project = new Project({ tsConfigFilePath: `${root}/tsconfig.json`, skipAddingFilesFromTsConfig: true });
  project.addSourceFileAtPath(`${root}/src/port.ts`);
  expect(await migrateProject(project, { cwd: root })).toEqual(
    await migrate({ cwd: expected, paths: ["src/port.ts"] }),
  );
  expect(snapshot(root)).toEqual(before);
  project.saveSync();
  expect(snapshot(root)).toEqual(snapshot(expected));
});

test("a caller that ts-morph would save in another encoding stops the migration before any edit", async () => {
  const root = folderWith(SAMPLE);
  write(root, { "src/main.ts": Buffer.from(`// caf\xe9\n${MAIN}`, "latin1") });
  const project = new Project();
  project.addSourceFileAtPath(`${root}/src/port.ts`);
  await expect(migrateProject(project, { cwd: root })).rejects.toThrow(/src\/main\.ts.*UTF-8/);
  expect(textsOf(project)).toEqual([PORT]);
});
