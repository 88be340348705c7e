import { Command, Option } from "commander";
import { LIBRARY_NAMES } from "../libraries/index.js";
import { SITE_KINDS } from "../model/migration.js";
import { packageVersion } from "../run/manifest.js";
import { DEFAULT_MAX_FILES, DEFAULT_VERIFY_SECONDS } from "../run/options.js";
import { UserError } from "../shared/user-error.js";
import type { Flags } from "./commands/migrate.js";

const EXAMPLES = `
Examples:
  result-migrate src/                       migrate src/ and update its callers
  result-migrate src/ --dry-run > a.patch   see the changes first
  result-migrate src/ --only throw,catch    leave nullable returns alone
  result-migrate src/ --plan                cut the work into small pull requests
  result-migrate src/port.ts:12             only the function or try at that line
  result-migrate src/ --verify "npm test"   keep whatever makes the tests fail
  result-migrate --check --staged           as a pre-commit hook
  result-migrate undo                       take the last run back

Put "// result-migrate-ignore" above a declaration or statement to spare it,
or "// result-migrate-ignore-file" in a file to spare all of it.

"result-migrate" in package.json holds all, errors, only, ignore, includePublic,
trustTypes, knownFailures, nameErrors, library and core. A flag overrides it, and
--no-all, --no-include-public and so on turn a setting off.

Exit status: 0 done, 1 --check found work, 2 could not run (nothing written).`;

/** The flags that package.json can turn on, and that therefore have a `--no-` form. */
const SWITCHES = ["all", "include-public", "trust-types", "known-failures", "name-errors"];

/** The grammar of the command line. Each command is imported when it runs, so that --help starts at once. */
export function createProgram(setStatus: (status: number) => void): Command {
  const program = new Command("result-migrate")
    .description("Rewrites throw, try/catch and nullable returns to Result and Option, callers included.")
    .argument("[paths...]", "files, folders or file:line to convert (default: the current folder)")
    .option("--dry-run", "write nothing; print a patch for `git apply`")
    .option("--check", "write nothing; list what could be migrated, and exit 1 if there is any")
    .addOption(new Option("--staged", "with --check: judge only the staged lines").conflicts("dryRun"))
    .addOption(
      new Option("--format <name>", "with --check: how to list sites")
        .choices(["text", "github"])
        .conflicts(["json", "dryRun"]),
    )
    .addOption(new Option("--plan", "write nothing; cut the work into steps").conflicts(["dryRun", "check"]))
    .option(
      "--max-files <n>",
      `with --plan: the most files that a step changes (default: ${DEFAULT_MAX_FILES})`,
      Number,
    )
    .addOption(
      new Option(
        "--verify <command>",
        "run your own check before and after, and keep whatever makes it fail",
      ).conflicts("check"),
    )
    .option(
      "--verify-timeout <seconds>",
      `the time limit for one run of it (default: ${DEFAULT_VERIFY_SECONDS})`,
      Number,
    )
    .option(
      "--errors <classes>",
      "comma-separated: only throws of these classes and their subclasses are failures",
      addToList,
    )
    .option("--only <kinds>", `comma-separated: ${SITE_KINDS.join(", ")}`, addToList)
    .option("--all", "convert whatever can be converted safely, whether or not it pays")
    .option("--include-public", "also change the published API")
    .option("--trust-types", "believe declared types, and drop the defences that only a wrong type could need")
    .option("--known-failures", "treat what JSON.parse, fetch, node:fs and the like throw as failures")
    .option("--name-errors", 'give each converted `throw new Error("...")` a class of its own')
    .option("--project <tsconfig>", "the tsconfig to use (default: the nearest one to each path)")
    .option("--library <name>", `${LIBRARY_NAMES.join(" or ")} (default: the one that the package has, else vendored)`)
    .option("--core <file>", "where the vendored file lives (default: an existing copy, else in the source root)")
    .option("--json", "print the report as JSON")
    .option("--verbose", "list every kept site with its reason")
    .version(packageVersion())
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("Run result-migrate --help for the options.")
    .exitOverride()
    .action(async (paths: string[], flags: Flags) => {
      const { migrateCommand } = await import("./commands/migrate.js");
      setStatus(await migrateCommand(paths, flags));
    });

  for (const flag of SWITCHES) program.addOption(new Option(`--no-${flag}`).hideHelp());

  program
    .command("init")
    .description("vendor the core module, or bring an unedited one up to date")
    .addHelpText(
      "after",
      "\n--core <file> and --project <tsconfig> choose where it goes, and --library <name> whose it is.",
    )
    .action(async () => {
      const flags = sharedFlags(program, "init", ["core", "library", "project", "verbose"]);
      const { initCommand } = await import("./commands/init.js");
      await initCommand(flags);
    });

  program
    .command("undo")
    .description("restore the last run; refuses if a file has been edited since")
    .option("--force", "restore edited files too, after saving a copy of each")
    .action(async ({ force = false }: { force?: boolean }) => {
      sharedFlags(program, "undo", ["verbose"]);
      const { undoCommand } = await import("./commands/undo.js");
      await undoCommand(force);
    });

  return program;
}

function addToList(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(",").map((item) => item.trim())];
}

/** Commander would accept `undo --dry-run` in silence, and the user would find the files written. */
function sharedFlags(program: Command, command: string, allowed: readonly (keyof Flags)[]): Flags {
  const flags = program.opts<Flags>();
  const stray = program.options.find((option) => {
    const name = option.attributeName() as keyof Flags;
    return name in flags && !allowed.includes(name);
  });
  if (stray) throw new UserError(`${command} does not take ${stray.long}.`);
  return flags;
}
