// The j and the charge that users see, and the implicit solve in f32.
import fc from "fast-check";
import { expect, test } from "vitest";
import { inspectCase } from "../../src/case/checks/inspect.ts";
import { cpuEngine, referenceEngine } from "../../src/host/engine.ts";
import { readFields } from "../../src/run/measure/field-bands.ts";
import { finish, start } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { sharedChrome } from "../support/chrome.js";
import { column, last, pairs } from "../support/small-cases.js";

const chrome = sharedChrome();
const engines = { cpu: cpuEngine(1), gpu: chrome.on({}), reference: referenceEngine() };
const BOTH = ["cpu", "gpu"];
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const between = (min, max) => fc.noBias(fc.double({ min, max, noNaN: true }));

/** An Alfvén wave, oblique to a flow that leaves it a charge, in plasma with lighter electrons. */
function chargedWave({ decade, limiter, speed, ratio }) {
  const r = 10 ** decade;
  const fluid = { p: 1, vx: speed, vz: 0.2 };
  return pairs(r, fluid, {
    "time.end": 1,
    "domain.cells": 24,
    "scheme.limiter": limiter,
    "define.b": `${0.1 * Math.min(1, r / 3)}*sin(2*pi*x)`,
    "define.q": `ddx(0.2*b)*sqrt(1 - ${speed}^2 - 0.04)`,
    "ion.rho": `1 + q/${r}`,
    "electron.rho": 1 / ratio,
    "electron.charge_to_mass": -r * ratio,
    field: { bx: 1, by: "b", ex: "0.2*b", ey: -0.2, ez: `-${speed}*b` },
    derived: { curl_x: "0*bx", curl_y: "-ddx(bz)", curl_z: "ddx(by)", div: "ddx(ex)" },
  });
}

/** The residuals of Ampère's law, by a central difference over two steps, and of Gauss's. */
async function residuals(engine, problem) {
  const run = await start(engine, problem);
  const E = ["ex", "ey", "ez"];
  await run.advance({ maxSteps: 40 });
  const [t0, before] = [run.clock.t, await readFields(run, E)];
  await run.advance({ maxSteps: 1 });
  const names = ["jx", "jy", "jz", "curl_x", "curl_y", "curl_z", "charge", "div"];
  const fields = await readFields(run, names);
  await run.advance({ maxSteps: 1 });
  const [span, after] = [run.clock.t - t0, await readFields(run, E)];
  await run.solver.dispose();
  const errors = E.map((_, k) =>
    rms(fields[k].map((j, n) => j + (after[k][n] - before[k][n]) / span - fields[3 + k][n])),
  );
  return {
    ampere: Math.max(...errors) / rms(fields[5]),
    gauss: rms(fields[6].map((charge, n) => charge - fields[7][n])) / rms(fields[7]),
  };
}

const WAVES = fc
  .sample(fc.record({ shift: between(0, 1), speed: between(0, 0.6), ratio: between(1, 10) }), {
    numRuns: 9,
    seed: 25,
  })
  .map(({ shift, ...wave }, i) => ({
    ...wave,
    decade: i === 0 || i === 8 ? (7 * i) / 8 : (7 * (i + shift - 0.5)) / 8,
    limiter: ["none", "subcell", "tvb"][i % 3],
  }));

test.each(WAVES)("Ampère's and Gauss's laws hold at r = 10^$decade with $limiter", async (wave) => {
  for (const [backend, engine] of Object.entries(engines)) {
    const { ampere, gauss } = await residuals(engine, chargedWave(wave));
    // What the faces and the limiter do to E is no current, and is the rest of Ampère's law.
    expect(ampere, backend).toBeLessThan(0.03);
    expect(gauss, backend).toBeLessThan(1e-12);
  }
});

