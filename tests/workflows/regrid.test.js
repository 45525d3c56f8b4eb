// resume --cells and --order.
import fc from "fast-check";
import { expect, test } from "vitest";
import { ReferenceSolver } from "../../src/backends/reference/reference-solver.ts";
import { builtInCase, createSimulation } from "../../src/library/node.ts";
import { parseHistory } from "../../src/output/csv.ts";
import { carryOver } from "../../src/run/branch.ts";
import { readFields } from "../../src/run/measure/field-bands.ts";
import { totalEnergy } from "../../src/run/measure/history.ts";
import { commandLine, scratch } from "../support/cli.js";
import { pairs } from "../support/small-cases.js";
import { distance } from "../support/states.js";

const cwd = scratch();
const { xpoint, succeed, read } = commandLine(cwd);

async function moved(before, after) {
  const [from, to] = [before, after].map((problem) => new ReferenceSolver(problem));
  await from.initialise();
  let report;
  await carryOver(
    { problem: before, read: (rows) => from.read(rows) },
    after,
    to,
    (...told) => (report = told),
  );
  const fields = (names) => readFields({ problem: after, solver: to, clock: { t: 0 } }, names);
  return { totals: await Promise.all([from.measure(), to.measure()]), fields, report };
}

test("any state keeps its mass, momentum and energy on any other grid, and stays physical", () => {
  const grid = (dimensions) =>
    fc.record({
      cells: fc.array(fc.integer({ min: 1, max: (16 / dimensions) | 0 }), {
        minLength: dimensions,
        maxLength: dimensions,
      }),
      order: fc.constantFrom(2, 3, 4),
      refined: fc.boolean(),
    });
  const states = fc.record({
    p: fc.constantFrom(1e-5, 1, 100),
    u: fc.constantFrom(0, 0.3, 10),
    b: fc.constantFrom(0, 1, 30),
    jump: fc.constantFrom(1, 1e-4),
  });
  return fc.assert(
    fc.asyncProperty(
      fc
        .constantFrom(1, 2, 3)
        .chain((n) => fc.tuple(grid(n), grid(n)))
        .filter(([a, b]) => JSON.stringify(a) !== JSON.stringify(b)),
      states,
      async (grids, { p, u, b, jump }) => {
        const [before, after] = grids.map(({ cells, order, refined }) =>
          pairs(
            1,
            { rho: "side*(2 + sin(s))", p: `${p}*side`, ux: `${u}*cos(s)`, uz: u },
            {
              domain: {
                ...Object.fromEntries(cells.map((_, axis) => ["xyz"[axis], [0, 1]])),
                cells,
                ...(refined && { refine: { x: "1 + x" } }),
              },
              "scheme.order": order,
              "define.s": `2*pi*(${[..."xyz"].slice(0, cells.length).join(" + ")})`,
              "define.side": `x < 0.37 ? 1 : ${jump}`,
              field: { by: `${b}*sin(s)`, bz: b, ey: `${0.5 * b}*cos(2*s)` },
            },
          ),
        );
        const { totals, fields } = await moved(before, after);
        const energies = totals.map((each) => totalEnergy(before, each));
        expect(Math.abs(energies[1] / energies[0] - 1)).toBeLessThan(1e-12);
        expect(Math.abs(totals[1].massIon / totals[0].massIon - 1)).toBeLessThan(1e-12);
        for (const name of ["momentumX", "momentumY", "momentumZ"])
          expect(Math.abs(totals[1][name] - totals[0][name])).toBeLessThan(1e-12 * energies[0]);
        for (const values of await fields(["rho_ion", "p_electron"]))
          expect(Math.min(...values)).toBeGreaterThan(0);
      },
    ),
    { numRuns: 80 },
  );
});

test("a cold, fast wave at σ = 100 keeps its temperature and its current", async () => {
  const wave = (cells) =>
    pairs(
      100,
      { rho: 1, p: 1e-6, uy: "0.3*cos(2*pi*x)", uz: "0.3*sin(2*pi*x)" },
      {
        "domain.cells": cells,
        "ion.uy": "-0.3*cos(2*pi*x)",
        "ion.uz": "-0.3*sin(2*pi*x)",
        field: { bx: 14, by: "4*cos(2*pi*x)", bz: "4*sin(2*pi*x)" },
        "derived.size": "hypot(jy, jz)",
      },
    );
  const { fields, report } = await moved(wave(16), wave(41));
  const [temperature, current] = await fields(["temperature_ion", "size"]);
  expect(
    distance(
      temperature,
      temperature.map(() => 1e-6),
    ),
  ).toBeLessThan(1e-9);
  expect(
    distance(
      current,
      current.map(() => 2 * 100 * 0.3),
    ),
  ).toBeLessThan(0.06);
  expect(report[1]).toBe(false);
});

