export interface Explanation {
  /** Completes "kept because ...". */
  readonly why: string;
  /** What the user can do about it. */
  readonly advice: string;
}

/** Every reason for keeping a site, the most fundamental first. Reports and docs draw on this table. */
export const REASONS = {
  constructor: {
    why: "a constructor cannot return a Result",
    advice: "Move the check into a static factory method.",
  },
  "strict-null-checks-off": {
    why: "strictNullChecks is off, so types do not say where null may appear",
    advice: "Turn on strictNullChecks and run again.",
  },
} as const satisfies Record<string, Explanation>;

export type Reason = keyof typeof REASONS;
