import fs from "node:fs";
import path from "node:path";
import { firstOf, memoize } from "../../shared/collections.js";
import { dependenciesOf, fieldsOf, type Manifest } from "../../workspace/layout/manifest.js";
import { upwards } from "../../workspace/paths.js";

/** Tells which tools apply to a file from the folders above it, looking into each of them once. */
export class Signs {
  /** The nearest file of such a name. */
  config(file: string, name: RegExp): string | undefined {
    return firstOf(upwards(path.dirname(file)), (folder) => {
      const found = this.namesIn(folder).find((entry) => name.test(entry));
      return found && path.join(folder, found);
    });
  }

  /** The nearest package.json that depends on one of these. A package that is merely installed may be another's. */
  declaring(file: string, ...names: string[]): string | undefined {
    const folder = [...upwards(path.dirname(file))].find((above) =>
      dependenciesOf(this.manifestIn(above)).some(([name]) => names.includes(name)),
    );
    return folder && path.join(folder, "package.json");
  }

  private readonly namesIn = memoize((folder: string): string[] => {
    try {
      return fs.readdirSync(folder);
    } catch {
      return [];
    }
  });

  private readonly manifestIn = memoize((folder: string): Manifest => {
    try {
      return fieldsOf(JSON.parse(new TextDecoder().decode(fs.readFileSync(path.join(folder, "package.json")))));
    } catch {
      return {};
    }
  });
}
