// `npm run validate [check …]` runs the checks of docs/validation.md, and redraws their figures.
import { chromeEngine } from "../src/host/chrome-engine.ts";
import { cpuEngine } from "../src/host/engine.ts";
import { duration } from "../src/run/format.ts";
import { GALLERY } from "../src/case/gallery.ts";
import { ohmsLaw } from "./ohm.ts";
import { builtInCase } from "./built-in.ts";
import { gem, gemAtPaperSize, gemOfThePaper } from "./gem.ts";
import { Lab } from "./lab.ts";
import { largeState } from "./large.ts";
import { limiters } from "./limiters.ts";
import { linearTheory } from "./linear.ts";
import { coldSheet, transverseTube, wallShock } from "./magnetised.ts";
import { openBoundaries } from "./open.ts";
import { oscillations } from "./oscillations.ts";
import { atRest, noise, walls } from "./quiet.ts";
import { blast, fourthOrder, orszagTang } from "./shocks-2d.ts";
import { currentSheet, orders, tables } from "./smooth.ts";
import { alfven, bothMethods, stiffNoise, stiffRandom, stiffShocks, stiffTable } from "./stiff.ts";
import { gemIn3d, refinedGem, threeDimensions } from "./three-dimensions.ts";
import { brioWu, randomProblems, shockTubes } from "./tubes.ts";
import { units } from "./units.ts";

const CHECKS = new Map<string, (lab: Lab) => Promise<void>>([
  ["tables", tables],
  ["orders", orders],
  ["linear", linearTheory],
  ["at-rest", atRest],
  ["noise", noise],
  ["walls", walls],
  ["units", units],
  ...[...GALLERY.keys()].map((name) => [`case:${name}`, builtInCase(name)] as const),
  ["ohm", ohmsLaw],
  ["wall-shock", wallShock],
  ["cold-sheet", coldSheet],
  ["transverse-tube", transverseTube],
  ["oscillations", oscillations],
  ["alfven", alfven],
  ["stiff-table", stiffTable],
  ["stiff-shocks", stiffShocks],
  ["stiff-random", stiffRandom],
  ["stiff-noise", stiffNoise],
  ["both-methods", bothMethods],
  ["current-sheet", currentSheet],
  ["brio-wu", brioWu],
  ["shock-tubes", shockTubes],
  ["random", randomProblems],
  ["blast", blast],
  ["orszag-tang", orszagTang],
  ["order-4", fourthOrder],
  ["limiters", limiters],
  ["gem", gem],
  ["gem-paper", gemOfThePaper],
  ["open", openBoundaries],
  ["3d", threeDimensions],
  ["gem-3d", gemIn3d],
  ["refined-gem", refinedGem],
  ["large", largeState],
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
