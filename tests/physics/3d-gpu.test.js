// The GPU in 3D and on refined grids, on sizes that fit no workgroup evenly.
import { expect, test } from "vitest";
import { start } from "../../validation/measures.ts";
import {
  BACKGROUND,
  BOTH,
  STIFF,
  SUBCELL,
  TVB,
  busyCase,
  expectAgreement,
} from "../support/agreement.js";
import { sharedChrome } from "../support/chrome.js";

const chrome = sharedChrome();
const refined = (...axes) => ({
  "domain.refine": Object.fromEntries(axes.map((name, k) => [name, `2 + sin(${name} + ${k})`])),
});
const OPEN = { x: ["wall", "outflow"], y: ["outflow", "wall"], z: ["wall", "outflow"] };

test.each([
  [[37], 3, { x: ["outflow", "wall"] }, { ...TVB, ...refined("x") }, ["element-64"]],
  [
    [7, 5],
    3,
    { y: "outflow" },
    { ...SUBCELL, ...BACKGROUND, ...refined("x", "y"), forcing: { ez: 0.1 } },
    BOTH,
  ],
  [[5, 4, 3], 2, OPEN, { ...TVB, ...refined("y", "z") }, ["element-16", "tile-128"]],
  [
    [5, 3, 2],
    3,
    { y: "wall" },
    { ...SUBCELL, ...STIFF, ...refined("x", "y", "z") },
    ["element-64", "tile-128"],
  ],
  [[3, 2, 3], 4, { z: "wall" }, { "scheme.cfl": 0.05 }, BOTH],
])(
  "%j cells, order %i, %j, %j: the GPU follows the CPU",
  (cells, order, boundary, more, schedules) =>
    expectAgreement(chrome, busyCase(cells, order, boundary, more), schedules, 30),
);

test("a refined 3D run is the same to the bit in one slab and in many", async () => {
  const problem = busyCase(
    [3, 2, 5],
    2,
    { y: ["wall", "outflow"] },
    { ...TVB, ...refined("x", "z") },
  );
  const results = [];
  for (const slabs of [1, 2, 5]) {
    const run = await start(chrome.on({ schedule: "element-64", slabs }), problem);
    await run.advance({ maxSteps: 10 });
    results.push([await run.solver.read(run.grid.allRows), run.clock.supplied, run.clock.counts]);
    await run.solver.dispose();
  }
  expect(results[0][2].limited_tvb).toBeGreaterThan(0);
  for (const result of results.slice(1)) expect(result).toEqual(results[0]);
});
