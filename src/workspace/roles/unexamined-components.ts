import { unique } from "../../shared/collections.js";
import type { Repository } from "../layout/repository.js";
import { isComponent } from "../paths.js";
import type { Notice } from "../types.js";

/** A `catch` block, and not a promise's method. Nullable returns take types to find. */
const THROW_OR_CATCH = /(?<![.\w$])(?:throw\s+[\w$(]|catch\s*[({])/g;

/** Counts the Vue, Svelte and other components among the paths, so that nobody takes their code for migrated. */
export function unexaminedComponents({ disk, rules }: Repository, selected: readonly string[]): Notice[] {
  const components = selected.filter((file) => isComponent(file) && !rules.isIgnored(file));
  const [file] = components;
  if (file === undefined) return [];
  const extensions = unique(components.map((one) => one.slice(one.lastIndexOf(".")))).sort();
  const files = `${components.length} ${extensions.join(" and ")} files`;
  const sites = components.reduce((sum, one) => sum + (disk.text(one)?.match(THROW_OR_CATCH)?.length ?? 0), 0);
  const tally = sites === 0 ? "" : ` (throws and catches: ${sites})`;
  const subject = components.length === 1 ? "its code" : `is one of ${files} whose code`;
  return [{ file, message: `${subject} was not looked at${tally}, and what it may call keeps its signature` }];
}
