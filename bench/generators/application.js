// A back end of any size: features that lean on shared helpers and on each other, and a router over them all.
import { linesIn } from "../harness/project.js";
import { featureFiles } from "./feature.js";

const NOUNS = ["Order", "Invoice", "Ticket", "Parcel", "Account", "Booking", "Article", "Device", "Payment"];
const FIELDS = ["title", "owner", "region", "status", "channel", "label", "origin", "grade", "unit", "locale"];
const FEWEST_FIELDS = 3;

const SHARED = {
  "src/shared/errors.ts": `export class InvalidInput extends Error {
  constructor(readonly field: string) {
    super(\`invalid \${field}\`);
  }
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
`,
  "src/shared/input.ts": `import { InvalidInput } from "./errors.js";

export type Input = Record<string, string>;

export function optionalText(input: Input, field: string): string | undefined {
  return field in input ? input[field].trim() : undefined;
}

export function requiredText(input: Input, field: string): string {
  const text = optionalText(input, field);
  if (text === undefined) throw new InvalidInput(field);
  return text;
}
`,
  "src/shared/ports.ts": `import type { Input } from "./input.js";

export interface Database {
  read(key: string): Promise<string>;
  write(key: string, value: string): Promise<void>;
}

export interface Reply {
  status: number;
  body: string;
}

export type Routes = Map<string, (input: Input) => Promise<Reply>>;
`,
};

/** Park and Miller's generator, because every run must measure the same project. */
function seededRandom() {
  let state = 1;
  return (limit) => (state = (state * 48271) % (2 ** 31 - 1)) % limit;
}

function namesOf(index) {
  const type = `${NOUNS[index % NOUNS.length]}${index}`;
  return { type, folder: type.toLowerCase() };
}

function router(features) {
  const imports = features.map(({ type, folder }) => `import { route${type} } from "./${folder}/routes.js";`);
  return `import type { Database, Routes } from "./shared/ports.js";
${imports.join("\n")}

export function createRouter(database: Database): Routes {
  const routes: Routes = new Map();
${features.map(({ type }) => `  route${type}(routes, database);`).join("\n")}
  return routes;
}
`;
}

/** A project of `lines` lines, give or take one feature. */
export function application(lines) {
  const random = seededRandom();
  const files = { ...SHARED };
  const features = [];
  // The router spends two lines on each feature.
  for (let written = 0; written < lines; written += 2) {
    const index = features.length;
    const feature = {
      ...namesOf(index),
      fields: FIELDS.slice(0, FEWEST_FIELDS + random(FIELDS.length - FEWEST_FIELDS + 1)),
      parent: index > 0 ? namesOf(random(index)) : undefined,
    };
    features.push(feature);
    for (const [name, text] of Object.entries(featureFiles(feature))) {
      files[`src/${feature.folder}/${name}`] = text;
      written += linesIn(text);
    }
  }
  return { ...files, "src/router.ts": router(features) };
}

/**
 * Files to have just edited, from the middle of the project, with sites of each kind and callers. The class is the
 * worst case: every feature has methods of the same names, and each call of one has to be ruled out.
 */
export function filesToCheck(files) {
  const middle = (name) => {
    const all = Object.keys(files).filter((file) => file.endsWith(`/${name}`));
    return all[all.length >> 1];
  };
  return { functions: middle("model.ts"), "a class": middle("store.ts") };
}
