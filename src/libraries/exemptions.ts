export type Linter = "eslint" | "oxlint" | "oxlint-no-blanket" | "biome" | "deno";

const WHY = "vendored code";

/**
 * The rules that `eslint-disable` cannot silence, as they object to that comment or to the line above it. ESLint
 * reports those of them that the project lacks, which the comment does silence, and so it never counts as unused.
 */
const BEYOND_DISABLING = [
  ...["@eslint-community/eslint-comments", "eslint-comments"].flatMap((plugin) =>
    ["disable-enable-pair", "no-restricted-disable", "no-unlimited-disable", "no-use"].map(
      (rule) => `${plugin}/${rule}`,
    ),
  ),
  ...["unicorn/no-abusive-eslint-disable", "unicorn/filename-case", "header/header", "notice/notice"],
  ...["capitalized-comments", "multiline-comment-style", "@stylistic/multiline-comment-style"],
  ...["linebreak-style", "@stylistic/linebreak-style", "lines-around-comment", "@stylistic/lines-around-comment"],
];

/** The comments that exempt the vendored module from these linters, whatever their rules. */
export function exemptionsFrom(linters: readonly Linter[]): string {
  const has = (linter: Linter): boolean => linters.includes(linter);
  const rulesOff = BEYOND_DISABLING.map((rule) => `"${rule}": 0`).join(",\n   ");
  const lines = [
    has("deno") && "// deno-lint-ignore-file",
    has("oxlint-no-blanket") && `/* oxlint-disable unicorn/no-abusive-eslint-disable -- ${WHY} */`,
    has("eslint") &&
      `/* eslint-disable -- ${WHY} */\n/* eslint\n   ${rulesOff}\n   -- these would object to the comments above */`,
    // It obeys ESLint's comment too, and would find a second one unused.
    has("oxlint") && !has("eslint") && `/* oxlint-disable -- ${WHY} */`,
    has("biome") && `// biome-ignore-all lint: ${WHY}\n// biome-ignore-all assist: ${WHY}`,
  ];
  return lines.flatMap((line) => (line ? `${line}\n` : [])).join("");
}
