/** A fault in the input or the environment: shown as a plain message, with exit status 2. */
export class UserError extends Error {
  override readonly name = "UserError";
}

/** Some callers may be missing from the disk. A run stops for that, and the hook lets the commit through. */
export class SparseCheckoutError extends UserError {}
