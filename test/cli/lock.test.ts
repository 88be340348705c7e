import fs from "node:fs";
import os from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { withLock } from "../../src/run/disk/lock.js";
import { findStore } from "../../src/run/disk/store.js";
import { cli, folderWith, run, SAMPLE, snapshot, write } from "./support.js";

const newStore = () => findStore(folderWith(SAMPLE));

test.each([["src"], ["undo"], ["init"]])("`%s` is turned away while another process holds the lock", async (arg) => {
  const store = newStore();
  const before = snapshot(store.root);
  const { status, stderr } = await withLock(store, () => cli(store.root, arg));
  expect(status).toBe(2);
  expect(stderr).toContain(`Another run of result-migrate (process ${process.pid})`);
  expect(snapshot(store.root)).toEqual(before);
});

test("runs that start together never overlap", async () => {
  const store = newStore();
  const events: string[] = [];
  const work = async () => {
    events.push("in");
    await nextTurn();
    events.push("out");
  };
  await Promise.allSettled([1, 2, 3].map(() => withLock(store, work)));
  expect(events.join(" ")).toMatch(/^(in out ?)+$/);
});

test("a failed run lets go, and leaves no trace", async () => {
  const store = newStore();
  await expect(withLock(store, () => Promise.reject(new Error("failed")))).rejects.toThrow("failed");
  expect(fs.existsSync(store.folder)).toBe(false);
});

test.each([
  ["a process that has ended", () => run(process.execPath, ["--version"], ".").pid],
  ["an earlier process with this one's id", () => process.pid],
])("the lock of %s is cleared", async (_case, pid) => {
  const store = newStore();
  write(store.folder, { [`lock-${pid()}-1-a@${os.hostname()}`]: "" });
  expect(await withLock(store, () => "ran")).toBe("ran");
  expect(fs.existsSync(store.folder)).toBe(false);
});

test("another machine's lock is respected, and named so that it can be deleted", async () => {
  const store = newStore();
  write(store.folder, { "lock-1-1-a@another-machine": "" });
  await expect(withLock(store, () => "ran")).rejects.toThrow(/delete .*lock-1-1-a@another-machine/);
});
