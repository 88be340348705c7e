// eslint-disable-next-line @typescript-eslint/no-require-imports -- An import has Node scan a megabyte for its exports.
import morph = require("ts-morph");

// eslint-disable-next-line @typescript-eslint/no-namespace -- Only a namespace can give the copy below its types.
namespace bundled {
  // We use the compiler that ts-morph bundles, since the user's own `typescript` may be version 7, which lacks this
  // API.
  export import ts = morph.ts;
}
// Each member of `morph.ts` is a getter, which a walk over every node would call millions of times. A plain copy is
// faster.
Object.assign(bundled, { ts: { ...morph.ts } });

export import ts = bundled.ts;
export import MorphProject = morph.Project;
