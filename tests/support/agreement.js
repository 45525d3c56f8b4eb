import { expect } from "vitest";
import { watchesHeat } from "../../src/case/heating.ts";
import { blockDifferences } from "../../src/doctor/agreement.ts";
import { referenceEngine } from "../../src/host/engine.ts";
import { historyRow, measureState } from "../../src/run/measure/history.ts";
import { start } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { LOPSIDED_CARRIED } from "./states.js";

/** Every variable is alive, and nothing is symmetric. */
export function busyCase(cells, order, boundary, more) {
  const axes = ["x", "y", "z"].slice(0, cells.length);
  const wave = (n) => `sin(${n} + ${axes.join(" - ")})`;
  const fluid = (name, n) => ({
    ...{
      [`${name}.rho`]: `(0.1 + 0.03*${wave(n)}) * step`,
      [`${name}.p`]: `(0.2 + 0.05*${wave(n + 1)}) * step`,
    },
    ...Object.fromEntries(
      ["ux", "uy", "uz"].map((key, k) => [`${name}.${key}`, `0.1 + 0.3*${wave(n + k)}`]),
    ),
  });
  return builtIn("gem", undefined, order, {
    ...LOPSIDED_CARRIED,
    ...{
      domain: { ...Object.fromEntries(axes.map((name) => [name, [0, "2*pi"]])), cells, boundary },
      output: { history_every: 80 },
      "scheme.cfl": 0.1,
      "scheme.sources": "explicit",
      "define.step": 1,
    },
    ...{ ...fluid("ion", 1), ...fluid("electron", 2) },
    field: Object.fromEntries(
      ["bx", "by", "bz", "ex", "ey", "ez"].map((key, k) => [key, `0.2 + 0.3*${wave(k)}`]),
    ),
    ...more,
  });
}

async function afterSteps(engine, problem, maxSteps) {
  const run = await start(engine, problem);
  const { rates } = await run.solver.probe(problem.start);
  await run.advance({ maxSteps });
  const { nodes } = await run.solver.read(run.grid.allRows);
  const row = historyRow(problem, await measureState(problem, run.solver, run.clock.t), run.clock);
  await run.solver.dispose();
  return { nodes, row, rates };
}

const meanDifference = (a, b) =>
  a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) /
  a.reduce((sum, value) => sum + Math.abs(value), 0);

export const SUBCELL = { "scheme.limiter": "subcell", "define.step": "abs(x - 3) < 1 ? 4 : 1" };
export const TVB = { ...SUBCELL, "scheme.limiter": "tvb", "scheme.tvb_constant": 3 };
export const PAPER = { "physics.chi": 1.1, "scheme.field_heating": false };
export const BACKGROUND = { "physics.background_charge": "0.3 + 0.1*cos(x)" };
export const STIFF = {
  "scheme.sources": "implicit",
  "ion.charge_to_mass": 1300,
  "electron.charge_to_mass": -4000,
};
export const BOTH = ["element-64", "tile-64"];
export const OTHER_SHAPES = ["element-16", "tile-128"];

export async function expectAgreement(chrome, problem, schedules, steps = 100) {
  const cpu = await afterSteps(referenceEngine(), problem, steps);
  if (problem.limiter !== "none") expect(cpu.row[`limited_${problem.limiter}`]).toBeGreaterThan(20);
  for (const schedule of schedules) {
    const gpu = await afterSteps(chrome.on({ schedule }), problem, steps);
    // Minmod amplifies round-off, so with it the two agree in the mean, not at every node.
    const difference =
      problem.limiter === "tvb"
        ? meanDifference(cpu.nodes, gpu.nodes)
        : Math.max(...blockDifferences(cpu.nodes, gpu.nodes));
    expect(difference, schedule).toBeLessThan(1e-4);
    for (const [name, rate] of Object.entries(cpu.rates))
      expect(Math.abs(gpu.rates[name] - rate), name).toBeLessThanOrEqual(1e-4 * rate);
    for (const [column, value] of Object.entries(cpu.row)) {
      // A GPU only samples this where it does not watch the heat. tests/physics/shocks.test.js holds that.
      if (column === "energy_returned" && !watchesHeat(problem)) continue;
      // These columns are differences, which may be near 0.
      const size = /^(momentum|energy_(error|boundary|forcing|damped|returned))/.test(column)
        ? 0.1 * cpu.row.energy_total
        : Math.abs(value);
      expect(Math.abs(gpu.row[column] - value), column).toBeLessThanOrEqual(
        (column.startsWith("limited") ? 0.01 : 1e-4) * size,
      );
    }
  }
}
