import { dependsOnAny, type Package } from "../layout/packages.js";
import { childOf, relative } from "../paths.js";

interface Scanned {
  /** Applies where the package depends on one of these; a name ending in "/" stands for a whole scope. */
  readonly dependencies?: readonly string[];
  /** Tested on a folder's path from the package, with a slash at its end. */
  readonly path: RegExp;
}

const top = (names: string): RegExp => new RegExp(`^(?:src/)?(?:${names})/`);

/** Where a framework takes every file for a route, a function, a migration or something to import everywhere. */
const SCANNED: readonly Scanned[] = [
  { path: /^(?:netlify|supabase)\/(?:edge-)?functions\/|(?:^|\/)(?:migrations?|seeds?|seeders)\// },
  { dependencies: ["next", "blitz", "vinext"], path: top("app|pages|api|public") },
  { dependencies: ["expo-router"], path: top("app") },
  { dependencies: ["@remix-run/", "@react-router/"], path: /^(?:app|src)\/routes\// },
  { dependencies: ["@sveltejs/kit"], path: top("routes|params|static|service-worker") },
  { dependencies: ["astro"], path: top("pages|content|public") },
  { dependencies: ["gatsby"], path: top("pages|api|plugins|static") },
  {
    dependencies: ["nuxt", "nitropack", "nitro"],
    path: /^(?:layers\/[^/]+\/)?(?:(?:src|app|shared)\/)?(?:components|composables|utils|types|stores?|middleware|plugins|modules|pages|layouts|server|routes|api|tasks|public)\//,
  },
  {
    dependencies: ["@solidjs/start", "@builder.io/", "@qwik.dev/", "@tanstack/react-router", "@tanstack/react-start"],
    path: top("routes"),
  },
  { dependencies: ["@analogjs/"], path: top("app/pages|server") },
  { dependencies: ["vike", "waku", "umi", "@docusaurus/"], path: top("pages|models|mock") },
  {
    dependencies: ["unplugin-auto-import", "wxt"],
    path: top("composables|hooks|utils|stores?|components|entrypoints"),
  },
  { dependencies: ["vercel", "@vercel/node"], path: /^api\// },
  { dependencies: ["wrangler", "@cloudflare/"], path: /^functions\// },
  { dependencies: ["@redwoodjs/"], path: top("functions|services|directives|graphql|pages") },
  { dependencies: ["@strapi/", "@medusajs/"], path: top("api|config|jobs|links|subscribers|workflows") },
  { dependencies: ["@adonisjs/", "@oclif/"], path: top("commands|config") },
  { dependencies: ["egg"], path: /^app\// },
  { dependencies: ["@fastify/autoload"], path: top("routes|plugins") },
];

/** Platforms and loaders that leave no trace in package.json favour these names. */
const SUSPECT = /(?:^|\/)(?:pages|routes|api|functions|commands|middlewares?|plugins|composables|public|static)\//;

export function isScanned(owner: Package, folder: string): boolean {
  const path = pathWithin(owner, folder);
  return SCANNED.some((rule) => rule.path.test(path) && (!rule.dependencies || dependsOnAny(owner, rule.dependencies)));
}

export function mayBeScanned(owner: Package, folder: string): boolean {
  return SUSPECT.test(pathWithin(owner, folder)) || isScanned(owner, folder);
}

function pathWithin(owner: Package, folder: string): string {
  return childOf(relative(owner.folder, folder), "");
}
