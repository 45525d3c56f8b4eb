// Initial data, drives and outflows that must be right, or draw a warning whose remedy works.
import { describe, expect, test } from "vitest";
import { compileFormulas } from "../../src/case/case.ts";
import { inspectCase } from "../../src/case/checks/inspect.ts";
import { parseCase } from "../../src/case/reading/parse.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { finish } from "../../validation/measures.ts";

const AT_REST = `
define = { r = "hypot(x, y)" }
domain = { x = [-2, 2], y = [-2, 2], cells = [9, 9] }
time = { end = 1e-3 }
ion = { charge_to_mass = 1, rho = 1, p = 0.1 }
electron = { charge_to_mass = -1, rho = 1, p = 0.1 }
`;
const plasma = (keys) => parseCase(AT_REST, "case", keys);
const line = (x, cells, boundary = "periodic") => ({ domain: { x, cells: [cells], boundary } });
const both = (key, value) => ({ [`ion.${key}`]: value, [`electron.${key}`]: value });
const NEUTRAL = both("charge_to_mass", 0);
const warnings = (keys) =>
  inspectCase(plasma(keys), "cpu").filter((warning) => !warning.includes("nothing uses it"));
const expectWarning = (keys, pattern) =>
  expect(warnings(keys)).toEqual([expect.stringMatching(pattern)]);
const valueAt = (keys, text, position) =>
  compileFormulas(plasma(keys), [{ text, origin: "key" }]).evaluate(position, 0)[0];
/** A reduction's value at the end of the run. */
const last = (keys, text) => {
  const problem = plasma({ ...keys, "history.it": text, "output.history_every": 1e3 });
  return finish(cpuEngine(1), problem, (run) => run.clock.history.at(-1).it);
};

describe("noise", () => {
  test.each([4, 200])("of length %d is that of 1D in a thin box", (length) => {
    const thin = { domain: { x: [0, 64], y: [0, 0.25], z: [0, 1], cells: [64, 2, 2] } };
    const [text, place] = [`noise(7, ${length})`, [11, 0.1, 0.3]];
    expect(valueAt(thin, text, place)).toBeCloseTo(valueAt(line([0, 64], 8), text, place), 12);
    expect(valueAt(thin, `hypot(ddy(${text}), ddz(${text}))`, place)).toBeLessThan(1e-12);
  });

  test.each([
    [1, -1.3273186563347186],
    [8, 1.3586757008841286],
    [100, 1.3586757008841286],
  ])("of length %d keeps its regression value in an ordinary box", (length, value) =>
    expect(valueAt({}, `noise(7, ${length})`, [0.3, 0.7, 0])).toBeCloseTo(value, 12),
  );
});

describe("on an axis", () => {
  const RADII = ["sqrt(x^2 + y^2)", "hypot(x, y)", "(x*x + y*y)^0.5"];
  const ORIGIN = [0, 0, 0];

  test.each(RADII)("formulas of r = %s have their limits", (radius) => {
    const at = (text) => valueAt({ "define.r": radius }, text, ORIGIN);
    expect(at("ddx(exp(-4*r^2))")).toBeCloseTo(0, 9);
    expect(at("ddx(ddx(exp(-4*r^2))) + ddy(ddy(exp(-4*r^2)))")).toBeCloseTo(-16, 8);
    expect(at("ddy(y*sin(3*r)/r)")).toBeCloseTo(3, 8);
    expect(at("ddx(r^2*cos(2*atan2(y, x)) + x)")).toBeCloseTo(1, 8);
  });

  test("a guard keeps its value, and its slope is the limit", () => {
    expect(valueAt({}, "r > 0 ? 1 : 5", ORIGIN)).toBe(5);
    expect(valueAt({}, "ddy(r > 0 ? y*tanh(2*r)/r : 0)", ORIGIN)).toBeCloseTo(2, 8);
  });

  test("a line in 3D has its limit too", () => {
    const box = { "domain.z": [-2, 2], "domain.cells": [3, 3, 3] };
    expect(valueAt(box, "z*sin(r)/r", [0, 0, 1.5])).toBeCloseTo(1.5, 8);
  });

  test("a pole is refused", () =>
    expect(() => warnings({ "field.az": "log(sqrt(x^2 + y^2))" })).toThrow("must be finite"));

  test("a flux rope runs, with a forcing and a column that need the limit", async () => {
    const rope = { "define.r": RADII[0], "field.az": "exp(-16*r^2)", "domain.cells": [3, 3] };
    const keys = { ...rope, ...NEUTRAL, "forcing.mass_ion": "-sin(r)/r" };
    expect(warnings(keys)).toEqual([]);
    const text = "at(hypot(bx, by), 0, 0) + at(rho_ion*(tanh(r)/r), 0, 0)";
    expect(await last({ ...keys, "time.end": 1e-6 }, text)).toBeCloseTo(1 - 1e-6, 7);
  });
});

