import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gridOf } from "../../src/case/case.ts";
import { Driver } from "../../src/backends/reference/driver.ts";
import { Heating } from "../../src/backends/reference/heating.ts";
import { Mesh } from "../../src/backends/reference/mesh.ts";
import { RightHandSide } from "../../src/backends/reference/right-hand-side.ts";
import { referenceEngine } from "../../src/host/engine.ts";
import { entropyConservativeFlux } from "../../src/physics/fluxes.ts";
import { NODE_SIZE } from "../../src/physics/layout.ts";
import { exactErrors } from "../../src/run/measure/exact.ts";
import { ORDERS } from "../../src/dg/lobatto.ts";
import { field, finish, start } from "../../validation/measures.ts";
import { builtIn } from "../../validation/problems.ts";
import {
  LOPSIDED_CARRIED,
  between,
  block,
  distance,
  dot,
  entropyVariables,
  nodes,
  primitives,
  several,
} from "../support/states.js";

const reference = referenceEngine();

/** The rates of the fluid entropy, the ion mass and the total energy, each over the sum of its terms' sizes. */
function rates(problem, data, blend, conservativeFaces) {
  const grid = gridOf(problem);
  const mesh = new Mesh(problem);
  const state = mesh.newState();
  data.forEach((node, i) => state.set(node, i * NODE_SIZE));
  const terms = new RightHandSide(mesh, new Driver(mesh), new Heating(mesh));
  const llf = terms.face.findFlux.bind(terms.face);
  terms.face.findFlux = (pair, axis, contact, flux) => {
    llf(pair, axis, contact, flux);
    const [a, b] = [0, NODE_SIZE].map((at) => primitives(pair, problem.plasma, at));
    if (conservativeFaces)
      problem.plasma.species.forEach((species, s) =>
        entropyConservativeFlux(species, a[s], b[s], axis, flux),
      );
  };
  terms.setVolumeTerms(state, Array(mesh.elements.length).fill(blend));
  terms.addSurfaceTerms(state);
  terms.addElectromagneticTerms(state);
  const relative = (term) => {
    const parts = data.map(
      (node, i) =>
        grid.meanWeights[i % grid.elementNodes] *
        grid.elementVolume(Math.floor(i / grid.elementNodes)) *
        term(node, terms.rate.subarray(i * NODE_SIZE)),
    );
    return parts.reduce((a, b) => a + b) / parts.reduce((a, b) => a + Math.abs(b), 0);
  };
  return {
    entropy: relative((node, rate) =>
      problem.plasma.species.reduce(
        (sum, species, s) =>
          sum + dot(entropyVariables(species, primitives(node)[s]), block(rate, species)),
        0,
      ),
    ),
    mass: relative((_, rate) => rate[0]),
    energy: relative((node, rate) => {
      const field = dot(node.slice(12), rate.slice(12)) / problem.plasma.coupling;
      return rate[0] + rate[4] + rate[6] + rate[10] + field;
    }),
  };
}

