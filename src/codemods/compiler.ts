// eslint-disable-next-line @typescript-eslint/no-require-imports -- An import has Node scan a megabyte for its exports.
import morph = require("ts-morph");

// The user's own `typescript` may be version 7, which has no such API.
export import ts = morph.ts;
export import MorphProject = morph.Project;
