import { ts } from "../../../compiler/index.js";
import { withParentheses } from "../../../compiler/nodes.js";
import { receiver } from "../../emit/writer.js";
import type { Job } from "../job.js";

/**
 * A rewrite of one use of an Option, which is registered by calling it. The delay lets a variable check that all its
 * uses can be rewritten before it changes any.
 */
export type Use = () => void;

/** The Option's new text, in parentheses if it needs them before a dot. */
export function optionText({ writer: { composer } }: Job, value: ts.Expression): string {
  return receiver(composer.text(withParentheses(value)));
}
