// A look at the bare text that spares most commits the compiler. A wrong yes costs only time, so doubt means yes.

const COMMENT_LINE = /^\s*(\/\/|(\/\*|\*(\s|\/|$))(?!.*\*\/\s*\S))/;
const KEYWORD = /(?<!\.)\b(throw|catch)\b/;
const NULLISH = /\b(null|undefined|void 0)\b|\breturn\s*(;|}|$)/m;
const CONTROL_KEYWORD = /\b(if|for|while|switch|await|constructor)\s*$/;
/** `function`, or a name whose parameters start on a later line. */
const HEAD_GOES_ON = /([=<]\s*|\bfunction\b[^(]*)$/;
const COMMENT_OR_TYPE_NAME = /^(\/|=>\s*[\w.]+\s*[<;|\n])/;
const NEVER_NULLISH =
  /^(Promise<)?(string|number|boolean|bigint|symbol|void|never|this|[\w.]+\[\]|(Array|Map|Set|Record)<[^|]*>|\w+ is \w+)>?$/;

/** Whether any of these lines may hold a `throw`, a `catch` or the head of a function with a nullable return. */
export function mayHoldSite(text: string, lines: ReadonlySet<number>): boolean {
  let start = 0;
  return text.split("\n").some((line, index) => {
    const offset = start;
    start += line.length + 1;
    if (!lines.has(index + 1) || COMMENT_LINE.test(line)) return false;
    if (KEYWORD.test(line) || HEAD_GOES_ON.test(line)) return true;
    if (/[\w$]\s*=>/.test(line) && NULLISH.test(text.slice(offset))) return true;
    return [...line.matchAll(/\(/g)].some(
      ({ index: column }) => !CONTROL_KEYWORD.test(line.slice(0, column)) && mayReturnNullish(text, offset + column),
    );
  });
}

/** Reads what follows the parentheses that open at `open`, as if they were a function's. */
function mayReturnNullish(text: string, open: number): boolean {
  const close = closingParenthesis(text, open);
  if (close === undefined) return true;
  const rest = text.slice(close + 1).trimStart();
  if (rest.startsWith(":")) {
    const annotation = /^:(.*?)(\{|=>|;)/s.exec(rest)?.[1] ?? "";
    return !NEVER_NULLISH.test(annotation.trim());
  }
  return COMMENT_OR_TYPE_NAME.test(rest) || (/^(\{|=>)/.test(rest) && NULLISH.test(rest));
}

function closingParenthesis(text: string, open: number): number | undefined {
  const token = /"(?:\\.|[^"\n])*"|'(?:\\.|[^'\n])*'|`[^`]*`|\/\/.*|\/\*[^]*?\*\/|\\.|[()]/g;
  token.lastIndex = open;
  let depth = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0] === "(") depth++;
    else if (match[0] === ")" && --depth === 0) return match.index;
  }
  return undefined;
}
