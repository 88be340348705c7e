import { branchesOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { isConstant, isMethodCall, isPrimitiveLiteral, withParentheses } from "../../../compiler/nodes.js";
import { partsOf } from "../../catalog/types.js";
import { destinationOf, nounOf, subjectOf } from "../../emit/names.js";
import type { Lines } from "../../emit/statements.js";
import { joined } from "../../emit/words.js";
import { printType } from "../../flow/printing.js";
import type { Conditional } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";
import { parameterOf } from "./value-names.js";

/** Candidate names for the variable that the paths of a conditional assign to, the best first. */
export function conditionalNames(job: Job, conditional: Conditional): (string | undefined)[] {
  const { node } = conditional;
  const first = conditional.kind === "shortCircuit" || conditional.kind === "assignment" ? conditional.node.left : node;
  const own = ts.isPropertyAccessExpression(first) ? subjectOf(first) : nounOf(first);
  const isLookup = isMethodCall(first) || ts.isElementAccessExpression(first);
  const names = [destinationOf(node), own, parameterOf(job, node), nounOf(node)].filter((name) => name !== undefined);
  const [best = isLookup ? undefined : subjectOf(first)] = names;
  return [
    ...names.filter((name) => name !== "value"),
    best && ts.isIdentifier(first) ? joined("actual", best) : undefined,
    best && joined("chosen", best),
    "chosen",
  ];
}

/**
 * Writes `let name: T` for the conditional's value. With `start`, the variable is initialised, and `T` covers that
 * value too.
 */
export function declarationOf(
  job: Job,
  conditional: Conditional,
  name: string,
  start?: { text: string; type: ts.Type },
): Lines {
  const { catalog } = job.context;
  const { statements, style } = job.writer;
  const { node } = conditional;
  const checker = catalog.checker(node);
  const type = storedType(job, node);
  if (start && checker.isTypeAssignableTo(type, start.type)) return [statements.line(`let ${name} = ${start.text}`)];

  const types = start && !checker.isTypeAssignableTo(start.type, type) ? [start.type, type] : [type];
  if (conditional.kind === "label") types.push(checker.getUndefinedType());
  const texts = types.map((one) => printType(catalog, one, node, style.quote));
  // If the optional chain ends in a converted call that is awaited, the variable holds a promise of a Result, so its
  // old type is wrong.
  const isChainChanged = conditional.kind === "chain" && job.file.calls.has(withParentheses(node).parent);
  const isStale = isChainChanged || job.optionChoices.get(node);
  const needsParentheses = (text: string): boolean => types.length > 1 && text.includes("=>");
  const isPrintable = texts.every((text) => text !== undefined && !text.includes("{}") && !needsParentheses(text));
  if (isStale || !isPrintable)
    return [`let ${name}`, ...(start ? [`${name} = ${start.text}`] : [])].map((line) => statements.line(line));
  const members = texts.some((text) => /[<({[]/.test(text ?? "")) ? texts : texts.flatMap((text) => text?.split(" | "));
  return [statements.line(`let ${name}: ${[...new Set(members)].join(" | ")}${start ? ` = ${start.text}` : ""}`)];
}

/**
 * The type to annotate. For `small ? 5 : 12` it is `number`, since an annotated `5 | 12` would not widen as the
 * literals did.
 */
function storedType({ context: { catalog } }: Job, node: ts.Expression): ts.Type {
  const checker = catalog.checker(node);
  const type = catalog.typeOf(node);
  const widened = checker.getBaseTypeOfLiteralType(type);
  const isFresh = (branch: ts.Expression): boolean =>
    isPrimitiveLiteral(branch) || !partsOf(catalog.typeOf(branch)).some((part) => part.isLiteral());
  const expected = checker.getContextualType(withParentheses(node));
  const staysNarrow = expected
    ? !checker.isTypeAssignableTo(widened, expected)
    : isConstant(withParentheses(node).parent) && partsOf(type).some((part) => part.isStringLiteral());
  return !staysNarrow && branchesOf(node).every(isFresh) ? widened : type;
}
