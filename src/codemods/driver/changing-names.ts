import { namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isFunctionNode } from "../../compiler/nodes.js";
import type { MigrationOptions } from "../../model/migration.js";
import { hasTrait } from "../../model/reasons.js";
import type { ChangingNames, Workspace } from "../../model/workspace.js";
import { Relevance } from "../callers/escape/relevance.js";
import { placeRefusal } from "../callers/signatures.js";
import { planOptions } from "../plan/options.js";
import { planResults } from "../plan/results.js";
import { contextOf } from "./pass.js";

/**
 * For a workspace that holds only some of the files: the names whose signatures may change. The other files have to be
 * searched for these names, and loaded if they use one.
 */
export function changingNames(workspace: Workspace, options: MigrationOptions): ChangingNames {
  const context = contextOf(workspace, options);
  const { catalog, groups } = context;
  const { absences } = planOptions(context);
  const { converted, widened } = planResults(context, absences);
  const relevance = new Relevance(catalog, context.graph, catalog.references);
  const provisional = groups.found().filter(({ refusal }) => hasTrait(refusal?.reason, "isProvisional"));
  const [functions, members, owners] = [new Set<string>(), new Set<string>(), new Set<string>()];

  for (const group of [...absences.keys(), ...converted, ...widened.keys(), ...provisional]) {
    const { name, signatures, tableHolders = [] } = group;
    // The users of a table are found like those of a function, by the name that it is exported under.
    for (const named of tableHolders.filter(isTopLevel)) functions.add(nameOf(named) ?? "default");
    for (const named of signatures.map((one) => namedDeclarationOf(one) ?? one)) {
      if (isFree(named) && !ts.findAncestor(named, ts.isModuleDeclaration)) {
        if (isTopLevel(named)) functions.add(nameOf(named) ?? name);
      } else if (!name.startsWith("#")) {
        members.add(name);
        for (const exported of relevance.exportsLeadingTo(named)) owners.add(exported);
        owners.add(nameOf(ts.findAncestor(named.parent, (up) => nameOf(up) !== undefined)) ?? name);
      }
    }
  }
  // Converting a `catch` changes no signature, but is unsafe if another file serialises the function.
  for (const node of options.kinds.has("catch") ? catalog.tries : []) {
    const owner = ts.findAncestor(node, (up): up is ts.SignatureDeclaration => isFunctionNode(up) && isTopLevel(up));
    const named = owner && namedDeclarationOf(owner);
    if (named && isFree(named) && !placeRefusal(catalog, node)) functions.add(nameOf(named) ?? "default");
  }
  return { functions, members, owners };
}

function isTopLevel(node: ts.Node): boolean {
  return !ts.findAncestor(node.parent, (up) => ts.isFunctionLike(up) || ts.isBlock(up));
}

function nameOf(node: ts.Node | undefined): string | undefined {
  return (node as ts.NamedDeclaration | undefined)?.name?.getText();
}
