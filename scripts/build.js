// Builds dist/: the command line, the library for Node and for browsers, and the page.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const out = process.argv[2] ?? "dist";
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const common = {
  bundle: true,
  format: "esm",
  charset: "utf8",
  loader: { ".wgsl": "text", ".toml": "text" },
  logLevel: "warning",
};

rmSync(out, { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: { cli: "src/cli/main.ts", index: "src/library/node.ts" },
    outdir: out,
    platform: "node",
    target: "node20",
    splitting: true,
    external: Object.keys({
      ...manifest.dependencies,
      ...manifest.optionalDependencies,
      ...manifest.peerDependencies,
    }),
  }),
  build({ ...common, entryPoints: ["src/library/browser.ts"], outdir: out, target: "es2022" }),
  build({
    ...common,
    entryPoints: ["src/page/main.ts"],
    outdir: `${out}/site`,
    target: "es2022",
    splitting: true,
    minify: true,
  }),
]);
for (const name of ["harness.html", "index.html"])
  copyFileSync("harness.html", `${out}/site/${name}`);
