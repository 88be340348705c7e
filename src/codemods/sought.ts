import { ts } from "./compiler.js";
import type { MigrationOptions } from "./migration.js";
import { contextOf } from "./pass.js";
import { planOptions } from "./plan/options.js";
import { planResults } from "./plan/results.js";
import type { Reason } from "./reasons.js";
import { holderOf } from "./syntax/functions.js";
import type { Sought, Workspace } from "./workspace.js";

/** The reasons that seeing more callers can take away. Any other only gains evidence. */
const PROVISIONAL: readonly (Reason | undefined)[] = ["no-direct-caller", "dynamic-import"];

/** What would change if the workspace held every caller, and so has to be sought in the files that it lacks. */
export function soughtBy(workspace: Workspace, options: MigrationOptions): Sought {
  const context = contextOf(workspace, options, new Set());
  const { absences } = planOptions(context);
  const { converted, widened } = planResults(context, absences);
  const provisional = context.families.found().filter(({ refusal }) => PROVISIONAL.includes(refusal?.reason));
  const sought = { functions: new Set<string>(), members: new Set<string>(), owners: new Set<string>() };
  for (const { name, signatures } of [...absences.keys(), ...converted, ...widened.keys(), ...provisional]) {
    for (const signature of signatures) {
      const holder = holderOf(signature) ?? signature;
      const isFree = ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder);
      if (isFree && !ts.findAncestor(holder, ts.isModuleDeclaration)) {
        if (mayLeaveFile(holder)) sought.functions.add(name);
      } else if (!name.startsWith("#")) {
        sought.members.add(name);
        sought.owners.add(ownerOf(holder));
      }
    }
  }
  return sought;
}

function mayLeaveFile(holder: ts.Node): boolean {
  return !ts.findAncestor(holder.parent, (up) => ts.isFunctionLike(up) || ts.isBlock(up));
}

function ownerOf(member: ts.Node): string {
  const nameOf = (node: ts.Node): ts.Node | undefined => (node as ts.NamedDeclaration).name;
  const owner = ts.findAncestor(member.parent, (up) => nameOf(up) !== undefined);
  return (owner && nameOf(owner)?.getText()) ?? "";
}
