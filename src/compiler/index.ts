// eslint-disable-next-line @typescript-eslint/no-require-imports -- An import has Node scan a megabyte for its exports.
import morph = require("ts-morph");

// eslint-disable-next-line @typescript-eslint/no-namespace -- Only a namespace can give the copy below its types.
namespace bundled {
  // The user's own `typescript` may be version 7, which has no such API.
  export import ts = morph.ts;
}
// Each of its members is a getter, which a walk over every node would call millions of times.
Object.assign(bundled, { ts: { ...morph.ts } });

export import ts = bundled.ts;
export import MorphProject = morph.Project;
