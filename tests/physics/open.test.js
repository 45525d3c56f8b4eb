// Inflows, sponges and sources that vary, on both back ends.
import { describe, expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { energyDrift, field, finish, start } from "../../validation/measures.ts";
import { SPONGE, coolingError, returnedShare, windError } from "../../validation/open.ts";
import { builtIn } from "../../validation/problems.ts";
import { stored } from "../../validation/stored.ts";
import { BOTH, STIFF, SUBCELL, TVB, busyCase, expectAgreement } from "../support/agreement.js";
import { sharedChrome } from "../support/chrome.js";
import { largest } from "../support/states.js";

const chrome = sharedChrome();
const DRIVEN = {
  inflow: { ion: { vx: "0.3*tanh(t)" }, electron: { p: "0.2 + 0.1*sin(x - t)" } },
  "sponge.rate": "x > 4 ? 3*(x - 4)^2*rho_total : 0",
  "physics.resistivity": "0.01 + 0.1*jz^2/(1 + jz^2) + 0.02*sin(x + t)^2",
  forcing: { energy_electron: "-0.1*p_electron", ez: "0.1*cos(x - t) - 0.1*ez" },
};

test.each([
  [[37], 4, { x: ["inflow", "outflow"] }, {}],
  [[7, 5], 3, { x: "inflow", y: ["wall", "inflow"] }, { ...SUBCELL, ...STIFF }],
  [[3, 4, 2], 2, { x: ["outflow", "inflow"], z: "inflow" }, TVB],
])("%j cells with every drive: the GPU follows the CPU", (cells, order, boundary, more) =>
  expectAgreement(chrome, busyCase(cells, order, boundary, { ...DRIVEN, ...more }), BOTH, 30),
);

test.each([2, 3, 4])("a wind comes in at order %i", async (order) => {
  const error = (cells) => windError(cpuEngine(), cells, { "scheme.order": order });
  expect(Math.log2((await error(64)) / (await error(128)))).toBeGreaterThan(order - 0.3);
});

test("open edges make no monopoles where the field through them changes", async () => {
  const problem = builtIn("open-reconnection", [12, 12], 3, {
    ...{ "domain.x": [-10, 10], "domain.y": [-8, 8], "time.end": 40 },
  });
  await finish(cpuEngine(), problem, async (run) => {
    const normal = largest(await field(run, "by"));
    expect(normal).toBeGreaterThan(0.1);
    // An outflow that copied ψ would let it reach a tenth of that field.
    expect(largest(await field(run, "psi"))).toBeLessThan(0.05 * normal);
  });
});

describe.each([
  ["cpu", cpuEngine()],
  ["element", chrome.on({ schedule: "element-64" })],
])("on the %s", (_, engine) => {
  test("a sponge swallows a packet", async () =>
    expect(await returnedShare(engine, SPONGE)).toBeLessThan(1e-4));

  test.each(["explicit", "implicit"])("gas cools by its law, with %s sources", async (sources) =>
    expect(await coolingError(engine, { "scheme.sources": sources })).toBeLessThan(1e-4),
  );

  test.each([1, 1e3, 1e30])("a sponge of rate %d holds its state, and is audited", (rate) => {
    const problem = stored("plasma-at-rest", {
      ...{ "sponge.rate": rate, "inflow.ion.p": 0.5, "time.end": 20 },
    });
    return finish(engine, problem, async (run) => {
      expect(largest((await field(run, "p_ion")).map((p) => p - 0.5))).toBeLessThan(1e-4);
      expect(run.clock.supplied.forcing).toBeCloseTo(3 * 0.45, 3);
      expect(energyDrift(run)).toBeLessThan(1e-3);
    });
  });

  test.each([
    ["forcing.ez", "x > 0.5 ? sqrt(0.2 - t*(1 + ez^2)) : 0", "must be finite"],
    ["physics.resistivity", "x > 0.5 ? 0.2 - t : 0", "must be finite, and 0 or more"],
    ["sponge.rate", "x > 0.5 ? 0.2 - t : 0", "must be finite, and 0 or more"],
    ["inflow.ion.p", "x > 0.5 ? 0.2 - t : 1", "must be finite, with a density and pressure"],
  ])("a bad %s stops the run with its key, time and place", async (key, text, rule) => {
    const problem = stored("plasma-at-rest", {
      ...{ "domain.boundary": "inflow", "time.end": 1, "define.r": 1, [key]: text },
    });
    await expect((await start(engine, problem)).advance()).rejects.toThrow(
      new RegExp(`${key}: ${rule}.* t = 0\\.(19|2).* x = 0\\.[5-9]`),
    );
  });
});
