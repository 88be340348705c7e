// Rewrites each `try` or `.catch` whose arms the plan moved to converted calls. branches.ts writes the `if` at each
// call.
import type { FilePlan } from "../../emit/file-plan.js";
import type { Writer } from "../../emit/writer.js";
import type { HandlerPlan } from "../../plan/handlers/forms.js";
import type { Job } from "../job.js";
import { writeChain } from "./chains.js";
import { Copies } from "./copies.js";
import { rewritePromiseCatch } from "./promises.js";
import { removeTry, trimNet } from "./tries.js";

export function copiesOf(writer: Writer, file: FilePlan): Map<HandlerPlan, Copies> {
  return new Map(
    [...file.handlers.values()].map((plan) => {
      const all = [...plan.calls.map(({ arms }) => arms), ...(plan.form === "net" ? [plan.net] : [])];
      const casts = plan.calls.flatMap(({ needlessCasts }) => needlessCasts);
      return [plan, new Copies(writer, plan.handler, all, casts)];
    }),
  );
}

export function rewriteHandlers(job: Job): void {
  for (const plan of job.file.handlers.values()) {
    if (plan.form === "callback") rewritePromiseCatch(job, plan);
    else {
      const chain = plan.calls[0] && job.exits.chains.get(plan.calls[0].failure);
      if (chain) writeChain(job, plan, chain);
      if (plan.form === "net") trimNet(job, plan);
      else removeTry(job, plan);
    }
  }
}
