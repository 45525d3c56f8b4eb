// Problems in which nothing should happen.
import { FLUXES } from "../src/case/case.ts";
import type { Case } from "../src/case/case.ts";
import type { Overrides } from "../src/case/reading/document.ts";
import { PAPER_SCHEME } from "../src/case/reading/scheme.ts";
import { exactErrors } from "../src/run/measure/exact.ts";
import type { Run } from "../src/run/run.ts";
import { ORDERS } from "../src/dg/lobatto.ts";
import { COMPILED } from "./lab.ts";
import type { Lab } from "./lab.ts";
import { finish, peak, warns } from "./measures.ts";
import { errorsOf } from "./smooth.ts";
import { stored } from "./stored.ts";
import { noiseGrowth, randomUniform } from "./uniform.ts";

export async function atRest(lab: Lab): Promise<void> {
  for (const name of ["plasma-at-rest", "outflow-at-rest"] as const) {
    for (const order of ORDERS) {
      for (const [speed, flux] of [
        ["light", "llf"],
        ["acoustic", "llf"],
        ["light", "hllc"],
      ]) {
        // The software adapter is slow on so few cells. It takes only the default order and speed, and less time.
        for (const backend of order === 3 && speed === "light" ? COMPILED : ["cpu" as const]) {
          const problem = stored(name, {
            "time.end": backend === "gpu" ? 50 : 200,
            "scheme.order": order,
            "scheme.llf_speed": speed,
            "scheme.flux": flux,
          });
          await finish(lab.engines[backend], problem, (run) => {
            const what = `${name}, order ${order}, ${speed}, ${flux}, ${backend}`;
            lab.expect(`${what}, Γ − 1`, peak(run, "max_lorentz") - 1, 0, 1e-5);
            lab.expectSound(what, run);
          });
        }
      }
    }
    await finish(lab.engines.cpu, stored(name, PAPER_SCHEME), (run) => {
      lab.record(`${name}, the paper's scheme, largest Γ`, peak(run, "max_lorentz"));
      if (name === "plasma-at-rest")
        lab.expect(`${name}, the paper's scheme, energy warning`, warns(run, "energy"), 1, 1);
    });
  }
  const { by } = await errorsOf(lab.engines.cpu, stored("whistler-1836", { "time.end": 30 }));
  lab.expect("whistler-1836 at t = 30, By's error over its amplitude", by.max / 1e-4, 0, 1e-3);
}

export async function noise(lab: Lab): Promise<void> {
  for (const flux of FLUXES) {
    const growths: number[] = [];
    for (const problem of randomUniform(120, 11, 30, { "scheme.flux": flux }))
      growths.push(await noiseGrowth(lab.engines.cpu, problem, 3000));
    lab.expect(
      `120 uniform states, ${flux}, the most that noise grows`,
      Math.max(...growths),
      0,
      2,
    );
  }
}

/** Walls all round, crossed by a uniform field at an angle. */
export function threadedBox(more: Overrides = {}): Case {
  const field = { bx: 1, by: -0.6, bz: 0.3 };
  return stored("wall-normal-field", {
    "domain.y": [0, 1],
    "domain.cells": [7, 5],
    field,
    exact: { ...field, ex: 0, ez: 0, vx_ion: 0 },
    ...more,
  });
}

/** The largest error of any variable that the case has an exact solution for. */
export async function largestError(run: Run): Promise<number> {
  const errors = await exactErrors(run.problem, run.solver, run.clock.t);
  return Math.max(...Object.values(errors).map(({ max }) => max));
}

export async function walls(lab: Lab): Promise<void> {
  for (const backend of COMPILED) {
    for (const problem of [
      stored("wall-normal-field"),
      threadedBox(),
      threadedBox({ "scheme.flux": "hllc" }),
    ]) {
      const error = await finish(lab.engines[backend], problem, largestError);
      const what = `a field through walls, ${problem.axes.length}D, ${problem.flux}, ${backend}`;
      lab.expect(what, error, 0, backend === "cpu" ? 1e-13 : 1e-7);
    }
  }
}
