// Small versions of `npm run validate`, on the CPU.
import { expect, test } from "vitest";
import { PAPER_SCHEME } from "../../src/case/reading/scheme.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { Run } from "../../src/run/run.ts";
import { ORDERS } from "../../src/dg/lobatto.ts";
import { asymmetry, entropyRise, finish, start } from "../../validation/measures.ts";
import {
  builtIn,
  collision,
  obliqueWave,
  randomRiemann,
  riemann,
} from "../../validation/problems.ts";
import { PAPER_TABLES, SHOCK_TUBES } from "../../validation/references.ts";
import { errorsOf } from "../../validation/smooth.ts";
import { collisionError, isPhysical, starError } from "../../validation/tubes.ts";

const cpu = cpuEngine();

test.each(PAPER_TABLES)(
  "the first row of the paper's table for $column in $name",
  async (table) => {
    for (const order of ORDERS) {
      const ratio =
        (await errorsOf(cpu, builtIn(table.name, [16], order, PAPER_SCHEME)))[table.column]
          .l1_nodal / table[order][0];
      expect(ratio).toBeGreaterThan(0.5);
      expect(ratio).toBeLessThan(1.02);
    }
  },
);

test.each(ORDERS)("the oblique wave converges at order %i", async (order) => {
  const error = async (cells) =>
    (await errorsOf(cpu, obliqueWave(cells, order, 0, { "time.end": 0.1 }))).by.l1;
  expect(
    Math.log2((await error(order === 2 ? 12 : 5)) / (await error(order === 2 ? 24 : 10))),
  ).toBeGreaterThan(order - 0.4);
});

test("in a drifting plasma, every variable of the oblique wave converges at order 4", async () => {
  const errors = (cells) => errorsOf(cpu, obliqueWave(cells, 4, 0.9));
  const [coarse, fine] = [await errors(3), await errors(6)];
  for (const column of Object.keys(coarse))
    expect(Math.log2(coarse[column].l1 / fine[column].l1), column).toBeGreaterThan(3.6);
});

test.each(["subcell", "tvb"])("%s leaves a smooth wave alone", async (limiter) => {
  const errors = (name) =>
    errorsOf(
      cpu,
      builtIn("forced-wave", [32], 3, {
        "scheme.limiter": name,
        "scheme.flux": "llf",
        "scheme.tvb_constant": 200,
        "time.end": 0.2,
      }),
    );
  expect(await errors(limiter)).toEqual(await errors("none"));
});

test.each(["subcell", "tvb"])("%s gives the exact star and post-shock states", async (limiter) => {
  const small = { "domain.cells": 200, "scheme.limiter": limiter };
  const [tube] = SHOCK_TUBES;
  expect(
    await finish(cpu, riemann(tube.left, tube.right, small), (run) => starError(run, tube)),
  ).toBeLessThan(0.03);
  expect(
    await finish(cpu, collision(0.01, small), (run) => collisionError(run, 0.01)),
  ).toBeLessThan(0.03);
});

test("the acoustic LLF speed smears a contact at rest less", async () => {
  const loss = (speed) =>
    finish(
      cpu,
      riemann(
        { rho: 4, p: 0.01 },
        { rho: 1, p: 0.01 },
        { "domain.cells": 20, "time.end": 0.005, "scheme.llf_speed": speed },
      ),
      ({ clock: { history } }) => history[0].entropy - history.at(-1).entropy,
    );
  expect(await loss("acoustic")).toBeLessThan(0.5 * (await loss("light")));
});

test("random Riemann problems finish physical with bounds alone", async () => {
  for (const problem of randomRiemann(8, 7))
    expect(await finish(cpu, problem, isPhysical)).toBe(true);
});

test("the blast keeps its symmetry, and Orszag-Tang loses entropy", async () => {
  expect(
    await finish(cpu, builtIn("blast", [14, 14], 3, { "time.end": 1 }), (run) =>
      asymmetry(run, true, false),
    ),
  ).toBeLessThan(1e-12);
  expect(
    await finish(cpu, builtIn("orszag-tang", [8, 8], 3, { "time.end": 0.1 }), entropyRise),
  ).toBeLessThan(0);
});

test("the step follows a source rate that grows, and says that the sources set it", async () => {
  const growing = {
    "define.density": 1,
    "define.pressure": 1e-3,
    "define.r": 10,
    field: {},
    forcing: { by: 500 },
    "scheme.sources": "explicit",
    "time.end": 0.5,
  };
  const { problem, solver } = await start(cpu, builtIn("brio-wu", [4], 3, growing));
  const notices = [];
  const run = new Run(problem, solver, { notice: (text) => notices.push(text) });
  await run.advance();
  // The cyclotron frequency rB/h at B = 250.
  expect(run.clock.rates.fastest / (2500 / 1.002)).toBeCloseTo(1, 1);
  expect(notices).toEqual([expect.stringContaining("set the time step")]);
  expect(run.clock.sourceSteps).toBe(run.clock.step);
});

test("cold gas that gyrates keeps its pressure", async () => {
  const cold = {
    "define.density": 1e-6,
    "define.pressure": 1e-10,
    "define.r": 1,
    field: { bz: 10 },
    "ion.vx": 0.1,
    "electron.vx": 0.1,
    "time.end": 0.7,
    "output.history_every": 1,
  };
  expect(await finish(cpu, builtIn("brio-wu", [1], 4, cold), isPhysical)).toBe(true);
});
