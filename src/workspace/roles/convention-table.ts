export interface Convention {
  /** Applies where the package depends on one of these; a name ending in "/" stands for a whole scope. */
  readonly dependencies?: readonly string[];
  /** Tested on the path from the package, without the extension. */
  readonly path: RegExp;
  /** Every export, if left out. */
  readonly exports?: RegExp;
}

const REMIX = ["@remix-run/", "@react-router/"];
const HTTP_METHODS = "GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|ALL";
const named = (...names: string[]): RegExp => new RegExp(`^(?:${names.join("|")})$`);

/** The exports that a framework or tool finds by their name and place, with no import to show for it. */
export const CONVENTIONS: readonly Convention[] = [
  // Configuration, task runners and stories.
  { path: /^(?:\.?config\/)?[^/]+\.(?:config|conf|workspace)(?:\.\w+)?$|^\.[^/]+$|^\.[^/]+\// },
  { path: /\.config$|(?:^|\/)global[-.]?(?:setup|teardown)$/i, exports: named("default", "setup", "teardown") },
  { path: /(?:^|\/)(?:gulp|grunt|knex|danger|plop|jake|hereby)file(?:\.babel|\/index)?$/i },
  { path: /\.(?:stories|story)$|(?:^|\/)__mocks__\// },
  { path: /(?:^|\/)(?:migrations?|seeds?|seeders)\//, exports: named("default", "up", "down", "seed") },

  // File names that mean the same in whichever framework they appear.
  { path: /(?:^|\/)\+[^/]+$/ },
  { path: /(?:^|\/)(?:app|pages|routes|api)\//, exports: named(HTTP_METHODS) },

  // Modules whose exports become remote calls, with results that are serialised on the way back.
  { dependencies: ["@sveltejs/kit", "telefunc"], path: /\.(?:remote|telefunc)$/ },
  { dependencies: ["blitz", "@blitzjs/"], path: /(?:^|\/)(?:queries|mutations)\//, exports: named("default") },
  { dependencies: ["@temporalio/"], path: /(?:^|[/.-])(?:workflows?|activit(?:y|ies))(?:\/|$)/ },
  {
    dependencies: ["piscina", "tinypool", "jest-worker", "comlink-loader", "workerize-loader", "vite-plugin-comlink"],
    path: /worker(?:s?\/|$)/i,
  },
  { dependencies: ["vitepress"], path: /\.(?:data|paths)$/, exports: named("default") },

  // Serverless platforms.
  { path: /^middleware$/, exports: named("default") },
  { path: /^/, exports: named("handler", "lambdaHandler") },
  { path: /^(?:netlify\/(?:edge-)?functions|functions|api)\//, exports: named("default", String.raw`onRequest\w*`) },
  {
    dependencies: ["aws-lambda", "@types/aws-lambda", "aws-cdk-lib", "serverless", "sst"],
    path: /^/,
    exports: /[Hh]andler$|^(?:main|handle)$/,
  },
  {
    dependencies: ["wrangler", "@cloudflare/", "@azure/functions", "@types/bun", "bun-types", "@types/k6"],
    path: /^/,
    exports: named("default"),
  },
  { dependencies: ["firebase-functions", "@google-cloud/functions-framework"], path: /^(?:src\/)?(?:index|main)$/ },

  // Web frameworks.
  {
    dependencies: ["next", "blitz", "vinext"],
    path: /^(?:src\/)?(?:app|pages)\//,
    exports: named(
      "default",
      String.raw`get(?:Static(?:Props|Paths)|ServerSideProps|InitialProps)`,
      String.raw`generate(?:Metadata|StaticParams|Viewport|ImageMetadata|Sitemaps)`,
      "reportWebVitals",
    ),
  },
  {
    dependencies: ["next", "blitz", "vinext"],
    path: /^(?:src\/)?(?:middleware|proxy|instrumentation(?:-client)?|mdx-components|cache-handler|i18n(?:\/request)?)$/,
  },
  {
    dependencies: REMIX,
    path: /^/,
    exports: named(
      "(?:client)?(?:[Ll]oader|[Aa]ction|[Mm]iddleware)",
      "meta",
      "links",
      "headers",
      "shouldRevalidate",
      "handle",
      "getLoadContext",
      "unstable_(?:clientM|m)iddleware",
    ),
  },
  { dependencies: REMIX, path: /^(?:app|src)\//, exports: named("default") },
  { dependencies: [...REMIX, "@solidjs/start", "@builder.io/", "@qwik.dev/"], path: /(?:^|\/)entry[.-]\w+$/ },
  {
    dependencies: ["@sveltejs/kit"],
    path: /^src\/(?:hooks(?:\.\w+)?(?:\/index)?|params(?:\/.+)?|service-worker(?:\/index)?|instrumentation\.server)$/,
  },
  {
    // Whole folders are imported automatically.
    dependencies: ["nuxt", "nitropack", "nitro"],
    path: /^(?:layers\/[^/]+\/)?(?:(?:src|app)\/)?(?:composables|utils|stores?|shared|middleware|plugins|modules|pages|layouts|server|routes|api|tasks)\//,
  },
  {
    dependencies: ["unplugin-auto-import", "wxt"],
    path: /^(?:src\/)?(?:composables|hooks|utils|stores?|entrypoints)\//,
  },
  {
    dependencies: ["astro"],
    path: /^src\/(?:pages\/|(?:middleware|actions)(?:\/index)?$|app$|(?:content|live)[./]config$)/,
    exports: named("default", "getStaticPaths", "onRequest", "server", "collections", "get|post|put|patch|del|all"),
  },
  {
    dependencies: ["gatsby"],
    path: /(?:^|\/)gatsby-(?:node|browser|ssr|config)$|^src\/(?:(?:pages|templates|api)\/|html$)/,
  },
  // Any module can be made a page's component.
  { dependencies: ["gatsby"], path: /^/, exports: named("getServerData") },
  {
    dependencies: [
      "expo-router",
      "@solidjs/start",
      "@builder.io/",
      "@qwik.dev/",
      "@tanstack/react-start",
      "@analogjs/",
      "vike",
      "waku",
      "umi",
    ],
    path: /^(?:src\/)?(?:app|routes|pages|server|middleware)(?:\/|$)/,
    exports: named(
      "default",
      "on[A-Z]\\w*",
      "head",
      "loader",
      "load",
      "action",
      "route",
      "routeData",
      "generateMetadata",
      "getConfig",
      "generateStaticParams",
    ),
  },
  { dependencies: ["@redwoodjs/"], path: /^src\/(?:services|functions|directives)\/|Cell$/ },
  { dependencies: ["convex"], path: /^convex\// },
  {
    dependencies: ["@strapi/", "@medusajs/", "@adonisjs/", "egg", "@fastify/autoload", "@oclif/"],
    path: /^/,
    exports: named("default"),
  },

  // Editor extensions.
  { dependencies: ["@types/vscode", "coc.nvim"], path: /^/, exports: named("activate", "deactivate") },
];
