import type { ts } from "../../compiler/index.js";
import type { Refusal } from "../../model/reasons.js";
import type { SignatureGroup } from "../callers/signature-groups.js";

type Refusals<Key> = Pick<ReadonlyMap<Key, Refusal>, "get">;

/** What is safe to convert but does not pay or was not asked for, with the reason. */
export interface Declined {
  /** The reasons for throws, bridges and `try` statements. */
  readonly nodes: Refusals<ts.Node>;
  readonly results: Refusals<SignatureGroup>;
  readonly options: Refusals<SignatureGroup>;
}