test("the Alfvén wave's jy converges at second order", async () => {
  const history = { error: "rms(jy + (k - w^2/k)*b*cos(phase))/(k*b)" };
  const errors = [];
  for (const cells of [16, 32, 64]) {
    const problem = builtIn("alfven-wave", [cells], 3, { history });
    errors.push(await finish(engines.cpu, problem, (run) => last(run, "error")));
  }
  expect(errors[0] / errors[1]).toBeGreaterThan(3.4);
  expect(errors[1] / errors[2]).toBeGreaterThan(3.7);
});

test.each(Object.keys(engines))("a stiff current cancels an antenna's at once: %s", (backend) => {
  const problem = pairs(
    1000,
    { rho: 1, p: 0.1 },
    {
      domain: { x: [0, 4], cells: 4 },
      "time.end": 6,
      "physics.resistivity": 0.001,
      "forcing.ez": "0.1*sin(t)",
      "history.error": "mean(jz)/0.1 - sin(t)",
      "history.ohm": "mean(ohm_friction_z)/0.001 - mean(jz)",
    },
  );
  return finish(engines[backend], problem, (run) => {
    // A lag of one step would make it 0.15.
    expect(Math.max(...column(run, "error").map(Math.abs))).toBeLessThan(0.005);
    expect(Math.abs(last(run, "ohm"))).toBeLessThan(1e-6);
  });
});

test("a stiff tube's j and charge do not grow with r, and do not depend on the precision", async () => {
  const tube = (r) =>
    pairs(
      r,
      { gamma: 2, p: "x < 0.5 ? 0.5 : 0.05" },
      {
        domain: { x: [0, 1], cells: 50, boundary: "outflow" },
        "time.end": 0.2,
        "scheme.limiter": "tvb",
        "ion.charge_to_mass": r / 25,
        "ion.rho": "x < 0.5 ? 1 : 0.125",
        "electron.rho": "x < 0.5 ? 0.04 : 0.005",
        field: { bx: 0.5, by: "x < 0.5 ? 1 : -1" },
        history: { jy: "rms(jy)", jz: "rms(jz)", curl: "rms(ddx(by))", q: "rms(charge)" },
      },
    );
  const rowOf = (backend, r) =>
    finish(engines[backend], tube(r), (run) => run.clock.history.at(-1));
  const [low, high, single] = [
    await rowOf("cpu", 1e6),
    await rowOf("cpu", 1e7),
    await rowOf("gpu", 1e7),
  ];
  expect(low.jz / low.curl).toBeCloseTo(1, 0.7);
  expect(low.jy).toBeLessThan(0.05 * low.jz);
  expect(high.jz / low.jz).toBeCloseTo(1, 2);
  // These two come from the Hall effect, which fades as 1/r.
  for (const name of ["jy", "q"]) expect(high[name], name).toBeLessThan(low[name]);
  for (const name of ["jy", "jz", "q"]) expect(single[name] / high[name], name).toBeCloseTo(1, 1.5);
});

/** A faint field in a uniform flow, for which jz = (1 − vx²) ∂By/∂x. */
const advected = (r, more) =>
  pairs(
    r,
    { rho: 0.5, p: 1.5, vx: 0.5, vz: 0.3 },
    {
      "time.end": 2,
      "define.b": "1e-3*sin(2*pi*x)",
      field: { by: "b", ez: "-0.5*b", ex: "0.3*b" },
      history: { amplitude: "mode(by, 1)/1e-3", current: "rms(jz)/rms(0.75*ddx(b))" },
      ...more,
    },
  );

test.each(BOTH)("a faint field's current has its digits at r = 1e7: %s", (backend) =>
  finish(engines[backend], advected(1e7), (run) => {
    expect(last(run, "amplitude")).toBeCloseTo(1, 3);
    expect(last(run, "current")).toBeCloseTo(1, 2);
  }),
);

test("a resistivity that reads j gets the same in f32 as in f64", async () => {
  const problem = advected(1e5, { "physics.resistivity": "abs(jz)" });
  const amplitudeOn = (backend) =>
    finish(engines[backend], problem, (run) => last(run, "amplitude"));
  const amplitude = await amplitudeOn("cpu");
  expect(amplitude).toBeLessThan(0.9);
  expect(await amplitudeOn("gpu")).toBeCloseTo(amplitude, 3);
});

