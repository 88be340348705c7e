/**
 * Rewrites an optional chain that starts at an Option and is only tested.
 *
 * ```ts before
 * if (findUser(1)?.isAdmin) console.log("welcome");
 * ```
 * ```ts after
 * if (findUser(1).mapOr(false, (user) => user.isAdmin)) console.log("welcome");
 * ```
 */
import { ts } from "../../../compiler/index.js";
import {
  absentLiteral,
  hasOwn,
  isAssignment,
  isBinary,
  isNegation,
  isPrimitiveLiteral,
  withParentheses,
} from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import { isCondition } from "../../proofs/absence.js";
import { isPlainConstant, readsValueProperty } from "../common/variables.js";
import type { Job } from "../job.js";
import { chainFrom, mappingOf } from "./chains.js";
import { optionText, type Use } from "./use.js";

const { AmpersandAmpersandToken, BarBarToken, EqualsEqualsEqualsToken, ExclamationEqualsEqualsToken } = ts.SyntaxKind;

/** A test of an optional chain, such as `!user?.isAdmin`, and its outcome when the chain short-circuits. */
interface ChainTest {
  readonly node: ts.Expression;
  readonly holdsForNone: boolean;
}

/** `if (user?.isAdmin)` becomes `if (user.isSome() && user.value.isAdmin)`, which narrows as the chain did. */
export function testedChainUse(job: Job, value: ts.Expression): Use | undefined {
  const chain = ts.isIdentifier(value) ? chainFrom(job, value) : undefined;
  const test = chain && testAround(chain.whole);
  if (!chain || !test || readsValueProperty(value)) return undefined;
  // A part that is hoisted into a temporary would read `user.value` before the `isSome()` test.
  if (hasOwn(test.node, (part) => part !== test.node && job.hoisting.has(part, "temporary"))) return undefined;
  const { composer } = job.writer;
  const { link } = chain;
  return () => {
    composer.splice(link, link.getStart(), link.name.getStart(), () => `${composer.text(value)}.value.`);
    composer.replace(test.node, LAYER.option, (text) => {
      const name = composer.text(value);
      const guarded = test.holdsForNone ? `${name}.isNone() || ${text()}` : `${name}.isSome() && ${text()}`;
      return needsParentheses(test) ? `(${guarded})` : guarded;
    });
  };
}

/** `if (find(id)?.isAdmin)` becomes `if (find(id).mapOr(false, (user) => user.isAdmin))`. */
export function testedCallUse(job: Job, value: ts.Expression): Use | undefined {
  const isPlainCall = ts.isCallExpression(value) && !job.file.failures.has(value);
  const chain = isPlainCall ? chainFrom(job, value) : undefined;
  if (!chain || chain.whole.getText().includes("\n") || !isOnlyTested(job, chain.whole)) return undefined;
  return () => {
    const mapped = mappingOf(job, chain, "mapOr");
    job.writer.composer.replace(chain.whole, LAYER.source, (text) => optionText(job, value) + mapped(text()));
  };
}

/** Whether the value is only tested for truth, so that `false` can replace undefined. */
function isOnlyTested({ context: { catalog } }: Job, value: ts.Expression): boolean {
  const { parent } = value;
  if (!isPlainConstant(parent)) return isCondition(value);
  return catalog.usesOf(parent).every(isCondition);
}

function testAround(chain: ts.Expression): ChainTest | undefined {
  const operand = withParentheses(chain);
  const { parent } = operand;
  if (isNegation(parent)) return { node: parent, holdsForNone: true };
  if (isCondition(chain)) return { node: chain, holdsForNone: false };
  if (!isBinary(parent, EqualsEqualsEqualsToken, ExclamationEqualsEqualsToken) || parent.left !== operand)
    return undefined;
  const isWithValue = isPrimitiveLiteral(parent.right) && !absentLiteral(parent.right);
  return isWithValue ? { node: parent, holdsForNone: isBinary(parent, ExclamationEqualsEqualsToken) } : undefined;
}

function needsParentheses({ node: { parent }, holdsForNone }: ChainTest): boolean {
  if (isBinary(parent, holdsForNone ? BarBarToken : AmpersandAmpersandToken)) return false;
  if (ts.isBinaryExpression(parent)) return !isAssignment(parent);
  const isList = ts.isArrayLiteralExpression(parent) || ts.isCallOrNewExpression(parent);
  const isEnclosing = ts.isParenthesizedExpression(parent) || ts.isJsxExpression(parent) || ts.isArrowFunction(parent);
  return ts.isExpression(parent) && !isList && !isEnclosing && !ts.isConditionalExpression(parent);
}
