import { Draft, type Helpers, lines, tryCatch } from "./draft.js";

// The count of microtask ticks may change, so no output depends on it: calls either wake from timers that never tie, or
// wake together and take the same path to their check. Outcomes are printed sorted, without saying whose they are.

const HELPERS: Helpers = {
  "Emitter#": 'import { EventEmitter as Emitter# } from "node:events";',
  "session#":
    'import { AsyncLocalStorage } from "node:async_hooks";\nconst session# = new AsyncLocalStorage<string>();',
  "Job#": 'interface Job# { delay: number; mode: "skips" | "waits" | "fails first" | "fails last" }',
  "gate#": "const gate# = sleep#(5);",
};

interface Seat {
  readonly isTaken: string;
  readonly take: string;
  readonly free: string;
}

/** Several calls in flight on shared state, on a shared promise, or in an async context. */
export function racesProgram(seed: number): string {
  const draft = new Draft(seed);
  return draft.program(HELPERS, draft.random.pick([booking, booking, booking, sharedPromise, asyncContext])(draft));
}

function jobs({ random }: Draft): string[] {
  const mode = () => random.pick(["skips", "skips", "waits", "fails first", "fails last"]);
  const usual = mode();
  return [101, 113, 127].map((delay) => `{ delay: ${delay}, mode: "${random.chance(60) ? usual : mode()}" }`);
}

function seat(draft: Draft): Seat {
  const { random } = draft;
  const [initial, ...forms] = random.pick([
    ["false", "@", "@ = true;", "@ = false;"],
    ["0", "@ > 0", "@++;", "@ = 0;"],
    ["new Set<string>()", '@.has("4A")', '@.add("4A");', '@.delete("4A");'],
    ["new Map<string, number>()", '@.get("4A") === 1', '@.set("4A", 1);', "@.clear();"],
    ["[] as number[]", "@.length > 0", "@.push(1);", "@.pop();"],
    ["{ held#: false }", "@.held#", "@.held# = true;", "@.held# = false;"],
    ["{ held#: false }", "@.held#", "Object.assign(@, { held#: true });", "@.held# = false;"],
  ]);
  const keyword = /^(false|0)/.test(initial) ? "let" : "const";
  const state = draft.declare("seat", (name) => `${keyword} ${name} = ${initial};`);
  const [isTaken = "", take = "", free = ""] = forms.map((form) => form.replace("@", state));
  return {
    isTaken: random.chance(25) ? `${draft.callable("isTaken", "", "boolean", `return ${isTaken};`)}()` : isTaken,
    take: random.chance(25) ? `${draft.callable("take", "", "void", take)}();` : take,
    free,
  };
}

/** Statements that await, and that by the job's mode may skip the await, or fail before or after it. */
function work(draft: Draft): string {
  const { random } = draft;
  const wait = random.pick(["sleep#(job.delay)", "gate#"]);
  const failing = (mode: string) =>
    random.pick([
      `if (job.mode === "${mode}") throw new Refused#("${mode}");`,
      `JSON.parse(job.mode === "${mode}" ? "{" : "1");`,
    ]);
  const step = (body: string, isAsync: boolean) =>
    `${draft.callable("step", "job: Job#", isAsync ? "void" : "Promise<void>", body, isAsync)}(job)`;
  const promise = random.oneOf(
    () => wait,
    () => step(lines(failing("fails first"), `await ${wait};`, failing("fails last")), true),
    () => step(lines(failing("fails first"), `return ${wait};`), false),
  );
  const awaits = 'job.mode !== "skips"';
  const waiting = random.pick([
    `await ${promise};`,
    `await ${promise};`,
    `if (${awaits}) await ${promise};`,
    `${awaits} && (await ${promise});`,
    `for (const _ of ${awaits} ? [1] : []) await ${promise};`,
    `const waited = ${awaits} ? await ${promise} : undefined;`,
  ]);
  return lines(random.chance(35) && failing("fails first"), waiting, random.chance(20) && failing("fails last"));
}

