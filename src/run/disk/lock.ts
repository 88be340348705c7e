import { randomInt, randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../shared/user-error.js";
import { errorCode, errorMessage, isSystemError } from "../errors.js";
import { listSlots } from "./slots.js";
import { createStore, removeStoreIfEmpty, storedNames, type Store } from "./store.js";

const ATTEMPTS = 4;
const LOCK_NAME = /^lock-(?<pid>\d+)-(?<time>\d+)-\w+@(?<host>.*)$/;
const HOST = os.hostname().replace(/[^\w.-]/g, "_");

/**
 * Runs `work` while no other run may write to the project. Each contender puts down a file of its own and then looks
 * for others, so a dead run's lock can be cleared without the race that taking over one shared file would have.
 */
export async function withLock<T>(store: Store, work: (ownLock: string) => T | Promise<T>): Promise<T> {
  const name = `lock-${process.pid}-${Date.now()}-${randomUUID().slice(0, 8)}@${HOST}`;
  try {
    await acquire(store, name);
    return await work(name);
  } finally {
    release(store, name);
  }
}

/** Stops a command from reading files that are only partly migrated, by a live run or by a dead one. */
export function refuseIfUnsettled(store: Store, ownLock?: string): void {
  if (!listSlots(store).some(({ isPending }) => isPending)) return;
  refuseIfLocked(store, ownLock);
  throw new UserError(
    "An earlier run was interrupted while writing, so some files may be migrated and others not.\n" +
      `Run \`result-migrate undo\` in ${store.root} to restore them, then try again.`,
  );
}

function refuseIfLocked(store: Store, own?: string): void {
  const other = storedNames(store).find((name) => name !== own && LOCK_NAME.test(name) && isLive(name));
  if (other === undefined) return;
  throw new UserError(
    `Another run of result-migrate (process ${LOCK_NAME.exec(other)?.groups?.pid}) is working on this project.\n` +
      `Wait for it to finish. If it is gone, delete ${path.join(store.folder, other)}`,
  );
}

async function acquire(store: Store, name: string): Promise<void> {
  const file = path.join(store.folder, name);
  for (let attempt = 1; ; attempt++) {
    try {
      createStore(store);
      fs.writeFileSync(file, "");
      refuseIfLocked(store, name);
      const stale = storedNames(store).filter((other) => LOCK_NAME.test(other) && !isLive(other));
      for (const other of stale) fs.rmSync(path.join(store.folder, other), { force: true });
      return;
    } catch (error) {
      if (attempt === ATTEMPTS) {
        if (!isSystemError(error)) throw error;
        throw new UserError(`Could not lock the project: ${errorMessage(error)}\nNothing was changed.`);
      }
      if (fs.existsSync(file)) fs.rmSync(file);
    }
    // Two runs that start together both step back; a random pause lets one of them through.
    await sleep(randomInt(10, 80));
  }
}

function release(store: Store, name: string): void {
  try {
    fs.rmSync(path.join(store.folder, name), { force: true });
    removeStoreIfEmpty(store);
  } catch (error) {
    // What is left behind goes stale with this process, and must not hide the outcome of the work.
    if (!isSystemError(error)) throw error;
  }
}

function isLive(name: string): boolean {
  const { pid, time, host } = LOCK_NAME.exec(name)?.groups ?? {};
  // There is no asking after a process on another machine.
  if (host !== HOST) return true;
  // In a container, every run may be given the same process id.
  if (Number(pid) === process.pid) return Number(time) >= Date.now() - process.uptime() * 1000;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
