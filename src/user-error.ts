/** A fault in the input or the environment: shown as a plain message, with exit status 2. */
export class UserError extends Error {
  override readonly name = "UserError";
}
