// The time step must see what is coming.
import { expect, test } from "vitest";
import { cpuEngine, referenceEngine } from "../../src/host/engine.ts";
import { warningsAfter } from "../../src/run/advice/advice.ts";
import { Run } from "../../src/run/run.ts";
import { field, finish, start } from "../../validation/measures.ts";
import { sharedChrome } from "../support/chrome.js";
import { column, last, pairs } from "../support/small-cases.js";

const chrome = sharedChrome();
const cpu = cpuEngine(1);
const engines = {
  cpu,
  gpu: chrome.on({}),
  tile: chrome.on({ schedule: "tile-64" }),
  reference: referenceEngine(),
};
const warningsOf = (run) => [...warningsAfter(run).values()].join();

/** E at time `end` of a faint, uniform oscillation: dE/dt = −j and dj/dt = ωp² (E − ηj), by small exact steps. */
function uniformField({ e, j }, frequency2, etaAt, end) {
  const dt = 1e-5;
  for (let t = dt / 2; t < end; t += dt) {
    const half = e - (dt / 2) * j;
    const damping = (dt / 2) * frequency2 * etaAt(t);
    j = (j * (1 - damping) + dt * frequency2 * half) / (1 + damping);
    e = half - (dt / 2) * j;
  }
  return e;
}

/** The enthalpy is 1.4. */
const WARM = { rho: 1, p: 0.1 };

const switchedOn = (resistivity, more) =>
  pairs(1, WARM, {
    domain: { x: [0, 8], cells: 8 },
    "time.end": 4,
    "physics.resistivity": resistivity,
    "ion.uz": 0.01,
    "electron.uz": -0.01,
    "output.history_every": 1,
    "history.e": "mean(ez)",
    ...more,
  });

test.each(Object.keys(engines))("a resistivity that switches on is right: %s", async (backend) => {
  for (const eta of backend === "cpu" ? [10, 30] : [30]) {
    const exact = uniformField({ e: 0, j: 0.02 }, 2 / 1.4, (t) => (t > 2 ? eta : 0), 4);
    await finish(engines[backend], switchedOn(`t > 2 ? ${eta} : 0`), (run) => {
      expect(last(run, "e") / exact).toBeCloseTo(1, 2);
      expect(run.clock.stepsBack).toBeGreaterThan(0);
    });
  }
});

test.each([4, 0.7, 0.13])("so is a pulse of it, with a row every %d", (every) => {
  const exact = uniformField(
    { e: 0, j: 0.02 },
    2 / 1.4,
    (t) => (Math.abs(t - 2.03) < 0.2 ? 5 : 0),
    4,
  );
  const problem = switchedOn("abs(t - 2.03) < 0.2 ? 5 : 0", {
    "output.history_every": every,
    "scheme.sources": "explicit",
  });
  return finish(cpu, problem, (run) => expect(Math.abs(last(run, "e") - exact)).toBeLessThan(2e-4));
});

test("so is one that the state switches on", () =>
  // Once |E| passes 0.01 the current stops, and E then decays only at the rate 1/η.
  finish(cpu, switchedOn("abs(ez) > 0.01 ? 1e3 : 0", { "time.end": 0.9 }), (run) =>
    expect(last(run, "e")).toBeCloseTo(-0.01, 3),
  ));

const denseInflow = (more) =>
  pairs(
    1000,
    { rho: "n", p: "0.1*n", ux: 2 },
    {
      "define.n": "1e-6 + (t > 0.5)",
      domain: { x: [0, 1], cells: 32, boundary: { x: ["inflow", "outflow"] } },
      "time.end": 1,
      "scheme.limiter": "subcell",
      "output.history_every": 0.2,
      ...more,
    },
  );

test.each(["cpu", "gpu"])("dense plasma enters thin plasma: %s", (backend) =>
  finish(engines[backend], denseInflow(), (run) =>
    // ρu × the time since it began
    expect(last(run, "mass_ion")).toBeCloseTo(1, 1.5),
  ),
);

test("steps that are taken back leave the same bits, however the run is paused or split", async () => {
  const problem = denseInflow();
  const endOf = async (run) => {
    const { nodes, current } = await run.solver.read(run.grid.allRows);
    await run.settle();
    return { nodes, current, clock: run.clock };
  };
  const whole = await finish(cpu, problem, endOf);
  expect(whole.clock.stepsBack).toBeGreaterThan(0);
  let run = await start(cpu, problem);
  for (let leg = 0; !run.finished; leg++) {
    await run.advance({ maxSteps: 1 + (leg % 7) });
    const solver = await cpu.createSolver(problem, { slabs: 1 + (leg % 3) });
    await solver.write(await run.solver.read(run.grid.allRows));
    run = new Run(problem, solver, {}, structuredClone(run.clock));
  }
  const { nodes, current, clock } = await endOf(run);
  expect({ nodes, current }).toEqual({ nodes: whole.nodes, current: whole.current });
  expect([clock.step, clock.stepsBack, clock.counts]).toEqual([
    whole.clock.step,
    whole.clock.stepsBack,
    whole.clock.counts,
  ]);
});

