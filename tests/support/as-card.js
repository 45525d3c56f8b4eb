// `npm run test:card` runs the tests of `npm test` with the software adapter dressed as a discrete card.
import { spawnSync } from "node:child_process";

const preload = `--import=${new URL("fake-card.js", import.meta.url).href}`;
// A software adapter runs a card's kernels several times more slowly than its own.
const args = [
  "vitest",
  "run",
  "--project",
  "main",
  "--testTimeout",
  "900000",
  ...process.argv.slice(2),
];
const env = { ...process.env, NODE_OPTIONS: preload };
process.exitCode = spawnSync("npx", args, { env, stdio: "inherit" }).status ?? 1;
