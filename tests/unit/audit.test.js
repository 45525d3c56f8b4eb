import { expect, test } from "vitest";
import { inspectCase } from "../../src/case/checks/inspect.ts";
import { PAPER_SCHEME } from "../../src/case/reading/scheme.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { warningsAfter } from "../../src/run/advice/advice.ts";
import { finish } from "../../validation/measures.ts";
import { stored } from "../../validation/stored.ts";

const cpu = cpuEngine();
const warningsOf = (problem) =>
  finish(cpu, problem, (run) => Object.fromEntries(warningsAfter(run)));

test("the energy warning fires on a shock under the paper's scheme, and its remedy works", async () => {
  const { energy } = await warningsOf(stored("wall-shock", PAPER_SCHEME));
  expect(energy).toMatch(
    /has lost an energy .* Set physics.gauss_law = "carry" and scheme.field_heating = true/,
  );
  expect(await warningsOf(stored("wall-shock"))).toEqual({});
});

test("Gauss's warning tells bad initial data from an error that grew", async () => {
  const brief = (more) => warningsOf(stored("plasma-at-rest", { "time.end": 1, ...more }));
  expect((await brief({ "ion.rho": 0.75 })).gauss).toMatch(
    /off by up to 20% .* from t = 0 on.* initial data/,
  );
  expect((await brief({ forcing: { mass_ion: 0.25, energy_ion: 0.25 } })).gauss).toMatch(
    /from t = 0.45 on.* forcing/,
  );
  expect(await brief({ "ion.rho": 0.75, "physics.background_charge": -7.5 })).toEqual({});
});

test("a faint whistler draws no warning of Gauss's law, and as faint a charge does", () => {
  const warnings = (keys) => inspectCase(stored("whistler-1836", keys), "cpu").join();
  expect(warnings({ "define.a": 1e-3 })).toBe("");
  expect(warnings({ "ion.rho": "1 + 1e-5*cos(k*x)" })).toContain("Gauss");
});
