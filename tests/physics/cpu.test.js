// The CPU back end, on cases that mix all features.
import { expect, test } from "vitest";
import { blockDifferences } from "../../src/doctor/agreement.ts";
import { cpuEngine, referenceEngine } from "../../src/host/engine.ts";
import { stored } from "../../validation/stored.ts";
import { busyCase } from "../support/agreement.js";
import { endOf, expectCpuAgrees, mixedCases } from "../support/mixed.js";

test.each([2, 3, 4])("30 cases of seed %i agree with the reference to 1e-11", async (seed) => {
  const differences = [];
  for (const problem of mixedCases(30, seed)) differences.push(await expectCpuAgrees(problem));
  expect(differences.filter((each) => each !== null).length).toBeGreaterThan(20);
});

test("threads, slabs and a new solver halfway change no bit", async () => {
  for (const problem of mixedCases(16, 5)) {
    const alone = await endOf(cpuEngine(1), problem);
    expect(await endOf(cpuEngine(3), problem), problem.toml).toEqual(alone);
    expect(await endOf(cpuEngine(1), problem, {}, 4), problem.toml).toEqual(alone);
    const { row, ...state } = await endOf(cpuEngine(2), problem, { slabs: 3 });
    // The history's sums are cut elsewhere, but the ledger's are exact.
    expect({ ...state, row: alone.row }, problem.toml).toEqual(alone);
    for (const column of [
      "energy_boundary",
      "energy_forcing",
      "energy_damped",
      "energy_returned",
      "limited_tvb",
      "limited_subcell",
    ])
      expect(row[column], column).toBe(alone.row[column]);
  }
});

test.each(["explicit", "implicit"])(
  "the bounds act as the reference's do, with %s sources",
  async (sources) => {
    const more = { "define.step": "abs(x - 3) < 1 ? 1 : 1e-3", "scheme.sources": sources };
    const problem = busyCase([37], 4, { x: "periodic" }, more);
    const [expected, found] = [
      await endOf(referenceEngine(), problem),
      await endOf(cpuEngine(), problem),
    ];
    expect(expected.row.limited_bounds).toBeGreaterThan(0);
    expect(found.row.limited_bounds).toBe(expected.row.limited_bounds);
    expect(Math.max(...blockDifferences(expected.nodes, found.nodes))).toBeLessThan(1e-7);
  },
);

test("a forcing of 6,000 terms, far more than a GPU takes, agrees with the reference", async () => {
  const sum = (k) =>
    Array.from({ length: 150 }, (_, i) => `sin(${150 * k + i + 1}*x+t+ey)`).join("+");
  const names = Array.from({ length: 40 }, (_, k) => `sum${k}`);
  const problem = stored("plasma-at-rest", {
    ...Object.fromEntries(names.map((name, k) => [`define.${name}`, sum(k)])),
    "forcing.ey": `1e-4*(${names.join("+")})`,
  });
  const [expected, found] = [
    await endOf(referenceEngine(), problem),
    await endOf(cpuEngine(), problem),
  ];
  expect(Math.max(...blockDifferences(expected.nodes, found.nodes))).toBeLessThan(1e-11);
});