describe.each(ORDERS)("order %i", (order) => {
  test.each([
    ["light", [3, 2], {}],
    ["acoustic", [3, 2], {}],
    ["light", [2, 1, 2], { "domain.z": [0, 3], "domain.refine": { x: "20 + x", z: "1 + z" } }],
  ])(
    "on rough periodic data, only the LLF flux at %s speed changes the entropy, downwards, and nothing the energy, on %j cells",
    (speed, cells, domain) => {
      const settings = {
        ...LOPSIDED_CARRIED,
        "physics.resistivity": 0,
        "domain.boundary": "periodic",
        "scheme.llf_speed": speed,
        "scheme.heating_width": 0,
        ...domain,
      };
      const problem = builtIn("gem", cells, order, settings);
      const unheated = builtIn("gem", cells, order, {
        ...settings,
        "scheme.field_heating": false,
      });
      const unproven = builtIn("gem", cells, order, { ...settings, "scheme.limiter": "subcell" });
      fc.assert(
        fc.property(
          several(nodes({ temperature: [0.1, 10], speed: [0.01, 2] }), gridOf(problem).nodeCount),
          several(between(0.1, 1), 4),
          (withPhi, [fluid, field, slopes, contact]) => {
            const blend = { fluid, field: fluid * field, slopes, contact };
            const none = { ...blend, fluid: 0, field: 0 };
            const data = withPhi.map((node) => node.with(18, 0));
            expect(Math.abs(rates(unheated, data, none, true).entropy)).toBeLessThan(1e-13);
            for (const alpha of [none, blend]) {
              const { entropy, mass, energy } = rates(problem, data, alpha, false);
              expect(entropy).toBeLessThan(-0.01);
              expect(Math.abs(mass)).toBeLessThan(1e-14);
              expect(Math.abs(energy)).toBeLessThan(1e-14);
            }
            // Second-order subcells and HLLC conserve as exactly.
            const { mass, energy } = rates(unproven, data, blend, false);
            expect(Math.max(Math.abs(mass), Math.abs(energy))).toBeLessThan(1e-14);
          },
        ),
        { numRuns: 8, endOnFailure: true },
      );
    },
  );

  test("the unperturbed sheet's drift falls at the scheme's order", async () => {
    const still = {
      "define.psi0": 0,
      "physics.resistivity": 0,
      "time.end": 2,
      "exact.rho_ion": "n",
    };
    const drift = (rows) =>
      finish(
        reference,
        builtIn("gem", [1, rows], order, still),
        async (run) => (await exactErrors(run.problem, run.solver, 2)).rho_ion.l1,
      );
    expect(Math.log2((await drift(48)) / (await drift(96)))).toBeGreaterThan(order - 0.25);
  });

  test.each(["none", "tvb", "subcell"])(
    "a wave along y equals the same wave along x, with limiter %s",
    async (limiter) => {
      const common = {
        "domain.y": [0, 1],
        "time.end": 0.1,
        "scheme.limiter": limiter,
        "scheme.tvb_constant": 1,
      };
      const bump = (s) => ({
        "ion.rho": `1 + 0.9*(abs(${s} - 0.5) < 0.2)`,
        "define.phase": `k*${s}`,
      });
      // The cyclic turn x → y → z → x.
      const turned = {
        ...{ "ion.vy": 0, "ion.vz": "v0*cos(phase)", "ion.vx": "-v0*sin(phase)" },
        ...{ "electron.vy": 0, "electron.vz": "-v0*cos(phase)", "electron.vx": "v0*sin(phase)" },
        field: { bz: "cos(phase)", bx: "-sin(phase)", ez: "e0*sin(phase)", ex: "e0*cos(phase)" },
      };
      const read = (names) => (run) => Promise.all(names.map((name) => field(run, name)));
      const alongX = await finish(
        reference,
        builtIn("circular-wave", [7, 1], order, { ...common, ...bump("x") }),
        read(["rho_ion", "vx_electron", "by", "ex", "phi"]),
      );
      const alongY = await finish(
        reference,
        builtIn("circular-wave", [1, 7], order, { ...common, ...bump("y"), ...turned }),
        read(["rho_ion", "vy_electron", "bz", "ey", "phi"]),
      );
      alongX.forEach((table, k) =>
        expect(
          distance(
            alongY[k].filter((_, i) => i % order === 0),
            table,
          ),
        ).toBeLessThan(1e-11),
      );
    },
  );
});

test("GEM starts with the reference integrals", async () => {
  const run = await start(reference, builtIn("gem", [64, 32]));
  await run.begin();
  const [row] = run.clock.history;
  expect(
    distance(
      [row.mass_ion + row.mass_electron, row.energy_total, row.entropy, row.reconnected_flux],
      [122.5004, 448.3737, 355.6346, 0.2],
    ),
  ).toBeLessThan(1e-4);
});

test("a wall mirrors a neutral flow and a light wave", async () => {
  const symmetric = {
    "time.end": 1,
    "domain.x": [-2, 2],
    "domain.boundary": "periodic",
    "define.density": "1 + 0.5*cos(pi*x/2)",
    "define.pressure": "density",
    "define.r": 0,
  };
  const fields = {
    field: { by: "cos(pi*x/2)", ez: "sin(pi*x/2)" },
    "ion.vx": "0.3*sin(pi*x/2)",
    "scheme.limiter": "tvb",
  };
  const read = async (run) => [await field(run, "vx_ion"), await field(run, "by")];
  const whole = await finish(
    reference,
    builtIn("brio-wu", [16], 3, { ...symmetric, ...fields }),
    read,
  );
  const half = await finish(
    reference,
    builtIn("brio-wu", [8], 3, {
      ...symmetric,
      ...fields,
      "domain.x": [0, 2],
      "scheme.tvb_constant": 50 / 4,
      "domain.boundary": "wall",
    }),
    read,
  );
  half.forEach((table, k) => expect(distance(table, whole[k].slice(24))).toBeLessThan(1e-11));
});

test("forcing reaches each fluid equation", async () => {
  const forcing = {
    mass_ion: 0.5,
    energy_ion: 0.5,
    energy_electron: "3*t",
    momentum_z_ion: "1e-6",
  };
  const problem = builtIn("brio-wu", [2], 3, {
    "define.r": 0,
    "define.density": 1,
    "define.pressure": 1,
    field: {},
    forcing,
    "time.end": 1,
  });
  const values = await finish(reference, problem, (run) =>
    Promise.all(
      ["rho_ion", "p_ion", "p_electron", "vz_ion"].map(async (name) => (await field(run, name))[0]),
    ),
  );
  expect(distance(values, [1.5, 1, 2.5, 1e-6 / 3.5])).toBeLessThan(1e-10);
});