test("with no room to step back, the run says so, and a smaller cfl cures it", async () => {
  const cramped = {
    createSolver: async (problem) =>
      Object.assign(await cpu.createSolver(problem), { mark: () => Promise.resolve(false) }),
  };
  const warningsWith = (more) => finish(cramped, switchedOn("t > 2 ? 5 : 0", more), warningsOf);
  expect(await warningsWith({})).toMatch(/At t = 2 a drive made.*smaller scheme\.cfl/);
  expect(await warningsWith({ "scheme.cfl": 0.05 })).not.toMatch(/a drive made/);
});

test.each([
  [0.19, "auto", "1"],
  [0.02, "implicit", "1"],
  [0.02, "auto", "(t > 0.4)"],
])(
  "cooling in a time %d, with %s sources and a factor %s, settles without a cycle",
  (time, sources, factor) => {
    // dp/dt = (1 − p⁴)/time
    const law = (name) => `${factor}*3*(1 - p_${name}^4)/${time}`;
    const problem = pairs(
      0.1,
      { rho: 1, p: 1.05 },
      {
        domain: { x: [0, 8], cells: 8 },
        "time.end": 3,
        "scheme.sources": sources,
        forcing: { energy_ion: law("ion"), energy_electron: law("electron") },
        "output.history_every": 1,
        "history.p": "mean(p_ion)",
      },
    );
    return finish(cpu, problem, (run) => {
      for (const p of column(run, "p").slice(1)) expect(p).toBeCloseTo(1, 7);
    });
  },
);

test.each([
  [
    "a drag",
    { momentum_z_ion: "-100*rho_ion*uz_ion", momentum_z_electron: "-100*rho_electron*uz_electron" },
    "uz_ion",
  ],
  ["a conductivity", { ez: "-100*ez" }, "ez"],
])("%s far faster than the waves damps, and does not overshoot", (_, forcing, name) => {
  const problem = pairs(
    0,
    { ...WARM, uz: 0.01 },
    { domain: { x: [0, 8], cells: 4 }, "time.end": 1, "field.ez": 0.01, forcing },
  );
  return finish(cpu, problem, async (run) =>
    expect(Math.abs((await field(run, name))[0])).toBeLessThan(1e-12),
  );
});

/** Cold pairs at rest in a field that takes them to the four-velocity `fastest`, and back through rest. */
const gap = (fastest, cells, more) =>
  pairs(
    1,
    { rho: 0.5, p: 0.005 },
    {
      domain: { x: [0, 4], cells },
      "define.e0": Math.sqrt(2 * fastest),
      "time.end": "4*e0",
      "field.ex": "e0",
      "output.history_every": "e0/20",
      "history.adiabat": "mean(p_electron/rho_electron^(4/3))/(0.005/0.5^(4/3))",
      ...more,
    },
  );

test.each([
  [30, 16, {}],
  [10, 4, {}],
  [10, 4, { "output.history_every": "2*e0" }],
])("an oscillation to u = %d on %d cells keeps its adiabat, with %o", (fastest, cells, more) =>
  finish(cpu, gap(fastest, cells, more), (run) => {
    for (const value of column(run, "adiabat")) expect(value).toBeCloseTo(1, 2);
    expect(run.clock.implicitSteps).toBe(0);
  }),
);

test('"auto" warns when it damps a large oscillation, and "explicit" keeps it', async () => {
  const ringing = (sources) =>
    pairs(300, WARM, {
      domain: { x: [0, 8], cells: 4 },
      "time.end": 0.3,
      "field.ez": 0.5,
      "scheme.sources": sources,
    });
  expect(await finish(cpu, ringing("auto"), warningsOf)).toMatch(/oscillation held.*"explicit"/);
  await finish(cpu, ringing("explicit"), (run) => {
    expect(warningsOf(run)).not.toMatch(/oscillation held/);
    const kinetic = last(run, "energy_kinetic_ion") + last(run, "energy_kinetic_electron");
    expect(last(run, "energy_electric") + kinetic).toBeGreaterThan(
      0.7 * column(run, "energy_electric")[0],
    );
  });
});

test.each([
  ["the time", "exp(t - 2) + 1"],
  ["the field", "2 + 1e4*ez^2"],
  ["the current", "2 + 300*abs(jz)"],
])(
  "implicit steps are second order with a resistivity that depends on %s",
  async (_, resistivity) => {
    const fieldWith = (more) =>
      finish(
        cpu,
        pairs(10, WARM, {
          domain: { x: [0, 4], cells: 4 },
          "time.end": 4,
          "physics.resistivity": resistivity,
          "field.ez": 0.01,
          "output.history_every": 4,
          "history.e": "mean(ez)",
          ...more,
        }),
        (run) => last(run, "e"),
      );
    const resolved = await fieldWith({ "scheme.sources": "explicit" });
    const errors = [];
    for (const cfl of [0.15, 0.075])
      errors.push(
        (await fieldWith({ "scheme.sources": "implicit", "scheme.cfl": cfl })) - resolved,
      );
    expect(errors[0] / errors[1]).toBeGreaterThan(3.2);
  },
);
