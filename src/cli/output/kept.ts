import { rootCausesOf } from "../../codemods/driver/steps/blockers.js";
import type { Site } from "../../model/migration.js";
import { hasTrait, REASONS, type Reason } from "../../model/reasons.js";
import type { Report } from "../../run/report.js";
import { groupBy } from "../../shared/collections.js";
import type { Paint } from "./terminal.js";
import { namedPlace, type Style } from "./wording.js";

interface Group {
  readonly reason: Reason;
  readonly size: number;
  readonly shown: readonly Site[];
}

const OBSTACLES_SHOWN = 3;
/** One setting holds back a whole kind of site, so this reason is shown however rare it is. */
const ALWAYS_SHOWN: Reason = "strict-null-checks-off";

/** A component returns null to render nothing, which is no work left to do. */
export function withoutEmptyRenders(report: Report): Report {
  return { ...report, sites: report.sites.filter(({ kind, reason }) => kind !== "nullable" || reason !== "component") };
}

/** Every kept site under its reason, the commonest reason first. */
export function keptSites({ sites }: Report, { paint }: Style): string[] {
  const groups = (Object.keys(REASONS) as Reason[])
    .map((reason) => ({ reason, shown: sites.filter((site) => site.reason === reason) }))
    .map((group) => ({ ...group, size: group.shown.length }))
    .filter(({ size }) => size > 0)
    .sort((one, other) => other.size - one.size);
  return describe("Kept because:", groups, paint);
}

/** The few reasons that keep the most sites, counting a site that waits for another under the reason of that one. */
export function mainObstacles({ sites }: Report, { paint }: Style): string[] {
  const rank = ({ reason, size }: Group): number => {
    if (reason === ALWAYS_SHOWN) return Infinity;
    return hasTrait(reason, "isMeantToStay") ? size - sites.length : size;
  };
  const groups = [...groupBy(rootCausesOf(sites).values(), ({ reason }) => reason)]
    .map(([reason, causes]) => ({ reason, size: causes.length, shown: commonest(causes) }))
    .sort((one, other) => rank(other) - rank(one))
    .slice(0, OBSTACLES_SHOWN);
  return describe("The commonest reasons why a site was not converted:", groups, paint);
}

function commonest(sites: readonly Site[]): Site[] {
  const [largest = []] = [...groupBy(sites, (site) => site).values()].sort((one, other) => other.length - one.length);
  return largest.slice(0, 1);
}

function describe(heading: string, groups: readonly Group[], paint: Paint): string[] {
  if (groups.length === 0) return [];
  const width = Math.max(...groups.map(({ size }) => String(size).length));
  const indent = " ".repeat(width + 4);
  const lines = groups.flatMap(({ reason, size, shown }) => [
    `  ${String(size).padStart(width)}  ${REASONS[reason].why} ${paint("dim", `(${reason})`)}`,
    ...shown.map((site) => indent + namedPlace(site, paint)),
    indent + paint("dim", REASONS[reason].advice),
  ]);
  return [paint("bold", heading), ...lines];
}