describe("a cut", () => {
  const OPEN = { "domain.boundary": "inflow" };

  test.each([
    [{ "field.az": "r < 1.1 ? 0.1*y : 0" }, "az"],
    [{ "field.az": "r < 1.1 ? 0.1*y : 0", "domain.cells": [999, 999] }, "az"],
    [{ "field.az": "atan2(y, x + 5) + atan2(y - 0.1, x - 0.1)", ...OPEN }, "az"],
    [{ "field.ay": "mod(x, 1.5)", ...line([0, 3], 7) }, "ay"],
    [{ "field.ay": "x*(x < 1)", ...line([0, 2], 4, "inflow") }, "ay"],
    [{ "field.ax": "sign(z - 0.3)", "domain.z": [0, 1], "domain.cells": [2, 2, 5] }, "ax"],
  ])("in the potential %j draws a warning", (keys, key) =>
    expectWarning(keys, `field.${key} jumps by`),
  );

  test("in B's normal part draws one between the nodes too", () =>
    expectWarning({ "field.bx": "r < 1.1 ? 0.1 : 0" }, "breaks ∇·B = 0"));

  test.each([
    { "field.az": "r < 1.1 ? 1.1 - r : 0", "domain.cells": [8, 8] },
    { "field.az": "r > 0 ? y*sin(r)/r : 0", ...OPEN },
    { "field.ax": "x < 0.3 ? 1 : 0" },
    { "field.bx": "x < y + 0.1 ? 1 : 2", "field.by": "x < y + 0.1 ? 1 : 2", ...OPEN },
  ])("that is harmless, as in %j, draws none", (keys) => expect(warnings(keys)).toEqual([]));

  test("that is tapered leaves no net flux", async () => {
    const keys = { "field.az": "0.1*y*max(0, 1 - (r/1.1)^2)^3", "domain.cells": [16, 16] };
    expect(warnings(keys)).toEqual([]);
    // The cut leaves 0.1 π 1.1²/16 = 0.024.
    expect(Math.abs(await last(keys, "mean(bx)"))).toBeLessThan(5e-5);
  });
});

describe("a forcing", () => {
  const PULSE = "exp(-((t - 4)/1)^2)/sqrt(pi)";
  const ANTENNA = {
    ...{ ...line([0, "4*pi"], 32), ...both("vx", 0.5), "time.end": 14 },
    "forcing.ex": `-0.001*sin(x/2)*${PULSE}`,
  };

  test.each([
    [ANTENNA, "forcing.ex: .* does not conserve charge.* drifts"],
    [{ ...ANTENNA, "time.end": 4000 }, "forcing.ex: .* does not conserve charge"],
    [{ ...ANTENNA, "physics.gauss_law": "clean" }, "forcing.ex: .* the cleaning removes"],
    [{ "forcing.ey": "r < 0.7 ? sin(t) : 0" }, "forcing.ey: .* does not conserve charge"],
    [{ "forcing.mass_electron": "0.1*rho_ion" }, "forcing.mass_electron: .* conserve charge"],
    [{ "forcing.by": "t*sin(pi*y)" }, "forcing.by: .* breaks ∇·B = 0"],
  ])("%j draws a warning", (keys, pattern) => expectWarning(keys, pattern));

  test.each([
    { "forcing.ex": "sin(t)", "forcing.ez": "r < 1 ? 1 : 0" },
    { "forcing.ex": "abs(y) < 1 ? sin(t) : 0" },
    { "forcing.ex": "sin(pi*x)", "forcing.mass_ion": "pi*cos(pi*x)" },
    { ...ANTENNA, ...NEUTRAL },
  ])("%j draws none", (keys) => expect(warnings(keys)).toEqual([]));

  test("that is a curl, with sources of mass that cancel, keeps both laws", async () => {
    const f = "0.01*sin(pi*x/2)*sin(pi*y/2)";
    const curl = (name) => ({ [`${name}x`]: `ddy(${f})`, [`${name}y`]: `-ddx(${f})` });
    const forcing = { ...curl("e"), ...curl("b"), mass_ion: -0.1, mass_electron: -0.1 };
    const keys = { forcing, "time.end": 0.5, "scheme.order": 4, "domain.cells": [6, 6] };
    expect(warnings(keys)).toEqual([]);
    const residuals = "rms(ddx(ex) + ddy(ey) - charge) + rms(ddx(bx) + ddy(by))";
    expect(await last(keys, `(${residuals})/rms(ddx(ex))`)).toBeLessThan(0.03);
  });

  test("of φ holds an antenna's charge in a wind, on cells that are fine enough", async () => {
    const keys = { ...ANTENNA, "forcing.phi": "-0.0005*cos(x/2)*(1 + erf(t - 4))/2" };
    expectWarning({ ...keys, "domain.cells": [16] }, "unstable .* Use cells under 0.5");
    expect(warnings(keys)).toEqual([]);
    expect(await last(keys, "2*mean((ddx(ex) - charge)*cos(x/2))")).toBeCloseTo(-5e-4, 5);
  });
});

