export interface Search<Change> {
  /** Tries the migration without these changes. */
  readonly passesWithout: (heldBack: readonly Change[]) => Promise<boolean>;
  /** Called when two runs on the same files disagree. */
  readonly unsteady: () => Error;
}

/**
 * Finds the changes without which the check passes, given that it does so without all of them. Each change may depend
 * on earlier ones, so it is always a tail that is held back. The last try is of the answer, and has passed.
 */
export async function findCulprits<Change>(
  changes: readonly Change[],
  { passesWithout, unsteady }: Search<Change>,
): Promise<Change[]> {
  const culprits: Change[] = [];
  const passesUpTo = (count: number): Promise<boolean> => passesWithout([...culprits, ...changes.slice(count)]);
  const expect = async (count: number, isPass: boolean): Promise<void> => {
    if ((await passesUpTo(count)) !== isPass) throw unsteady();
  };

  for (let cleared = 0; !(await passesUpTo(changes.length));) {
    if (cleared === changes.length) throw unsteady();
    // Twice in a row, before a long search rests on it.
    if (culprits.length === 0) await expect(changes.length, false);
    let [good, bad] = [cleared, changes.length];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (await passesUpTo(middle)) good = middle;
      else bad = middle;
    }
    // Nothing has passed since the search began, so the command may have broken for good.
    if (good === cleared) await expect(good, true);
    // The suspect must fail once more after a pass, or its first failure may have been an outage that is now over.
    await expect(bad, false);
    culprits.push(...changes.slice(good, bad));
    cleared = bad;
  }
  return culprits;
}
