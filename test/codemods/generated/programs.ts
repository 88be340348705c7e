import type { Files } from "../project.js";
import { flowProgram } from "./flow.js";
import { handlersProgram } from "./handlers.js";
import { hiddenProgram } from "./hidden.js";
import { liesProgram } from "./lies.js";
import { modulesProgram } from "./modules.js";
import { objectsProgram } from "./objects.js";
import { positionsProgram } from "./positions.js";
import { racesProgram } from "./races.js";
import { Random } from "./random.js";
import { slicesProgram } from "./slices.js";

const GENERATORS = {
  flow: flowProgram,
  positions: positionsProgram,
  lies: liesProgram,
  hidden: hiddenProgram,
  races: racesProgram,
  objects: objectsProgram,
  modules: modulesProgram,
  slices: slicesProgram,
  handlers: handlersProgram,
};

export type Kind = keyof typeof GENERATORS;
export const KINDS = Object.keys(GENERATORS) as Kind[];

export interface Program {
  readonly kind: Kind;
  readonly seed: number;
  readonly files: Files;
  readonly entry: string;
}

/** The kinds in a list such as "lies,races" or "all". */
export function kindsIn(list: string): Kind[] {
  if (list === "all") return KINDS;
  return list.split(",").map((name) => {
    if (!Object.hasOwn(GENERATORS, name)) throw new Error(`"${name}" is not a kind: use all, or ${KINDS.join(",")}`);
    return name as Kind;
  });
}

/** The kinds take turns. A flow program costs as much as six others, so it sits out four rounds in five. */
export function kindOf(seed: number, kinds: Kind[]): Kind {
  const small = kinds.filter((kind) => kind !== "flow");
  const turns = [...kinds, ...small, ...small, ...small, ...small];
  return turns[seed % turns.length] as Kind;
}

/** Whether the seed's program is migrated with the option `all`. */
export function convertsAll(seed: number): boolean {
  return new Random(~seed).chance(80);
}

export function generate(kind: Kind, seed: number): Program {
  const made = GENERATORS[kind](seed);
  const stem = `src/${kind}-${seed}`;
  if (typeof made === "string") return { kind, seed, files: { [`${stem}.ts`]: made }, entry: `${stem}.ts` };
  const files = Object.fromEntries(Object.entries(made).map(([name, text]) => [`${stem}/${name}`, text]));
  return { kind, seed, files, entry: `${stem}/main.ts` };
}