describe("an outflow", () => {
  const MIRROR = {
    ...{ "domain.cells": [4, 4], "domain.boundary": "outflow", "time.end": 5 },
    "field.az": "y*(1 + 0.04*(x^2 - y^2/3))",
  };
  const sheet = (half) => ({
    ...{ ...line([-half, half], 8 * half, "outflow"), ...both("p", "0.1 + sech(x)^2/4") },
    ...{ "ion.uz": "sech(x)^2/2", "electron.uz": "-sech(x)^2/2", "field.by": "tanh(x)" },
    "time.end": 25,
  });
  const WIND = {
    ...{ ...line([0, 1], 6, "outflow"), ...NEUTRAL, ...both("ux", 0.7), ...both("uy", 2) },
    ...{ "ion.uz": "1e-8*noise(3, 0.15)", "inflow.ion.uz": 0, "scheme.order": 2 },
    ...{ "sponge.rate": "1000*max(0, x - 0.6)", "time.end": 60 },
  };

  test.each([
    [MIRROR, 'field.az gives a gradient across the "outflow" at x = -2'],
    [sheet(2), "field.by gives a gradient"],
    [{ ...line([0, 1], 8, "outflow"), "ion.p": "2 - x", "time.end": 1 }, "ion.p gives a gradient"],
    [WIND, 'domain.boundary: the "outflow" at x = 0 .* the sponge'],
    [{ ...WIND, "sponge.rate": 0, "domain.boundary": { x: ["outflow", "inflow"] } }, 'an "inflow"'],
  ])("%j draws a warning", (keys, pattern) => expectWarning(keys, pattern));

  test.each([
    { ...MIRROR, "sponge.rate": "r > 1.5 ? 10 : 0" },
    { ...MIRROR, "field.az": "y + 1e-4*noise(1, 0.2)" },
    { ...WIND, "time.end": 2 },
    {
      ...{ ...line([0, 1], 64, { x: ["inflow", "outflow"] }), ...NEUTRAL, "time.end": 10 },
      ...{ "field.ey": "sin(6*(x - t))", "field.bz": "sin(6*(x - t))" },
    },
  ])("%j draws none", (keys) => expect(warnings(keys)).toEqual([]));

  test('an "inflow" in its place holds a vacuum field', async () => {
    const keys = { ...MIRROR, "domain.boundary": "inflow" };
    const change = "max(hypot(bx - 1 - 0.04*(x^2 - y^2), by + 0.08*x*y))";
    expect(warnings(keys)).toEqual([]);
    expect(await last(keys, change)).toBeLessThan(1e-12);
  });

  test("far from a sheet holds it", async () => {
    expect(warnings(sheet(5))).toEqual([]);
    expect(await last(sheet(5), "max(abs(by - tanh(x)))")).toBeLessThan(0.005);
  });

  test('upstream of a sponge lets a ripple grow, and an "inflow" does not', async () => {
    const cured = { ...WIND, "domain.boundary": { x: ["inflow", "outflow"] } };
    expect(warnings(cured)).toEqual([]);
    expect(await last(WIND, "max(abs(uz_ion))")).toBeGreaterThan(1e-6);
    expect(await last(cured, "max(abs(uz_ion))")).toBeLessThan(1e-12);
  });
});
