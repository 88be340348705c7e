export type Tidy = (text: string) => Promise<string>;

/** One of the project's formatters, set up for one file. */
export interface Formatter {
  readonly name: string;
  /** The file that speaks for it in a notice. */
  readonly config: string;
  /** What it can do to the file, the most thorough first. Empty if it leaves the file alone. */
  tidiers(notify: (message: string) => void): Promise<readonly Tidy[]>;
}

/** The config's meaning depends on something that only running code would tell. */
export class UnreadableConfig extends Error {}