function booking(draft: Draft): string {
  const { random } = draft;
  const { isTaken, take, free } = seat(draft);
  const outcomes = draft.declare("outcomes", (name) => `const ${name}: string[] = [];`);
  const isReturned = random.chance(60);
  const end = (outcome: string) =>
    isReturned ? `return "${outcome}";` : `return void ${outcomes}.push("${outcome}");`;
  const check = `if (${isTaken}) ${end("taken")}`;
  const refuse = random.pick([end("refused"), end("refused"), 'throw new Refused#("wrapped");']);
  const goOn = random.pick([refuse, "// Booked all the same."]);
  const core = random.oneOf(
    () => lines(check, tryCatch(work(draft), goOn), take),
    () => lines(check, tryCatch(lines(work(draft), take), refuse)),
    () => lines(check, tryCatch(work(draft), take)),
    () => lines(tryCatch(lines(work(draft), check), refuse), take),
    () => lines(tryCatch(lines(work(draft), `if (${isTaken}) throw new Refused#("taken");`), refuse), take),
    () => lines(check, take, tryCatch(work(draft), goOn, free)),
    () => lines(check, take, tryCatch(work(draft), lines(free, refuse))),
    () => lines(tryCatch(lines(work(draft), check, take), refuse), free),
  );
  const signIn = () => draft.callable("signIn", "job: Job#", "void", "if (job.delay < 0) throw new Refused#();", true);
  const opening = random.oneOf<string | false>(
    () => false,
    () => "await sleep#(job.delay * 2);",
    () => `await ${draft.declare("opened", (name) => `const ${name} = sleep#(1);`)};`,
    () => `await ${signIn()}(job);`,
  );
  const body = lines(opening, core, end("booked"));
  const book = draft.callable("book", "job: Job#", isReturned ? "string" : "void", body, true);
  const noted = (promise: string) =>
    `${promise}.then((end) => ${outcomes}.push(String(end)), () => ${outcomes}.push("rejected"))`;
  const mayFloat = !isReturned && !/throw|signIn/.test(refuse + opening);
  const start = (job: string) => (mayFloat ? `${book}(${job})` : noted(`${book}(${job})`));
  const launch = random.pick([
    `void Promise.all([${[0, 1, 2].map((index) => start(`jobs[${index}]`)).join(", ")}]);`,
    `void Promise.all(jobs.map((job) => ${start("job")}));`,
    `for (const job of jobs) void ${start("job")};`,
    `jobs.forEach(async (job) => {\nawait ${start("job")};\n});`,
    `const emitter = new Emitter#().on("job", (job: Job#) => ${start("job")});\nfor (const job of jobs) emitter.emit("job", job);`,
  ]);
  return lines(
    `const jobs: Job#[] = [${jobs(draft).join(", ")}];`,
    launch,
    random.chance(40) && `console.log("at once", ${isTaken});`,
    `await sleep#(1000);\nawait show(() => [${outcomes}.sort(), ${isTaken}]);`,
  );
}

function sharedPromise(draft: Draft): string {
  const { random } = draft;
  const type = "Promise<string | null>";
  const settle =
    'if (job.mode === "fails last") throw new Refused#("last");\nreturn job.mode === "skips" ? null : "ab";';
  const source = random.oneOf(
    () => `sleep#(job.delay).then(() => {\n${settle}\n})`,
    () => `${draft.callable("fetch", "job: Job#", "string | null", `await sleep#(job.delay);\n${settle}`, true)}(job)`,
  );
  const stored = draft.declare("stored", (name) => `const ${name}: ${type}[] = [];`);
  const share = random.pick([
    `${stored}.push(pending);`,
    `${stored}[0] = pending;`,
    "pending.catch(() => {});",
    `${stored}.push(pending.catch(() => null));`,
    `${stored}.push(pending);\npending.catch(() => {});`,
  ]);
  const body = lines(
    random.chance(30) && 'if (job.mode === "fails first") throw new Refused#("first");',
    random.chance(30) && `if (${stored}.length > 0) return ${stored}[0];`,
    random.chance(80)
      ? `const pending = ${source};\n${share}\nreturn pending;`
      : `return (${stored}[0] ??= ${source});`,
  );
  const isAsync = random.chance(25);
  const request = `${draft.callable("request", "job: Job#", isAsync ? "string | null" : type, body, isAsync)}(job)`;
  const use = random.pick([
    `void ${request};\nreturn "started";`,
    `return ${stored}.includes(${request});`,
    `const [one, other] = [${request}, ${request}];\nreturn one === other;`,
    `const mine = ${request};\nconsole.log(mine === ${stored}.at(-1));\nreturn (await mine) ?? "none";`,
    `const mine = ${request};\nawait sleep#(500);\nreturn (await mine) ?? "none";`,
    `return [await ${request}, await ${stored}.at(-1)];`,
  ]);
  return oneAfterAnother(draft, `${draft.callable("use", "job: Job#", "unknown", use, true)}(job)`);
}

function asyncContext(draft: Draft): string {
  const { random } = draft;
  const direct = "session#.enterWith(job.mode);";
  const enter = random.chance(60) ? direct : `${draft.callable("enter", "job: Job#", "void", direct)}(job);`;
  const read = "return session#.getStore();";
  const core = random.oneOf(
    () => tryCatch(lines(work(draft), enter), random.pick([read, 'return "401";'])),
    () => tryCatch(lines(enter, work(draft)), read),
    () => tryCatch(work(draft), enter),
    () => lines(enter, tryCatch(work(draft), read)),
  );
  const serve = draft.callable("serve", "job: Job#", "unknown", lines(core, read), true);
  // Every storage that is left enabled slows the promises of the programs that follow.
  return lines(oneAfterAnother(draft, `session#.run("outer", () => ${serve}(job))`), "session#.disable();");
}

function oneAfterAnother(draft: Draft, call: string): string {
  return lines(
    `const jobs: Job#[] = [${jobs(draft).join(", ")}];`,
    `for (const job of jobs) {\nawait show(() => ${call});\nawait sleep#(1000);\n}`,
  );
}