test("polynomials that both grids hold move exactly, and a loss of structure warns", async () => {
  const box = (cells, order, bz) =>
    pairs(
      1,
      { rho: "2 + x^2", p: 1 },
      { "domain.cells": cells, "scheme.order": order, "field.bz": bz, "derived.error": "bz - x" },
    );
  const [error] = await (await moved(box(3, 3, "x"), box(5, 4, "x"))).fields(["error"]);
  expect(Math.max(...error.map(Math.abs))).toBeLessThan(1e-4);
  const { report } = await moved(box(64, 3, "sin(20*pi*x)"), box(2, 3, "sin(20*pi*x)"));
  expect(report).toEqual([expect.stringMatching(/energies change by \d/), true]);
});

test("GEM moves to twice the cells with its totals, and ends nearer to that grid's own run", async () => {
  const history = (folder) => parseHistory(read(folder, "history.csv"));
  await succeed("run gem --backend cpu --cells 32x16 --t-end 20 --out coarse");
  await succeed("resume coarse --cells 64x32 --t-end 20 --out moved");
  // The row at t = 20 is the old grid's, so one very short step shows the new grid's totals.
  await succeed("resume moved --t-end 20.000001 --out at-once");
  for (const name of ["mass_ion", "mass_electron", "energy_total", "momentum_x", "momentum_y"]) {
    const [before, after] = history("at-once").get(name).slice(-2);
    expect(Math.abs(after - before), name).toBeLessThan(1e-12 * Math.max(Math.abs(before), 1));
  }
  await succeed("resume moved --t-end 60");
  await succeed("resume coarse --t-end 60");
  await succeed("run gem --backend cpu --cells 64x32 --t-end 60 --out fine");
  const [coarse, moved, fine] = ["coarse", "moved", "fine"].map((name) =>
    history(name).get("reconnected_flux").at(-1),
  );
  expect(Math.abs(moved - fine)).toBeLessThan(Math.abs(coarse - fine));
  expect(JSON.parse(read("moved", "origin.json")).changes["domain.cells"]).toEqual({
    from: "[32, 16]",
    to: "[64, 32]",
  });
});

test("the library's checkpoint of a run that has not begun resumes as that run", async () => {
  const simulation = await createSimulation(
    builtInCase("brio-wu", { "domain.cells": 20, "define.r": 1e4 }),
    { backend: "cpu" },
  );
  await simulation.writeCheckpoint(`${cwd}/unbegun.xpc`).finally(() => simulation.dispose());
  await succeed("resume unbegun.xpc --out resumed");
  await succeed("run brio-wu --cells 20 --set define.r=1e4 --backend cpu --out plain");
  expect(read("resumed", "history.csv")).toBe(read("plain", "history.csv"));
});

test("a stiff shock from the GPU, by the library's checkpoint, goes on at another order on uneven cells", async () => {
  const settings = { "domain.cells": 60, "define.r": 1e4, "time.end": 0.2 };
  const first = await createSimulation(builtInCase("brio-wu", settings), { onWarning() {} });
  await first.advance({ to: 0.1 });
  await first.writeCheckpoint(`${cwd}/half/tube.xpc`).finally(() => first.dispose());
  const { code, stderr } = await xpoint(
    "resume half/tube.xpc --cells 90 --order 4 --set domain.refine.x=2+x --backend cpu --out rest",
  );
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/60 cells of order 3 to 90 cells of order 4/),
  ]);
  await succeed(
    "run brio-wu --cells 90 --order 4 --set domain.refine.x=2+x --set define.r=1e4 --t-end 0.2 --backend cpu --out direct",
  );
  const [rest, direct] = ["rest", "direct"].map((name) => parseHistory(read(name, "profile.csv")));
  for (const name of ["rho_ion", "by", "p_electron"]) {
    const apart = rest
      .get(name)
      .reduce((sum, value, i) => sum + Math.abs(value - direct.get(name)[i]), 0);
    expect(apart / direct.get(name).reduce((sum, value) => sum + Math.abs(value), 0)).toBeLessThan(
      0.02,
    );
  }
});
