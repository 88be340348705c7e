import { ts } from "../../../compiler/index.js";
import { withParentheses } from "../../../compiler/nodes.js";
import { receiver } from "../../emit/writer.js";
import type { Job } from "../job.js";

/** Registers the rewrite of one use. Nothing is registered until every use of a variable is known to have one. */
export type Use = () => void;

/** The Option's own text, fit to stand before a dot. */
export function optionText({ writer: { composer } }: Job, value: ts.Expression): string {
  return receiver(composer.text(withParentheses(value)));
}
