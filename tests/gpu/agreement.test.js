import { expect, test } from "vitest";
import { blockDifferences } from "../../bench/agreement.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { measureRow } from "../../src/run/history.ts";
import { start } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { sharedChrome } from "../support/chrome.js";
import { LOPSIDED_CARRIED } from "../support/states.js";

const chrome = sharedChrome();

/** Every variable is alive, and nothing is symmetric. */
function busyCase(cells, order, boundary, more) {
  const y = cells.length > 1;
  const wave = (n) => `sin(x + ${n}${y ? " - y" : ""})`;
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
      domain: { x: [0, "2*pi"], ...(y && { y: [0, "2*pi"] }), cells, boundary },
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

async function after100Steps(engine, problem) {
  const run = await start(engine, problem);
  await run.advance({ maxSteps: 100 });
  const { nodes } = await run.solver.read(run.grid.allRows);
  const row = await measureRow(problem, run.grid, run.solver, run.clock);
  await run.solver.dispose();
  return { nodes, row };
}

const meanDifference = (a, b) =>
  a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) /
  a.reduce((sum, value) => sum + Math.abs(value), 0);

const SUBCELL = { "scheme.limiter": "subcell", "define.step": "abs(x - 3) < 1 ? 4 : 1" };
const TVB = { ...SUBCELL, "scheme.limiter": "tvb", "scheme.tvb_constant": 3 };
const PAPER = { "physics.chi": 1.1, "scheme.field_heating": false };
const BACKGROUND = { "physics.background_charge": "0.3 + 0.1*cos(x)" };
const STIFF = {
  "scheme.sources": "implicit",
  "ion.charge_to_mass": 1300,
  "electron.charge_to_mass": -4000,
};
const BOTH = ["element-64", "tile-64"];
const OTHER_SHAPES = ["element-16", "tile-128"];

test.each([
  [
    [37],
    2,
    { x: "periodic" },
    { forcing: { ez: "sin(x - t)", mass_ion: 0.01, energy_ion: 0.02 } },
    BOTH,
  ],
  [[37], 2, { x: ["wall", "outflow"] }, { ...SUBCELL, ...PAPER, ...BACKGROUND }, OTHER_SHAPES],
  [[37], 3, { x: "periodic" }, TVB, OTHER_SHAPES],
  [[37], 3, { x: ["outflow", "wall"] }, { "scheme.llf_speed": "acoustic" }, BOTH],
  [[37], 4, { x: "periodic" }, PAPER, BOTH],
  [[37], 4, { x: ["wall", "outflow"] }, SUBCELL, OTHER_SHAPES],
  [[7, 5], 2, { x: ["outflow", "wall"], y: "periodic" }, TVB, BOTH],
  [
    [7, 5],
    3,
    { x: "periodic", y: ["wall", "outflow"] },
    { ...SUBCELL, ...BACKGROUND },
    OTHER_SHAPES,
  ],
  [[37], 4, { x: ["wall", "outflow"] }, { ...TVB, ...STIFF, ...BACKGROUND }, BOTH],
  [[7, 5], 3, { x: "periodic", y: ["wall", "outflow"] }, { ...SUBCELL, ...STIFF }, BOTH],
  [[5, 3], 4, { x: ["wall", "outflow"], y: "periodic" }, { "scheme.cfl": 0.04 }, BOTH],
])(
  "%j cells, order %i, %j, %j: the GPU follows the CPU",
  async (cells, order, boundary, more, schedules) => {
    const problem = busyCase(cells, order, boundary, more);
    const cpu = await after100Steps(cpuEngine(), problem);
    if (problem.limiter !== "none")
      expect(cpu.row[`limited_${problem.limiter}`]).toBeGreaterThan(20);
    for (const schedule of schedules) {
      const gpu = await after100Steps(chrome.on({ schedule }), problem);
      // Minmod amplifies round-off, so with it the two agree in the mean, not at every node.
      const difference =
        problem.limiter === "tvb"
          ? meanDifference(cpu.nodes, gpu.nodes)
          : Math.max(...blockDifferences(cpu.nodes, gpu.nodes));
      expect(difference, schedule).toBeLessThan(1e-4);
      for (const [column, value] of Object.entries(cpu.row)) {
        // These columns are differences, which may be near 0.
        const size = /^(momentum|energy_(error|boundary|forcing))/.test(column)
          ? 0.1 * cpu.row.energy_total
          : Math.abs(value);
        expect(Math.abs(gpu.row[column] - value), column).toBeLessThanOrEqual(
          (column.startsWith("limited") ? 0.01 : 1e-4) * size,
        );
      }
    }
  },
);

test.each(BOTH)("%s limits the same elements to the bounds as the CPU does", async (schedule) => {
  const problem = busyCase(
    [37],
    4,
    { x: "periodic" },
    { "define.step": "abs(x - 3) < 1 ? 1 : 1e-3" },
  );
  const [cpu, gpu] = [
    await start(cpuEngine(), problem),
    await start(chrome.on({ schedule }), problem),
  ];
  for (const run of [cpu, gpu]) await run.advance({ maxSteps: 3 });
  const [expected, found] = await Promise.all(
    [cpu, gpu].map((run) => run.solver.read(run.grid.allRows)),
  );
  expect(cpu.clock.counts.limited_bounds).toBeGreaterThan(0);
  expect(gpu.clock.counts).toEqual(cpu.clock.counts);
  expect(Math.max(...blockDifferences(expected.nodes, found.nodes))).toBeLessThan(1e-4);
  expected.activity.forEach((value, element) =>
    expect(found.activity[element]).toBeCloseTo(value, 3),
  );
});
