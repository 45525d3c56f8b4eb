import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { Resampler, evenPoints } from "../../src/output/resample.ts";
import { field, start } from "../../validation/measures.ts";
import { builtIn, riemann } from "../../validation/problems.ts";
import { distance } from "../support/states.js";

test("derived fields match GEM's formulas, across several bands of a refined grid", async () => {
  const run = await start(
    cpuEngine(),
    builtIn("gem", [96, 48], 4, { "domain.refine": { x: "20 + x", y: "1 + sech(y)" } }),
  );
  expect(run.grid.bands().length).toBeGreaterThan(1);
  const [xs, ys] = [0, 1].map((axis) => [...run.grid.nodeCoordinates(axis)]);
  const exact = (formula) => ys.flatMap((y) => xs.map((x) => formula(x, y)));
  const flux = (x, y) => Math.log(Math.cosh(y)) + 0.1 * Math.cos(x / 4) * Math.cos(y / 4);
  expect(
    distance(
      await field(run, "flux_function"),
      exact((x, y) => flux(x, y) - flux(xs[0], ys[0])),
    ),
  ).toBeLessThan(1e-5);
  expect(
    distance(
      await field(run, "jz"),
      exact((_, y) => -1 / Math.cosh(y) ** 2),
    ),
  ).toBeLessThan(1e-12);
  expect(
    distance(
      await field(run, "p_total"),
      exact((_, y) => 0.5 / Math.cosh(y) ** 2 + 0.1),
    ),
  ).toBeLessThan(1e-12);
});

test("resampling follows the polynomial, except where that would be a negative density", async () => {
  const run = await start(
    cpuEngine(),
    riemann({ rho: 1e-3, p: 1 }, { rho: 1, p: 1 }, { "domain.cells": 1, "domain.x": [-0.6, 0.4] }),
  );
  const resampler = new Resampler(run.grid, [evenPoints(run.grid, 0, 4)]);
  const table = await field(run, "rho_ion");
  const parabola = [-0.75, -0.25, 0.25, 0.75].map((xi) => 1e-3 + (0.999 * xi * (xi + 1)) / 2);
  expect(distance(resampler.sample("jz", run.grid.allRows, table).values, parabola)).toBeLessThan(
    1e-14,
  );
  expect(
    distance(resampler.sample("rho_ion", run.grid.allRows, table).values, [
      1e-3,
      1e-3,
      ...parabola.slice(2),
    ]),
  ).toBeLessThan(1e-14);
  expect(resampler.linearPoints).toBe(2);
});
