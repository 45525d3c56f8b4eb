import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { frictionSource } from "../../src/physics/sources.ts";
import { liveFields } from "../../src/plot/pictures.ts";
import { regionOf } from "../../src/plot/samples.ts";
import { powerSpectrum } from "../../src/plot/spectrum.ts";
import { warningsAfter } from "../../src/run/advice/advice.ts";
import { readFields } from "../../src/run/measure/field-bands.ts";
import { finish, start } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { busyCase } from "../support/agreement.js";
import { expectClosedForms, polynomialCase } from "../support/diagnostics.js";
import { primitives } from "../support/states.js";

test.each([[[20]], [[21, 3]], [[20, 2, 3]]])(
  "on %j cells, each column meets its closed form",
  async (cells) => {
    for (const refined of [false, true])
      await expectClosedForms(cpuEngine(), cells, refined, 1e-12);
  },
);

const firstValues = async (run, ...names) =>
  (await readFields(run, names)).map((table) => table[0]);

test("fields of the plasma's frame do not change with a drift", async () => {
  // In its frame B = 3, ρ = 1 + 1 and p = 0.5 + 0.25. It moves at u = 0.75, so Γ = 1.25.
  const gas = (r, p) => ({ charge_to_mass: r, rho: 1, p, ux: 0.75 });
  const more = { ion: gas(1, 0.5), electron: gas(-1, 0.25), field: { bz: 3.75, ey: 2.25 } };
  const run = await start(cpuEngine(), polynomialCase([2], false, more));
  const names = [
    "magnetisation",
    "beta",
    "temperature_ion",
    "ux_electron",
    "dissipation",
    "ohm_ideal_y",
  ];
  const expected = [9 / 5, 1.5 / 9, 0.5, 0.75, 0, 2.25];
  (await firstValues(run, ...names)).forEach((value, i) =>
    expect(value, names[i]).toBeCloseTo(expected[i], 12),
  );
});

test("in a resistive sheet at rest, the dissipation is ηj² and friction bears all of E", async () => {
  const run = await start(cpuEngine(), builtIn("current-sheet", [1], 2, { "domain.x": [0, 1] }));
  const [dissipation, friction, jz] = await firstValues(run, "dissipation", "ohm_friction_z", "jz");
  expect(dissipation / (0.01 * jz * jz)).toBeCloseTo(1, 3);
  expect(friction / (0.01 * jz)).toBeCloseTo(1, 3);
});

test("Ohm's friction term is the solver's force, for unlike species in fast flow", async () => {
  const problem = busyCase([2], 2, "periodic", {});
  const run = await start(cpuEngine(), problem);
  const { nodes } = await run.solver.read(run.grid.allRows);
  const rate = new Float64Array(20);
  frictionSource(problem.plasma, primitives(nodes, problem.plasma), rate, 0);
  const [term] = await firstValues(run, "ohm_friction_y");
  expect(term * -4 * nodes[6]).toBeCloseTo(rate[2], 14);
});

test("GEM's reconnection rate is the difference of Ez between its O and X points", () => {
  const more = { "time.end": 20, history: { direct: "at(ez, 4*pi, 0) - at(ez, 0, 0)" } };
  return finish(cpuEngine(), builtIn("gem", [24, 12], 3, more), ({ clock: { history } }) => {
    for (const row of history) expect(row.reconnection_rate).toBeCloseTo(row.direct, 3);
    expect(Math.max(...history.map((row) => row.reconnection_rate))).toBeGreaterThan(0.01);
  });
});

test("a spectrum puts each wave's variance at its wave number", async () => {
  const field = { bz: "7 + 3*sin(2*k*x) + cos(3*k*x + 4*k*y)" };
  const problem = builtIn("turbulence", [24, 24], 4, { field });
  const source = liveFields(await start(cpuEngine(), problem));
  const step = (2 * Math.PI) / 64;
  for (const [cuts, second] of [
    [[], 5],
    [[{ axis: 1, position: 9 }], 3],
  ]) {
    const { x, y } = await powerSpectrum(source, "bz", regionOf(problem, cuts));
    x.forEach((k, i) => {
      expect(k).toBeCloseTo((i + 1) * step, 12);
      expect(y[i] * step).toBeCloseTo({ 2: 4.5, [second]: 0.5 }[i + 1] ?? 0, 2);
    });
  }
});

test.each([
  [{ history: { a: "bz" } }, "must be one number"],
  [{ history: { a: "rms(bz - mean(bz))" } }, "cannot hold another reduction"],
  [{ history: { a: "mode(bz, 1.5)" } }, "whole number"],
  [{ history: { a: "at(bz, 9)" } }, "a constant x from 0 to 2"],
  [{ history: { a: "at(bz, 1, 1)" } }, "write at(field, x)"],
  [{ history: { entropy: "mean(bz)" } }, "name is taken"],
  [{ history: { "=cmd|a,b": "mean(bz)" } }, "starts with a letter"],
  [{ history: { a: "mean(Slop)" } }, 'Did you mean "Slope"'],
  [{ history: { a: "max(limiter)" } }, "not used in an expression"],
  [{ "derived.jz": "bz" }, "name is taken"],
  [{ "derived.a": "mean(bz)" }, "only [history]"],
  [{ "derived.Slope": "doubled" }, "circular"],
  [{ "derived.a": "_b2" }, "unknown name"],
  [
    {
      "physics.resistivity": "abs(ohm_friction_z)",
      "ion.charge_to_mass": 1,
      "electron.charge_to_mass": -1,
    },
    "circular",
  ],
])("%j is refused", (more, message) =>
  expect(() => polynomialCase([2], false, more)).toThrow(message),
);

test("a column that is not a number draws a warning, and so does a hidden field", async () => {
  const problem = polynomialCase([2], false, {
    "define.jz": 1,
    history: { constructor: "mean(log(jz - bz))" },
  });
  expect(problem.warnings[0]).toContain("hides the built-in field");
  await finish(cpuEngine(), problem, (run) =>
    expect(warningsAfter(run).get("history")).toContain("history.constructor is NaN at t = 3"),
  );
});
