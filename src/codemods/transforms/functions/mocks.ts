/**
 * Makes a test's mock return a Result or an Option, as the function that it replaces now does.
 *
 * ```ts before --all
 * declare const vi: any;
 * vi.mocked(parsePort).mockReturnValue(80);
 * ```
 * ```ts after
 * declare const vi: any;
 * vi.mocked(parsePort).mockReturnValue(Ok(80));
 * ```
 */
import { absentLiteral } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Job } from "../job.js";
import { nothing, optionMaker } from "./returns.js";

/** Rewrites the mocks that are a value or an empty `vi.fn()`. A mock that is a function is wrapped in returns.ts. */
export function rewriteMocks(job: Job): void {
  const { composer, imports, spell } = job.writer;
  for (const { mock, shape, isPromise } of job.file.mocks) {
    const { node } = mock;
    if (mock.kind === "blank") {
      const answer = (): string => `${isPromise ? "async " : ""}() => ${nothing(job, shape)}`;
      composer.splice(node, node.end - 1, node.end - 1, answer);
    } else if (mock.kind === "value") {
      composer.replace(node, LAYER.wrapInResult, (text) => {
        const option = (): string =>
          absentLiteral(node) ? imports.value("None") : `${optionMaker(job, node)}(${text()})`;
        const value = shape.option ? option() : text();
        return shape.result ? spell.ok(value) : value;
      });
    }
  }
}