test("the current of stiff initial data survives f32", async () => {
  const history = { error: "rms(jy + (k - w^2/k)*b*cos(phase))/(k*b)" };
  const problem = builtIn("alfven-wave", [8], 3, { history, "define.r": 1e7 });
  const run = await start(engines.gpu, problem);
  await run.begin();
  await run.solver.dispose();
  expect(last(run, "error")).toBeLessThan(1e-5);
});

test("a shear layer keeps the charge that Gauss's law asks for", () => {
  const problem = pairs(
    1e5,
    { p: 10, vy: "v" },
    {
      define: { v: "0.25*tanh(x/0.05)", g: "1/sqrt(1 - v^2)", q: "ddx(-6*v*g)" },
      domain: { x: [-0.5, 0.5], cells: 64, boundary: "inflow" },
      "time.end": 10,
      "ion.rho": "0.5 + q/(2e5*g)",
      "electron.rho": "0.5 - q/(2e5*g)",
      field: { bz: "6*g", ex: "-6*v*g" },
      history: { middle: "at(charge, 0)", share: "rms(charge)/rms(q)" },
    },
  );
  return finish(engines.cpu, problem, (run) => {
    expect(last(run, "middle") / -30).toBeCloseTo(1, 1.3);
    expect(last(run, "share")).toBeCloseTo(1, 2);
  });
});

test.each([
  ["half of the positive charge", { "ion.rho": 0.5, "physics.background_charge": 5e5 }],
  [
    "all of it, for two electron fluids",
    { "ion.charge_to_mass": -1e6, "physics.background_charge": 2e6 },
  ],
])("f32 finds the ambipolar field where %s is fixed", async (_, more) => {
  const problem = pairs(
    1e6,
    { rho: 1, p: 0.1 },
    {
      "time.end": 0.5,
      "ion.p": "0.1 + 0.01*sin(2*pi*x)",
      ...more,
    },
  );
  const fieldsOn = (backend) =>
    finish(engines[backend], problem, (run) => readFields(run, ["ex", "vx_ion"]));
  const [expected, found] = [await fieldsOn("reference"), await fieldsOn("gpu")];
  expected.forEach((values, k) =>
    expect(rms(values.map((value, n) => value - found[k][n])) / rms(values)).toBeLessThan(0.02),
  );
});

test.each(BOTH.flatMap((backend) => ["electron", "ion"].map((name) => [name, backend])))(
  "a drifting cloud of the %s fluid alone stays as it is: %s",
  (name, backend) => {
    const e = name === "ion" ? "0.3*x" : "-0.3*x";
    const problem = pairs(
      1e3,
      { rho: "1e-6*n", p: "1e-9*n", vy: "-e/b" },
      {
        define: { e, b: "sqrt(1 + e^2)", n: "3e-4/b" },
        domain: { x: [-1, 1], cells: 16, boundary: "inflow" },
        "time.end": 2,
        [`${name}.rho`]: "n*(1 + 1e-6)",
        [`${name}.p`]: 3e-7,
        field: { ex: "e", bz: "b" },
        history: { heat: `max(p_${name})/3e-7`, current: "mean(jy*x)/mean(-0.09*x^2/b)" },
      },
    );
    return finish(engines[backend], problem, (run) => {
      expect(Math.max(...column(run, "heat"))).toBeCloseTo(1, 2);
      expect(last(run, "current")).toBeCloseTo(1, 3);
    });
  },
);

test("a field that will drive cold gas past f32 is named before the run, and not on the CPU", () => {
  const gap = (ex) => pairs(1, { rho: 0.5, p: 0.005 }, { "time.end": 1, field: { ex, bx: 100 } });
  expect(inspectCase(gap(8), "gpu").join()).toMatch(/electric field can make.*CPU back end/);
  expect(inspectCase(gap(8), "cpu")).toEqual([]);
  expect(inspectCase(gap(4), "gpu")).toEqual([]);
});
