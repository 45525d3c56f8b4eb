// Second-order subcells and what the field's damping does, on the CPU.
import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { warningsAfter } from "../../src/run/advice/advice.ts";
import { COLD_PROBLEMS, runColdProblem } from "../../validation/cold.ts";
import { ringing } from "../../validation/magnetised.ts";
import { field, finish } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { WALL_SHOCKS } from "../../validation/references.ts";
import { densityError, tubeCase } from "../../validation/riemann/runs.ts";
import { GAS_TUBES } from "../../validation/riemann/tubes.ts";
import { stored } from "../../validation/stored.ts";
import { noiseGrowth, randomUniform } from "../../validation/uniform.ts";
import { sharedChrome } from "../support/chrome.js";

const cpu = cpuEngine(1);
const chrome = sharedChrome();
const lastRow = (run) => run.clock.history.at(-1);
const warningsOf = (problem) =>
  finish(cpu, problem, (run) => Object.fromEntries(warningsAfter(run)));

test.each(COLD_PROBLEMS)("cold problem %#, $name, holds", (problem) =>
  runColdProblem(cpu, problem, (what, value, least, most) => {
    expect(value, what).toBeGreaterThanOrEqual(least);
    expect(value, what).toBeLessThanOrEqual(most);
  }),
);

test.each(GAS_TUBES)("the gas tube '$name' is within its bound", async (tube) => {
  const { absolute } = await finish(cpu, tubeCase(tube), (run) => densityError(run, tube));
  expect(absolute).toBeLessThan(tube.bound);
});

test("a stiff shock at σ = 10 leaves little ringing, where first-order subcells leave much", async () => {
  const shock = WALL_SHOCKS[2];
  const ringingWith = (more) =>
    finish(cpu, stored("wall-shock", { "define.sigma": 10, "define.r": 1e4, ...more }), (run) =>
      ringing(run, shock),
    );
  expect(await ringingWith({})).toBeLessThan(0.03);
  expect(await ringingWith({ "scheme.subcell_order": 1 })).toBeGreaterThan(0.1);
});

test.each([
  ["explicit", 30],
  ["implicit", 1e4],
])("with HLLC and %s sources, noise on a uniform state does not grow", async (sources, widest) => {
  const more = { "scheme.flux": "hllc", "scheme.sources": sources };
  for (const problem of [
    ...randomUniform(18, 11, widest, more),
    ...randomUniform(6, 13, widest, more, true),
  ])
    expect(await noiseGrowth(cpu, problem, 900), problem.toml).toBeLessThan(1.5);
});

test("HLLC holds a contact and a shear at rest, which LLF smears", async () => {
  const [left, right] = [
    { rho: 10, vy: 0.5 },
    { rho: 1, vy: -0.3 },
  ].map((side) => ({ ...GAS_TUBES[0].left, p: 1, ...side }));
  const tube = { ...GAS_TUBES[0], left, right };
  const changeWith = (flux) =>
    finish(cpu, tubeCase(tube, { "scheme.flux": flux }), async (run) => {
      const rho = await field(run, "rho_total");
      return Math.max(
        ...rho.map((value, i) => Math.abs(value / (i < rho.length / 2 ? 10 : 1) - 1)),
      );
    });
  expect(await changeWith("hllc")).toBeLessThan(1e-12);
  expect(await changeWith("llf")).toBeGreaterThan(0.1);
});

test.each(["none", "subcell", "tvb"])(
  "in a thin plasma the field's loss is all booked as damped, and warned of, with limiter %s",
  async (limiter) => {
    const coarse = { "domain.cells": 6, "scheme.limiter": limiter, "scheme.tvb_constant": 0 };
    await finish(cpu, stored("light-wave", coarse), (run) => {
      const [first, last] = [run.clock.history[0], lastRow(run)];
      const lost = first.energy_total - last.energy_total;
      // The time stepping damps the wave a little too.
      expect(Math.abs(last.energy_damped / lost - 0.9)).toBeLessThan(0.1);
      expect(last.energy_returned).toBeLessThan(1e-6 * lost);
      expect(warningsAfter(run).get("damping")).toMatch(
        /^(?=.*damped [\d.]+%).* scheme.order = 4, or more cells/,
      );
    });
  },
);

test("each remedy of that warning works", async () => {
  for (const more of [{ "domain.cells": 6, "scheme.order": 4 }, { "domain.cells": 16 }])
    expect(await warningsOf(stored("light-wave", more))).not.toHaveProperty("damping");
});

test("with heating_width = 0 the same loss is returned instead", async () => {
  const problem = stored("light-wave", {
    "define.n": 1e-3,
    "domain.cells": 8,
    "time.end": 3,
    "scheme.heating_width": 0,
  });
  const damped = stored("light-wave", { "define.n": 1e-3, "domain.cells": 8, "time.end": 3 });
  const [all, none] = [await finish(cpu, problem, lastRow), await finish(cpu, damped, lastRow)];
  expect(all.energy_damped).toBe(0);
  expect(all.energy_returned / (none.energy_damped + none.energy_returned)).toBeCloseTo(1, 1);
});

test.each(["element-64", "tile-128"])(
  "%s estimates the heat of a warm, smooth run from some of its steps",
  async (schedule) => {
    const problem = builtIn("gem", [12, 6], 3, { "time.end": 40 });
    const exact = await finish(cpu, problem, lastRow);
    const estimated = await finish(chrome.on({ schedule }), problem, lastRow);
    expect(exact.energy_returned).toBeGreaterThan(0.01);
    expect(Math.abs(estimated.energy_returned / exact.energy_returned - 1)).toBeLessThan(0.1);
    expect(estimated.energy_damped).toBe(0);
  },
);
