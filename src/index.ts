export { migrate, type MigrateOptions } from "./cli/migrate.js";
export type { Report } from "./cli/report.js";
export { UserError } from "./user-error.js";
