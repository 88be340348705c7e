// The files of one feature of the generated application. Much of the code cannot fail, as in a real project, and
// some sites have to stay: those in a constructor, a callback and an assertion.

const capitalise = (word) => word[0].toUpperCase() + word.slice(1);
const each = (fields, write) => fields.map(write).join("\n");

const model = ({ type, fields }) => `import { InvalidInput } from "../shared/errors.js";
import { optionalText, requiredText, type Input } from "../shared/input.js";

export interface ${type} {
  id: string;
  parentId: string;
  amount: number;
  tags: string[];
${each(fields, (field) => `  ${field}: string;`)}
}

export class Missing${type} extends Error {
  readonly code = "missing-${type}";
}

function parseAmount(text: string): number {
  const amount = Number(text);
  // An empty text would count as zero.
  if (text === "" || !Number.isFinite(amount)) throw new InvalidInput("amount");
  if (amount < 0) throw new RangeError("the amount is negative");
  return amount;
}

function parseTags(text: string): string[] {
  try {
    return JSON.parse(text) as string[];
  } catch {
    return [];
  }
}

export function parse${type}(input: Input): ${type} {
  const id = requiredText(input, "id");
  const amount = parseAmount(requiredText(input, "amount"));
  return {
    id,
    amount,
    parentId: optionalText(input, "parent") ?? id,
    tags: parseTags(input.tags),
${each(fields, (field) => `    ${field}: input.${field}.trim(),`)}
  };
}

export function assertTagged(item: ${type}): asserts item is ${type} & { tags: [string] } {
  if (item.tags.length === 0) throw new TypeError("expected a tag");
}
`;

const store = ({ type, folder }) => `import type { Database } from "../shared/ports.js";
import { Missing${type}, type ${type} } from "./model.js";

export class ${type}Store {
  private readonly cache = new Map<string, ${type}>();

  constructor(
    private readonly database: Database,
    private readonly capacity = 100,
  ) {
    if (capacity < 1) throw new RangeError("the capacity must be positive");
  }

  /** Looks in the cache first. */
  async find(id: string): Promise<${type} | undefined> {
    const cached = this.cache.get(id);
    if (cached) return cached;
    const text = await this.database.read(\`${folder}/\${id}\`);
    return text === "" ? undefined : this.decode(text);
  }

  async get(id: string): Promise<${type}> {
    const item = await this.find(id);
    if (!item) throw new Missing${type}(id);
    return item;
  }

  async save(item: ${type}): Promise<void> {
    await this.database.write(\`${folder}/\${item.id}\`, JSON.stringify(item));
    if (this.cache.size >= this.capacity) this.cache.clear();
    this.cache.set(item.id, item);
  }

  recent(): ${type}[] {
    return [...this.cache.values()].reverse();
  }

  private decode(text: string): ${type} {
    try {
      return JSON.parse(text) as ${type};
    } catch (error) {
      throw new SyntaxError("damaged record", { cause: error });
    }
  }
}
`;

const grouping = (type, field) => `
export function totalsBy${capitalise(field)}(items: readonly ${type}[]): [string, number][] {
  const totals = new Map<string, number>();
  for (const { ${field}, amount } of items) {
    const key = ${field}.toLowerCase();
    totals.set(key, (totals.get(key) ?? 0) + amount);
  }
  return [...totals].filter(([, total]) => total > 0).sort((one, other) => other[1] - one[1]);
}`;

const report = ({ type, fields }) => `import type { ${type} } from "./model.js";
${each(fields, (field) => grouping(type, field))}

function largest(items: readonly ${type}[]): ${type} | null {
  if (items.length === 0) return null;
  return items.reduce((best, item) => (item.amount > best.amount ? item : best));
}

export function summarise(items: readonly ${type}[]): string {
  const sections = [
${each(fields, (field) => `    totalsBy${capitalise(field)}(items),`)}
  ];
  const lines = sections.flat().map(([key, total]) => \`\${key.padEnd(20)}\${total.toFixed(2)}\`);
  const top = largest(items);
  if (top !== null) lines.push(\`largest: \${top.id}\`);
  return lines.join("\\n");
}
`;

// The first feature has no other to depend on, so its items belong to items of their own kind.
const service = ({ type, parent }) => `import type { Input } from "../shared/input.js";
import type { Database } from "../shared/ports.js";
${parent ? `import { ${parent.type}Store } from "../${parent.folder}/store.js";\n` : ""}\
import { assertTagged, parse${type}, type ${type} } from "./model.js";
import { summarise } from "./report.js";
import { ${type}Store } from "./store.js";

export class ${type}Service {
  private readonly items: ${type}Store;
  private readonly parents: ${parent?.type ?? type}Store;

  constructor(database: Database) {
    this.items = new ${type}Store(database);
    this.parents = new ${parent?.type ?? type}Store(database);
  }

  async create(input: Input): Promise<${type}> {
    const item = parse${type}(input);
    const parent = await this.parents.get(item.parentId);
    if (item.amount > parent.amount) throw new RangeError(\`\${item.id} exceeds \${parent.id}\`);
    await this.items.save(item);
    return item;
  }

  async retag(id: string, tags: string[]): Promise<string> {
    const item = { ...(await this.items.get(id)), tags };
    assertTagged(item);
    item.tags.forEach((tag) => {
      if (tag.includes(" ")) throw new SyntaxError("a tag is one word");
    });
    await this.items.save(item);
    return item.tags[0];
  }

  async overview(id: string): Promise<string> {
    const item = await this.items.find(id);
    return summarise(item ? [item] : this.items.recent());
  }
}
`;

const routes = ({ type, folder }) => `import { describeError } from "../shared/errors.js";
import type { Input } from "../shared/input.js";
import type { Database, Reply, Routes } from "../shared/ports.js";
import { ${type}Service } from "./service.js";

async function create(service: ${type}Service, input: Input): Promise<Reply> {
  try {
    const item = await service.create(input);
    return { status: 201, body: item.id };
  } catch (error) {
    return { status: 400, body: describeError(error) };
  }
}

export function route${type}(routes: Routes, database: Database): void {
  const service = new ${type}Service(database);
  routes.set("POST /${folder}", (input) => create(service, input));
  routes.set("GET /${folder}", async ({ id }) => ({ status: 200, body: await service.overview(id) }));
  routes.set("PUT /${folder}/tags", async ({ id, tags }) => {
    const body = await service.retag(id, tags.split(","));
    return { status: 200, body };
  });
}
`;

/** `type` and `folder` name the feature, `fields` set its size, and `parent` names the feature that it calls. */
export function featureFiles(feature) {
  const writers = Object.entries({ model, store, report, service, routes });
  return Object.fromEntries(writers.map(([name, write]) => [`${name}.ts`, write(feature)]));
}
