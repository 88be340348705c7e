import fs from "node:fs";
import path from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { refuseIfUnsettled } from "../../src/run/disk/lock.js";
import { createStore, findStore } from "../../src/run/disk/store.js";
import { undoLast, writeAll, type Write } from "../../src/run/disk/transaction.js";
import { UserError } from "../../src/shared/user-error.js";
import { folderWith, read, snapshot, write } from "./support.js";

const LEGACY_BYTES = Buffer.from("// caf\xe9\r\n\0", "latin1");
const SPACE_TAKERS = ["mkdirSync", "writeFileSync", "fsyncSync", "renameSync"] as const;

function project() {
  const root = folderWith({ "package.json": {}, "a.ts": "old a", "src/b.ts": LEGACY_BYTES });
  const store = findStore(root);
  createStore(store);
  const writes: Write[] = [
    { path: path.join(root, "lib/deep/result.ts"), before: null, after: Buffer.from("core") },
    { path: path.join(root, "a.ts"), before: Buffer.from("old a"), after: Buffer.from("new a") },
    { path: path.join(root, "src/b.ts"), before: LEGACY_BYTES, after: Buffer.from("new b") },
  ];
  const undo = (force = false) => undoLast(store, { force });
  return { root, store, writes, undo, original: snapshot(root) };
}

/** Runs `work` with the disk full for the operations that `isFull` picks by number. Returns what it threw. */
function withFullDisk(isFull: (operation: number) => boolean, work: () => void): unknown {
  let operations = 0;
  for (const name of SPACE_TAKERS) {
    const real = fs[name] as (...args: unknown[]) => undefined;
    vi.spyOn(fs, name).mockImplementation((...args: unknown[]) => {
      if (!isFull(++operations)) return real(...args);
      throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC", syscall: name });
    });
  }
  try {
    return work();
  } catch (error) {
    return error;
  } finally {
    vi.restoreAllMocks();
  }
}

function afterRenameOf(file: string, action: () => void): void {
  const { renameSync } = fs;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    renameSync(from, to);
    if (to !== file) return;
    vi.restoreAllMocks();
    action();
  });
}

afterEach(() => void vi.restoreAllMocks());

describe("writing", () => {
  test("changes every file and leaves nothing else behind", () => {
    const { root, store, writes, original } = project();
    writeAll(store, writes);
    const created = { "lib/": "", "lib/deep/": "", "lib/deep/result.ts": "core" };
    expect(snapshot(root)).toEqual({ ...original, ...created, "a.ts": "new a", "src/b.ts": "new b" });
  });

  test.skipIf(process.platform === "win32")("keeps permissions, through an undo too", () => {
    const { root, store, writes, undo } = project();
    const mode = () => fs.statSync(path.join(root, "a.ts")).mode & 0o777;
    fs.chmodSync(path.join(root, "a.ts"), 0o773);
    writeAll(store, writes);
    expect(mode()).toBe(0o773);
    undo();
    expect(mode()).toBe(0o773);
  });

  test.skipIf(process.platform === "win32")("never replaces a link", () => {
    const { root, store } = project();
    const link = path.join(root, "result.ts");
    fs.symlinkSync("gone.ts", link);
    expect(() => writeAll(store, [{ path: link, before: null, after: Buffer.from("") }])).toThrow(/not a regular file/);
    expect(fs.readlinkSync(link)).toBe("gone.ts");
  });
});

describe("a full disk", () => {
  test("at any one step of writing changes nothing", () => {
    let step = 1;
    for (; ; step++) {
      const { root, store, writes, undo, original } = project();
      const error = withFullDisk(
        (operation) => operation === step,
        () => writeAll(store, writes),
      );
      if (!error) break;
      expect(error).toBeInstanceOf(UserError);
      expect(String(error)).toMatch(/no space left.*\nNothing was changed/);
      expect(snapshot(root)).toEqual(original);
      expect(undo).toThrow(/no run to undo/);
    }
    expect(step).toBeGreaterThan(10);
  });

  test("that stays full either changes nothing or leaves undo a way back", () => {
    let recoveries = 0;
    for (let step = 1; ; step++) {
      const { root, store, writes, undo, original } = project();
      const error = withFullDisk(
        (operation) => operation >= step,
        () => writeAll(store, writes),
      );
      if (!error) break;
      if (!String(error).includes("Nothing was changed")) {
        expect(String(error)).toContain("result-migrate undo");
        expect(() => refuseIfUnsettled(store)).toThrow(/interrupted/);
        undo();
        recoveries++;
      }
      expect(snapshot(root)).toEqual(original);
      refuseIfUnsettled(store);
    }
    expect(recoveries).toBeGreaterThan(0);
  });

  test("at any one step of an undo leaves the migration whole, and still to be undone", () => {
    let step = 1;
    for (; ; step++) {
      const { root, store, writes, undo, original } = project();
      writeAll(store, writes);
      const migrated = snapshot(root);
      if (
        !withFullDisk(
          (operation) => operation === step,
          () => void undo(),
        )
      )
        break;
      expect(snapshot(root)).toEqual(migrated);
      refuseIfUnsettled(store);
      undo();
      expect(snapshot(root)).toEqual(original);
    }
    expect(step).toBeGreaterThan(5);
  });
});

