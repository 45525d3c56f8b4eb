// [derived] and [history] on the device.
import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { start } from "../../validation/measures.ts";
import { ohmResidual } from "../../validation/ohm.ts";
import { stored } from "../../validation/stored.ts";
import { sharedChrome } from "../support/chrome.js";
import { expectClosedForms, polynomialCase } from "../support/diagnostics.js";

const chrome = sharedChrome();
const gpu = (slabs) => chrome.on({ schedule: "element-64", slabs });

test.each([
  [[150], false, 2],
  [[37], true, 1],
  [[70, 3], false, 1],
  [[21, 5], true, 3],
  [[20, 3, 2], false, 1],
  [[21, 2, 3], true, 2],
])(
  "on %j cells (refined: %s) in %i slabs, each column meets its closed form",
  (cells, refined, slabs) => expectClosedForms(gpu(slabs), cells, refined, 2e-5),
);

async function firstRow(engine, problem) {
  const run = await start(engine, problem);
  await run.begin();
  await run.solver.dispose();
  return run.clock.history[0];
}

test("more columns than one pass takes, and one that is not a number", async () => {
  const powers = Array.from({ length: 40 }, (_, i) => [
    `c${i}`,
    `${i % 2 ? "max" : "mean"}(bz + ${i})`,
  ]);
  const history = { ...Object.fromEntries(powers), bad: "max(sqrt(1 - bz))" };
  const row = await firstRow(gpu(1), polynomialCase([9], false, { history }));
  powers.forEach(([name], i) => expect(row[name]).toBeCloseTo(i + (i % 2 ? 4 : 4 / 3), 4));
  expect(row.bad).toBeNaN();
});

test("columns hold in units that f32 cannot", async () => {
  const history = { slope: "rms(ddx(by*sin(x/L)))", square: "integral(p_ion^2)" };
  const problem = stored("scaled-tube", { "define.d": 1e-40, "define.L": 1e15, history });
  const [expected, found] = [await firstRow(cpuEngine(), problem), await firstRow(gpu(1), problem)];
  for (const name of Object.keys(history)) expect(found[name] / expected[name]).toBeCloseTo(1, 4);
});

test("the terms of Ohm's law sum to E, the better the finer the cells", async () => {
  const [coarse, fine] = [
    await ohmResidual(cpuEngine(), 24, 5),
    await ohmResidual(cpuEngine(), 48, 5),
  ];
  coarse.forEach((value, k) => expect(fine[k]).toBeLessThan(value / 2));
});
