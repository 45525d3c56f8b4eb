// Conservation laws and jump conditions, on both back ends.
import { describe, expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { worstJump } from "../../validation/magnetised.ts";
import { asymmetry, energyDrift, finish } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { largestError, threadedBox } from "../../validation/quiet.ts";
import { WALL_SHOCKS } from "../../validation/references.ts";
import { stored } from "../../validation/stored.ts";
import { divergenceError, unitDependence } from "../../validation/units.ts";
import { sharedChrome } from "../support/chrome.js";

const chrome = sharedChrome();
const gpu = chrome.on({ schedule: "element-64" });
const lastRow = ({ clock }) => clock.history.at(-1);

describe.each([
  ["CPU", cpuEngine(), 1e-12],
  ["GPU", gpu, 1e-6],
])("on the %s", (_, engine, roundOff) => {
  test.each(WALL_SHOCKS)("a shock at σ = $sigma meets the jump conditions", async (shock) => {
    expect(await worstJump(engine, shock, {})).toBeLessThan(shock.sigma === 10 ? 0.04 : 0.01);
    expect(await worstJump(engine, shock, { "scheme.limiter": "tvb" })).toBeLessThan(0.05);
  });

  test("walls hold an oblique field, with a limiter that would flatten any jump", async () => {
    const box = threadedBox({ "scheme.limiter": "tvb", "scheme.tvb_constant": 0, "time.end": 0.3 });
    expect(await finish(engine, box, largestError)).toBeLessThan(roundOff);
  });

  test("walls hold a potential field, which varies along them", async () => {
    const field = { bx: "0.1*sin(x)*cosh(y)", by: "-0.1*cos(x)*sinh(y)" };
    const box = threadedBox({ field, exact: field, "time.end": 3 });
    expect(await finish(engine, box, largestError)).toBeLessThan(1e-4);
  });

  test("the history has a uniform flow's momentum and energies, and what flows in", async () => {
    const row = await finish(engine, stored("wall-shock", { "time.end": 20 }), ({ clock }) => ({
      ...clock.history[0],
      inflow: lastRow({ clock }).energy_boundary,
    }));
    // Γ = 10, ρ = 1, p = 0.01 and B = 10, over a length of 70.
    const flux = 1.04 * 10 * Math.sqrt(99) + 10 * Math.sqrt(99);
    const expected = {
      momentum_x: -70 * flux,
      energy_kinetic_ion: 70 * 0.5 * 10 * 9,
      energy_thermal_electron: 70 * 0.005 * (4 * 100 - 1),
      inflow: 20 * flux,
    };
    for (const [name, value] of Object.entries(expected))
      expect(Math.abs(row[name] / value - 1), name).toBeLessThan(100 * roundOff);
  });

  test("the audit counts a light pulse that leaves at an angle, and an antenna's work", async () => {
    const pulse = { ez: "exp(-30*((x - 0.6)^2 + (y - 0.3)^2))" };
    const open = { "domain.boundary": "outflow", "domain.cells": [10, 9], field: pulse };
    const antenna = {
      forcing: { ez: "sin(9*t)*sin(pi*x)", energy_ion: 0.01, mass_electron: 1e-3 },
    };
    await finish(
      engine,
      threadedBox({ ...open, ...antenna, exact: {}, "scheme.cfl": 0.05, "time.end": 0.7 }),
      (run) => {
        const { energy_boundary, energy_forcing } = lastRow(run);
        expect(Math.min(-energy_boundary, energy_forcing)).toBeGreaterThan(1e-3);
        expect(energyDrift(run)).toBeLessThan(1e-5);
      },
    );
  });
});

test.each(["subcell", "tvb"])(
  "with %s, the GPU's result is the same in any units",
  async (limiter) => {
    const scales = [
      [1e-9, 1e13],
      [1e18, 1e-24],
      [1, 1e-8],
    ];
    expect(await unitDependence(gpu, scales, { "scheme.limiter": limiter })).toBeLessThan(1e-4);
  },
);

test("the GPU measures a divergence in astrophysical units", async () => {
  expect(await divergenceError(gpu)).toBeLessThan(1e-3);
});

test("tvb keeps the blast symmetric in f32", async () => {
  const blast = builtIn("blast", [24, 24], 3, { "scheme.limiter": "tvb" });
  expect(await finish(gpu, blast, (run) => asymmetry(run, true, false))).toBeLessThan(1e-5);
});