describe("a file edited between reading and writing", () => {
  test.each([
    ["one to be changed", "src/b.ts"],
    ["one to be created", "lib/deep/result.ts"],
  ])("stops the run: %s", (_case, name) => {
    const { root, store, writes } = project();
    write(root, { [name]: "mine" });
    const edited = snapshot(root);
    expect(() => writeAll(store, writes)).toThrow(`${name} was edited`);
    expect(snapshot(root)).toEqual(edited);
  });

  test("even after other files were replaced, which are put back", () => {
    const { root, store, writes, original } = project();
    afterRenameOf(path.join(root, "a.ts"), () => write(root, { "src/b.ts": "mine" }));
    expect(() => writeAll(store, writes)).toThrow("src/b.ts was edited");
    expect(snapshot(root)).toEqual({ ...original, "src/b.ts": "mine" });
  });

  test("is not overwritten by the putting back either", () => {
    const { root, store, writes, original } = project();
    afterRenameOf(path.join(root, "a.ts"), () => write(root, { "a.ts": "mine", "src/b.ts": "mine" }));
    expect(() => writeAll(store, writes)).toThrow("result-migrate undo");
    expect(snapshot(root)).toMatchObject({ ...original, "a.ts": "mine", "src/b.ts": "mine" });
  });
});

describe("undo", () => {
  test("restores every byte, and removes the files and folders that the run made", () => {
    const { root, store, writes, undo, original } = project();
    writeAll(store, writes);
    expect(undo().restored).toHaveLength(3);
    expect(snapshot(root)).toEqual(original);
    expect(undo).toThrow(/no run to undo/);
  });

  test("spares a new folder that has gained a file", () => {
    const { root, store, writes, undo, original } = project();
    writeAll(store, writes);
    write(root, { "lib/mine.ts": "mine" });
    undo();
    expect(snapshot(root)).toEqual({ ...original, "lib/": "", "lib/mine.ts": "mine" });
  });

  test("names each file edited or deleted since, and changes nothing", () => {
    const { root, store, writes, undo } = project();
    writeAll(store, writes);
    write(root, { "a.ts": "later work" });
    fs.rmSync(path.join(root, "src/b.ts"));
    const edited = snapshot(root);
    expect(undo).toThrow(/\n {2}a\.ts\n {2}src\/b\.ts\n/);
    expect(snapshot(root)).toEqual(edited);
  });

  test("accepts a file that was already put back", () => {
    const { root, store, writes, undo, original } = project();
    writeAll(store, writes);
    write(root, { "a.ts": "old a" });
    undo();
    expect(snapshot(root)).toEqual(original);
  });

  test("by force saves the edits first", () => {
    const { root, store, writes, undo, original } = project();
    writeAll(store, writes);
    write(root, { "src/b.ts": "later work" });
    expect(read(undo(true).editsSavedIn ?? "", "src/b.ts")).toBe("later work");
    expect(snapshot(root)).toEqual(original);
  });

  test("goes back one run at a time, as far as ten", () => {
    const { root, store, undo } = project();
    const file = path.join(root, "a.ts");
    for (let run = 1; run <= 12; run++) {
      writeAll(store, [{ path: file, before: fs.readFileSync(file), after: Buffer.from(`run ${run}`) }]);
    }
    for (let run = 11; run >= 2; run--) {
      undo();
      expect(read(root, "a.ts")).toBe(`run ${run}`);
    }
    expect(undo).toThrow(/no run to undo/);
  });
});
