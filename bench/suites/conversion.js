// How much of a real package is converted, why the rest is not, and whether the package still works.
import { fail, measureEach, select } from "../harness/cases.js";
import { migrate, typeCheck } from "../harness/measure.js";
import { restore } from "../harness/project.js";
import { count, percent, printTable, ratio } from "../harness/table.js";
import { PACKAGES } from "../packages/catalog.js";
import { fetchPackage } from "../packages/fetch.js";
import { countSyntax } from "../packages/syntax-counts.js";
import { runTests } from "../packages/tests.js";

const FAULTS_SHOWN = 20;

function tally(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** Test names and error messages repeat, so each item of `others` cancels only one of `items`. */
function without(items, others) {
  const left = tally(others);
  return items.filter((item) => {
    left.set(item, (left.get(item) ?? 0) - 1);
    return left.get(item) < 0;
  });
}

function examine(root, paths) {
  return { ...countSyntax(root, paths), errors: typeCheck(root).errors, ...runTests(root) };
}

function convert(entry) {
  const root = fetchPackage(entry);
  const before = examine(root, entry.paths);
  if (before.passed.length === 0) throw new Error(`No test passes in ${root} even before the migration.`);
  // The tests may have left files behind.
  restore(root);
  const report = JSON.parse(migrate(root, [...entry.paths, "--include-public", "--json"]).stdout);
  let after = examine(root, entry.paths);
  // A test that races against a timer can leave state behind, and then fails each retry within its process.
  if (without(before.passed, after.passed).length > 0) after = { ...after, ...runTests(root) };
  const newErrors = without(after.errors, before.errors);
  return { before, after, report, newErrors, lostTests: without(before.passed, after.passed) };
}

/** A column's sum over a group of packages, so that a package's row and the total are worked out alike. */
const sum = ({ members }, pick) => members.reduce((total, member) => total + pick(member), 0);
const total = (pick) => (group) => count(sum(group, pick));
const beforeAndAfter = (pick) => (group) =>
  ["before", "after"].map((moment) => count(sum(group, (member) => pick(member[moment])))).join(" → ");

function printShares(groups) {
  const sites = ({ before }) => before.sites;
  const converted = ({ before, after }) => before.sites - after.sites;
  const bridges = ({ before, after }) => after.bridges - before.bridges;
  printTable("With `--include-public`, counted from the syntax outside tests:", groups, {
    Package: ({ label }) => label,
    Throws: beforeAndAfter(({ throws }) => throws),
    Catches: beforeAndAfter(({ catches }) => catches),
    "Nullable returns": beforeAndAfter(({ nullables }) => nullables),
    Sites: total(sites),
    Converted: (group) => percent(sum(group, converted), sum(group, sites)),
    Bridges: total(bridges),
    "Bridges per converted site": (group) => ratio(sum(group, bridges), sum(group, converted)),
  });
}

function printSafety(groups) {
  printTable("The changes that verification withdrew, and each package's own type check and tests:", groups, {
    Package: ({ label }) => label,
    Planned: total(({ report }) => report.planned),
    Withdrawn: total(({ report }) => report.withdrawn),
    "Type errors": beforeAndAfter(({ errors }) => errors.length),
    "New errors": total(({ newErrors }) => newErrors.length),
    "Passing tests": beforeAndAfter(({ passed }) => passed.length),
    "Lost tests": total(({ lostTests }) => lostTests.length),
  });
}

function printReasons(rows) {
  const kept = rows.flatMap(({ report }) => report.sites).filter(({ status }) => status === "kept");
  const reasons = [...tally(kept.map(({ reason }) => reason))].sort(([, one], [, other]) => other - one);
  printTable("Why sites remain, from `--json`, which also counts nullable returns that are inferred:", reasons, {
    Reason: ([reason]) => `\`${reason}\``,
    Sites: ([, sites]) => count(sites),
    Share: ([, sites]) => percent(sites, kept.length),
  });
}

function reportFaults({ name, before, after, newErrors, lostTests }) {
  const faults = [
    ...newErrors.map((error) => `new type error: ${error}`),
    ...lostTests.map((test) => `stopped passing: ${test}`),
    ...(before.isClean && !after.isClean ? ["the test run as a whole now fails"] : []),
  ];
  if (faults.length > 0) fail(name, ["the migration did harm.\n", ...faults.slice(0, FAULTS_SHOWN)].join("\n- "));
}

export default function conversion({ pattern }) {
  const tested = PACKAGES.filter(({ tests }) => tests);
  const rows = measureEach(select(tested, pattern), convert);
  const groups = rows.map((row) => ({ label: row.spec, members: [row] }));
  if (rows.length > 1) groups.push({ label: "All", members: rows });
  printShares(groups);
  printSafety(groups);
  printReasons(rows);
  rows.forEach(reportFaults);
}
