import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { contains } from "../syntax/expressions.js";
import { enclosingTries } from "../syntax/functions.js";
import { readsOf } from "../syntax/variables.js";

type Segment = TSESLint.CodePathSegment;
export type Write = TSESTree.AssignmentExpression | TSESTree.VariableDeclarator;

interface Step {
  readonly position: number;
  readonly isRead: boolean;
}

/** Follows ESLint's control flow graph to tell whether the value of an assignment can ever be read. */
export class Liveness {
  readonly #segmentsAt = new Map<TSESTree.Node, readonly Segment[]>();
  readonly #outerFunctions: (readonly Segment[])[] = [];
  #current: readonly Segment[] = [];

  readonly listeners: TSESLint.RuleListener = {
    onCodePathStart: () => {
      this.#outerFunctions.push(this.#current);
      this.#current = [];
    },
    onCodePathEnd: () => {
      this.#current = this.#outerFunctions.pop() ?? [];
    },
    onCodePathSegmentStart: (segment: Segment) => {
      this.#current = [...this.#current, segment];
    },
    onCodePathSegmentEnd: (segment: Segment) => {
      this.#current = this.#current.filter((open) => open !== segment);
    },
    "Identifier, JSXIdentifier": (node: TSESTree.Node) => void this.#segmentsAt.set(node, this.#current),
    "AssignmentExpression:exit": (node) => void this.#segmentsAt.set(node, this.#current),
    "VariableDeclarator:exit": (node) => void this.#segmentsAt.set(node, this.#current),
  };

  /** Whether no path leads from `write` to a read without passing another of `writes`. Ask once the file is walked. */
  isDead(variable: TSESLint.Scope.Variable, write: Write, writes: readonly Write[]): boolean {
    const reads = readsOf(variable);
    const home = variable.scope.variableScope;
    // A closure may run at any moment, so no order can be proved.
    if (variable.references.some(({ from }) => from.variableScope !== home)) return false;
    if (reads.some(({ identifier }) => mayFollowException(write, identifier))) return false;

    const steps = new Map<Segment, Step[]>();
    const record = (node: TSESTree.Node, step: Step): void => {
      for (const segment of this.#segmentsAt.get(node) ?? []) steps.set(segment, [...(steps.get(segment) ?? []), step]);
    };
    for (const { identifier } of reads) record(identifier, { position: identifier.range[0], isRead: true });
    for (const other of writes) record(other, { position: other.range[1], isRead: false });

    const starts = this.#segmentsAt.get(write) ?? [];
    const pending = starts.map((segment) => ({ segment, after: write.range[1] }));
    const seen = new Set<Segment>();
    for (const { segment, after } of pending) {
      const later = (steps.get(segment) ?? []).filter(({ position, isRead }) => position - (isRead ? 0 : 1) >= after);
      const [first] = later.sort((a, b) => a.position - b.position);
      if (first?.isRead) return false;
      if (first) continue;
      for (const next of segment.nextSegments.filter((candidate) => !seen.has(candidate))) {
        seen.add(next);
        pending.push({ segment: next, after: 0 });
      }
    }
    return starts.length > 0;
  }
}

/** The graph has edges only from the start and the end of a `try` block, while any call in it may throw. */
function mayFollowException(write: Write, read: TSESTree.Node): boolean {
  return [...enclosingTries(write)].some(
    ([statement, part]) => part !== statement.finalizer && !contains(part, read) && read.range[0] >= part.range[1],
  );
}
