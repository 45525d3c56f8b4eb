// Three dimensions, and refined grids.
import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { ORDERS } from "../../src/dg/lobatto.ts";
import { finish, relativeError } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import { largestError } from "../../validation/quiet.ts";
import {
  blastAsymmetry,
  diagonalWave,
  planeDifference,
  sphericalBlast,
} from "../../validation/three-dimensions.ts";
import { measuredOrders } from "../../validation/smooth.ts";
import { noiseGrowth, randomUniform } from "../../validation/uniform.ts";

const cpu = cpuEngine();

test.each([false, true])(
  "the wave along (1, 2, 2) converges at order 3, refined: %s",
  async (refined) => {
    expect(
      (await measuredOrders(cpu, 6, (cells) => diagonalWave(cells, 3, refined, 0.2)))("by"),
    ).toBeGreaterThan(2.7);
  },
);

test.each([
  {},
  { "scheme.limiter": "tvb", "scheme.tvb_constant": 0.1, "scheme.sources": "implicit" },
  { "scheme.limiter": "subcell" },
])("GEM in each plane of 3D is GEM in 2D, with %j", async (more) =>
  expect(await planeDifference(cpu, 15, more)).toBeLessThan(1e-12),
);

test("a spherical blast keeps its symmetries", async () => {
  expect(await finish(cpu, sphericalBlast(6, { "time.end": 1 }), blastAsymmetry)).toBeLessThan(
    1e-12,
  );
});

test.each(ORDERS)(
  "a uniform flow stays uniform on a refined 3D grid at order %i",
  async (order) => {
    const flow = { charge_to_mass: 3, rho: 1, p: 0.1, vx: 0.5, vy: -0.3, vz: 0.6 };
    const problem = builtIn("gem-3d", [3, 3, 2], order, {
      ...{
        "domain.boundary": { y: "outflow" },
        "domain.refine": { x: "8 + x", y: "1 + y^2", z: "exp(z/4)" },
      },
      ...{
        ion: flow,
        electron: { ...flow, charge_to_mass: -3 },
        field: { bx: 0.5, by: -0.3, bz: 0.6 },
      },
      ...{ exact: { rho_ion: 1, vy_electron: -0.3, p_ion: 0.1, bz: 0.6, ex: 0 }, "time.end": 3 },
    });
    expect(await finish(cpu, problem, largestError)).toBeLessThan(1e-13);
  },
);

test.each(["tvb", "subcell"])(
  "with %s, a refined blast keeps its mass, and its energy to 1e-3",
  async (limiter) => {
    const refine = { x: "4 + x", y: "1 + sech(y)", z: "4 - z" };
    const closed = {
      "domain.refine": refine,
      "domain.boundary": "wall",
      "time.end": 0.6,
      "scheme.limiter": limiter,
    };
    const { history } = await finish(cpu, sphericalBlast(5, closed), (run) => run.clock);
    expect(relativeError(history.at(-1).mass_ion, history[0].mass_ion)).toBeLessThan(1e-13);
    expect(relativeError(history.at(-1).energy_total, history[0].energy_total)).toBeLessThan(1e-3);
    expect(history.at(-1)[`limited_${limiter}`]).toBeGreaterThan(0);
  },
);

test("noise on a uniform state does not grow on refined grids, in 1D to 3D", async () => {
  for (const problem of randomUniform(12, 13, 30, {}, true))
    expect(await noiseGrowth(cpu, problem, 450)).toBeLessThan(1.5);
});
