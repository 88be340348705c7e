import { setImmediate as nextTurn } from "node:timers/promises";
import { UserError } from "../../shared/user-error.js";
import type { Store } from "../disk/store.js";
import { STOP_SIGNALS, undoLast, type Write, writeAll } from "../disk/transaction.js";
import type { Settings, Verification } from "../options.js";
import { runCommands, type Verdict } from "./run-command.js";

export const NOTHING_CHANGED = "Nothing was changed.";

/** Runs the user's command on versions of the project. Between two runs, the files are as they were at the start. */
export class Trials {
  runs = 0;
  private readonly interruption = new AbortController();

  constructor(
    private readonly settings: Settings,
    private readonly verification: Verification,
    private readonly store: Store,
  ) {}

  /**
   * Ctrl-C ends the command and lets the files be put back. Between two runs there is nothing to put back, so the
   * signal is not caught there: a handler would have to wait until the analysis is over.
   */
  async run(writes: readonly Write[], subject: string): Promise<Verdict> {
    const interrupt = (): void => this.interruption.abort();
    for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
    try {
      return await this.runOn(writes, subject);
    } finally {
      for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
    }
  }

  private async runOn(writes: readonly Write[], subject: string): Promise<Verdict> {
    const { commands, seconds } = this.verification;
    this.runs++;
    this.settings.onTrial?.({ run: this.runs, subject });
    if (writes.length > 0) writeAll(this.store, writes, { isTrial: true });
    const timeout = AbortSignal.timeout(Math.ceil(seconds * 1000));
    let verdict: Verdict;
    try {
      verdict = await runCommands(commands, this.settings.cwd, AbortSignal.any([timeout, this.interruption.signal]));
    } finally {
      if (writes.length > 0) this.restore();
    }
    await this.refuseIfInterrupted();
    if (timeout.aborted && !verdict.hasPassed) {
      const advice = "Allow it more with --verify-timeout, and see that it does not watch for changes.";
      throw this.failure(`did not finish within its time limit of ${seconds} s, ${subject}. ${advice}`, verdict);
    }
    return verdict;
  }

  failure(what: string, verdict?: Verdict): UserError {
    const output = verdict?.output ? `\n${verdict.output.replace(/^/gm, "  | ")}` : "";
    return new UserError(`--verify: \`${this.verification.text}\` ${what}${output}\n${NOTHING_CHANGED}`);
  }

  private restore(): void {
    const { editsSavedIn } = undoLast(this.store, { force: true });
    if (editsSavedIn === undefined) return;
    throw this.failure(
      `ran while migrated files were edited, by it or by someone else. The edited versions are saved in ${editsSavedIn}`,
    );
  }

  private async refuseIfInterrupted(): Promise<void> {
    // A signal that came while the files were put back is delivered only once the event loop has polled.
    await nextTurn();
    await nextTurn();
    if (this.interruption.signal.aborted) throw this.failure("was interrupted.");
  }
}
