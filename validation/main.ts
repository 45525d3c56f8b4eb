// `npm run validate [check …]` runs the checks of docs/validation.md, and redraws their figures.
import { chromeEngine } from "../src/host/chrome-engine.ts";
import { cpuEngine } from "../src/host/engine.ts";
import { duration } from "../src/run/format.ts";
import { gem, gemAtPaperSize } from "./gem.ts";
import { Lab } from "./lab.ts";
import { limiters } from "./limiters.ts";
import { blast, fourthOrder, orszagTang } from "./shocks-2d.ts";
import { currentSheet, orders, tables } from "./smooth.ts";
import { brioWu, randomProblems, shockTubes } from "./tubes.ts";

const CHECKS = new Map([
  ["tables", tables],
  ["orders", orders],
  ["current-sheet", currentSheet],
  ["brio-wu", brioWu],
  ["shock-tubes", shockTubes],
  ["random", randomProblems],
  ["blast", blast],
  ["orszag-tang", orszagTang],
  ["order-4", fourthOrder],
  ["limiters", limiters],
  ["gem", gem],
  ["gem-256", gemAtPaperSize],
]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...CHECKS.keys()];
const unknown = names.find((name) => !CHECKS.has(name));
if (unknown !== undefined) {
  console.error(`There is no check "${unknown}". Choose from: ${[...CHECKS.keys()].join(", ")}.`);
  process.exit(2);
}

const gpu = await chromeEngine();
const lab = new Lab({ gpu, cpu: cpuEngine() });
console.log(`Adapter: ${gpu.adapter.name}`);
try {
  for (const name of names) {
    const begun = performance.now();
    await CHECKS.get(name)?.(lab);
    console.log(`       ${name} took ${duration((performance.now() - begun) / 1000)}`);
  }
} finally {
  await gpu.close();
}
console.log(`${lab.passed} passed, ${lab.failed} failed`);
process.exitCode = lab.failed > 0 ? 1 : 0;
