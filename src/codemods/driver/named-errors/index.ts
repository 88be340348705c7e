// `--name-errors`: a step before the migration, which gives each plain Error that will be returned a class.
//
//   throw new Error("User not found");    becomes    throw new UserNotFoundError("User not found");
//
// The classes go into one file of each package, which imports nothing. So it is in no cycle, loading it does nothing,
// and no module of the user's gains an export that a framework, a mock or a published API would see.
import type { Migration, MigrationOptions, Place } from "../../../model/migration.js";
import type { Workspace } from "../../../model/workspace.js";
import { Survey } from "../../flow/survey.js";
import type { PassObserver } from "../pass.js";
import { misnamedIn, namedWorkspace } from "./named-workspace.js";
import { type Naming, namingsOf } from "./naming.js";
import { pickAfter, withNamings } from "./places.js";
import { type PlainError, plainErrorsIn } from "./plain-errors.js";

type Migrate = (workspace: Workspace, options: MigrationOptions, observer: PassObserver) => Migration;

export function namesErrors({ files }: Workspace, { nameErrors }: MigrationOptions): boolean {
  return [...files.values()].some(
    ({ access, settings }) => access === "convert" && (settings.nameErrors ?? nameErrors),
  );
}

/**
 * Only converted throws get a class, but giving one a class can change which throws are converted. So this migrates,
 * names the errors of the converted throws, and repeats until the named and the converted errors are the same. Each
 * error is named at most once and given up at most once, so this ends.
 */
export function migrateWithNames(
  migrate: Migrate,
  workspace: Workspace,
  options: MigrationOptions,
  observer: PassObserver,
): Migration {
  const catalog = new Survey(workspace);
  const plain = plainErrorsIn(catalog, options);
  if (plain.length === 0) return migrate(workspace, options, observer);

  const givenUp = new Set<PlainError>();
  const attempt = (namings: readonly Naming[], watching: PassObserver): Migration =>
    migrateNamed(migrate, workspace, namings, options, watching);
  for (let namings: readonly Naming[] = []; ;) {
    const migration = attempt(namings, { onStage: observer.onStage });
    const named = new Set(namings.flatMap(({ errors }) => errors));
    const converted = new Set(convertedAmong(plain, migration));
    for (const error of named) if (!converted.has(error)) givenUp.add(error);
    const wanted = [...converted].filter((error) => !givenUp.has(error));
    // The observer must see only the drafts of the final migration, so that one is run again for it.
    const isWatched = observer.onDraft !== undefined || observer.onFault !== undefined;
    if (wanted.length === named.size && wanted.every((error) => named.has(error)))
      return isWatched ? attempt(namings, observer) : migration;
    namings = soundNamings(catalog, wanted, givenUp);
  }
}

/** The namings that compile. Errors that cannot be named are added to `givenUp`. */
function soundNamings(catalog: Survey, wanted: readonly PlainError[], givenUp: Set<PlainError>): Naming[] {
  const namings = namingsOf(catalog, wanted);
  const named = namedWorkspace(catalog.workspace, namings);
  const misnamed = new Set(namings.flatMap((naming) => misnamedIn(named, naming)));
  const sound = new Set(namings.flatMap(({ errors }) => errors).filter((error) => !misnamed.has(error)));
  for (const error of wanted) if (!sound.has(error)) givenUp.add(error);
  return misnamed.size === 0 ? namings : soundNamings(catalog, [...sound], givenUp);
}

function migrateNamed(
  migrate: Migrate,
  workspace: Workspace,
  namings: readonly Naming[],
  options: MigrationOptions,
  observer: PassObserver,
): Migration {
  if (namings.length === 0) return migrate(workspace, options, observer);
  const renames = namings.flatMap(({ changes }) => changes);
  const selection = options.selection && {
    ...options.selection,
    picks: options.selection.picks.map((pick) => pickAfter(workspace, renames, pick)),
  };
  const migration = migrate(namedWorkspace(workspace, namings), { ...options, selection }, observer);
  return withNamings(workspace, namings, migration);
}

function convertedAmong(errors: readonly PlainError[], { sites }: Migration): PlainError[] {
  const keyOf = ({ file, line, column }: Place): string => [file, line, column].join("\n");
  const converted = new Set(sites.filter(({ kind, status }) => kind === "throw" && status === "migrated").map(keyOf));
  return errors.filter(({ statement }) => {
    const source = statement.getSourceFile();
    const { line, character } = source.getLineAndCharacterOfPosition(statement.getStart());
    return converted.has(keyOf({ file: source.fileName, line: line + 1, column: character + 1 }));
  });
}
