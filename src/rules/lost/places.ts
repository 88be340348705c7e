import type { JSONSchema } from "@typescript-eslint/utils";
import { memoize } from "../../shared/collections.js";

/**
 * The places where only an exception counts as failure. Case does not matter, and `*` stands for any part of a name.
 *
 * | `name`       | an argument of a call or `new` of that name                                                    |
 * | `owner.name` | the same, where `owner` comes earlier in the chain, or names the type of the method's receiver |
 * | `{name}`     | the value of that property in an object literal                                                |
 * | `@Name`      | a method with that decorator                                                                   |
 */
const PLACES = {
  transaction: `
    *transaction *transactionAsync *transactionSync transactional *transaction.execute savepoint
    sql.begin db.begin db.tx db.txIf @Transactional @Transaction`,
  query: `
    {queryFn} {mutationFn} useQuery useMutation useInfiniteQuery fetchQuery prefetchQuery
    useSWR useSWRImmutable useSWRInfinite useSWRMutation createAsyncThunk useAsyncData`,
  retry: `
    *retry *retries retryAsync backOff *WithBackoff CircuitBreaker *retry*.execute *policy.execute
    @Retry @Retryable`,
  job: `
    Worker *queue.process *boss.work agenda.define inngest.createFunction step.run {eachMessage} {eachBatch}
    {handleMessage} *cron.schedule scheduler.schedule scheduleJob onSchedule Cron CronJob {onTick}
    @Process @Processor.process @Cron @Interval @Timeout @EventPattern`,
  route: `
    @Get @Post @Put @Patch @Delete @All @Query @Mutation @ResolveField @MessagePattern @GrpcMethod
    *procedure.query *procedure.mutation
    fastify*.get fastify*.post fastify*.put fastify*.patch fastify*.delete fastify*.all`,
  response: `
    json jsonp res.send res.end *response.send *response.end *reply.send ctx.send Response NextResponse`,
};

/** A "response" is given a value. The others are given a function, and take what that returns. */
export type PlaceKind = keyof typeof PLACES;

export interface PlaceOptions {
  readonly places?: Readonly<Partial<Record<PlaceKind, readonly string[]>>>;
  readonly allow?: readonly string[];
}

export interface Place {
  readonly kind: PlaceKind;
  readonly owner: RegExp | undefined;
  readonly name: RegExp;
  /** Whether the `allow` option has it. */
  readonly isAllowed: boolean;
}

const KINDS = Object.keys(PLACES) as PlaceKind[];

const PATTERNS: JSONSchema.JSONSchema4 = {
  type: "array",
  items: { type: "string", pattern: String.raw`^(@?([\w$*]+\.)?[\w$*]+|\{[\w$*]+\})$` },
};

export const PLACE_OPTIONS_SCHEMA: JSONSchema.JSONSchema4 = {
  type: "object",
  additionalProperties: false,
  properties: {
    places: {
      type: "object",
      description: "More places where only an exception counts as failure, by kind.",
      additionalProperties: false,
      properties: Object.fromEntries(KINDS.map((kind) => [kind, PATTERNS])),
    },
    allow: { ...PATTERNS, description: "Places that do understand a Result in this project." },
  },
};

/** Gives the places that a name may be, such as `transaction`, `{queryFn}` or `@Get`. Allowed ones come first. */
export type PlaceTable = (name: string) => readonly Place[];

export function placeTable(options: PlaceOptions): PlaceTable {
  return tableForJson(JSON.stringify(options));
}

/** Rules are created anew for each file, so the table is kept by the text of their options. */
const tableForJson = memoize((json: string): PlaceTable => {
  const { places = {}, allow = [] } = JSON.parse(json) as PlaceOptions;
  const all = [
    ...allow.flatMap((pattern) => KINDS.map((kind) => parsePlace(pattern, kind, true))),
    ...KINDS.flatMap((kind) =>
      [...(places[kind] ?? []), ...PLACES[kind].trim().split(/\s+/)].map((pattern) => parsePlace(pattern, kind, false)),
    ),
  ];
  return memoize((name: string) => all.filter((place) => place.name.test(name)));
});

function parsePlace(pattern: string, kind: PlaceKind, isAllowed: boolean): Place {
  const dot = pattern.indexOf(".");
  const owner = dot === -1 ? undefined : wildcard(pattern.slice(0, dot));
  return { kind, owner, name: wildcard(pattern.slice(dot + 1)), isAllowed };
}

function wildcard(pattern: string): RegExp {
  return new RegExp(`^${pattern.replaceAll(/[{}$]/g, "\\$&").replaceAll("*", "[\\w$]*")}$`, "i");
}
