// [data]. python/tests has the files that other programs write.
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gridOf } from "../../src/case/case.ts";
import { InitialState } from "../../src/case/initial/initial.ts";
import { loadData } from "../../src/host/data-files.ts";
import { builtInCase, createSimulation } from "../../src/library/node.ts";
import { parseHistory } from "../../src/output/csv.ts";
import { commandLine, scratch } from "../support/cli.js";
import { npy } from "../support/npy.js";
import { pairs } from "../support/small-cases.js";
import { distance } from "../support/states.js";

const cwd = scratch();
const { xpoint, succeed, read, list, state } = commandLine(cwd);
const { PI, sin, cos, exp, cosh, log2 } = Math;
let files = 0;
const saved = (bytes, name = `array-${files++}.npy`) => (
  writeFileSync(join(cwd, name), bytes),
  name
);
const SHIFTS = {
  centres: (i, n) => (i + 0.5) / n,
  ends: (i, n) => i / (n - 1),
  starts: (i, n) => i / n,
};

/** Bz and ddy(Bz) at the nodes of a box that is periodic in x and has uneven cells in y. */
async function sampled(entry, cells) {
  const problem = await loadData(
    pairs(
      1,
      { rho: 1, p: 1 },
      {
        domain: {
          x: [0, 1],
          y: [0, 1],
          cells,
          boundary: { x: "periodic", y: "wall" },
          refine: { y: "1 + y" },
        },
        ...(typeof entry === "string"
          ? { "define.f": entry }
          : { "data.f": { ...entry, file: join(cwd, entry.file) } }),
        "field.bz": "f",
        "field.ez": "ddy(f)",
      },
    ),
    cwd,
  );
  const { nodes } = new InitialState(problem, gridOf(problem)).band(gridOf(problem).allRows);
  return [14, 17].map((k) => nodes.filter((_, at) => at % 20 === k));
}

test.each([
  ["centres", "cubic", 4],
  ["ends", "cubic", 4],
  ["starts", "cubic", 4],
  ["ends", "linear", 2],
])("an array on %s meets its formula at the %s order", async (points, interpolation, order) => {
  const exact = await sampled("sin(2*pi*x + 1)*exp(y)", [25, 25]);
  const errors = [];
  for (const n of [24, 48]) {
    const at = (i) => SHIFTS[points](i, n);
    const file = saved(npy([n, n], (j, i) => sin(2 * PI * at(i) + 1) * exp(at(j))));
    const found = await sampled({ file, points, interpolation }, [25, 25]);
    errors.push(found.map((values, k) => distance(values, exact[k])));
  }
  const [ofValue, ofSlope] = errors[0].map((error, k) => log2(error / errors[1][k]));
  expect(ofValue).toBeGreaterThan(order - 0.25);
  expect(ofSlope).toBeGreaterThan(order - 1.25);
});

test("an array that is finer than the grid gives the nodes its own accuracy", async () => {
  const file = saved(
    npy([400, 400], (j, i) => sin((2 * PI * (i + 0.5)) / 400 + 1) * exp((j + 0.5) / 400)),
  );
  const [[values, slopes], exact] = await Promise.all(
    [{ file }, "sin(2*pi*x + 1)*exp(y)"].map((entry) => sampled(entry, [8, 8])),
  );
  expect(distance(values, exact[0])).toBeLessThan(1e-9);
  expect(distance(slopes, exact[1])).toBeLessThan(1e-4);
});

test("a potential with a net flux is not wrapped round a periodic axis", async () => {
  const file = join(cwd, saved(npy([20], (i) => -(i + 0.5) / 20)));
  const problem = await loadData(
    pairs(1, { rho: 1, p: 1 }, { "domain.cells": 16, "data.a.file": file, "field.az": "a" }),
    cwd,
  );
  for (const { values } of new InitialState(problem, gridOf(problem)).samples())
    expect(values[11]).toBeCloseTo(1, 11);
});

test("GEM from arrays, with a driven term too, runs as from its formulas on the GPU", async () => {
  const y = (j) => (4 * PI * (j + 0.5)) / 300 - 2 * PI;
  saved(
    npy([300, 1], (j) => cosh(y(j)) ** -2 + 0.2),
    "density.npy",
  );
  saved(
    npy([300, 1], (j) => 0.02 * (1 + cos(y(j)))),
    "eta.npy",
  );
  const common = "run gem --cells 8x8 --t-end 2 --backend gpu --set history.load=integral(n*jz)";
  await succeed(common, "--set data.n.file=density.npy --set data.eta.file=eta.npy --out arrays");
  await succeed(common, "--set define.eta=0.02*(1+cos(y)) --out formulas");
  const [arrays, formulas] = ["arrays", "formulas"].map((name) =>
    parseHistory(read(name, "history.csv")),
  );
  for (const column of ["load", "energy_thermal_ion", "reconnected_flux"])
    expect(arrays.get(column).at(-1) / formulas.get(column).at(-1)).toBeCloseTo(1, 4);
});

const TUBE = `
[data]
n = { file = "in/n.npy" }
[domain]
x = [0, 1]
cells = 20
boundary = "wall"
[time]
end = 0.2
[scheme]
limiter = "subcell"
[physics]
resistivity = "0.1*n"
[ion]
charge_to_mass = 1
rho = "n"
p = "n"
[electron]
charge_to_mass = -1
rho = "n"
p = "n"
[output]
history_every = 0.1
`;

test("a run keeps its data, and never takes another file for them", async () => {
  mkdirSync(join(cwd, "case", "in"), { recursive: true });
  saved(TUBE, "case/tube.toml");
  const fill = (mean) =>
    saved(
      npy([30], (i) => mean + sin(i / 5)),
      "case/in/n.npy",
    );
  fill(2);
  await succeed("run case/tube.toml --backend cpu --out whole");
  await succeed("run case/tube.toml --backend cpu --out parts --t-end 0.1");
  await succeed("sweep case/tube.toml --backend cpu --vary scheme.order=3 --out scan");
  fill(3);
  expect((await xpoint("sweep case/tube.toml --vary scheme.order=3 --out scan")).stderr).toContain(
    "a run of other settings",
  );
  renameSync(join(cwd, "parts"), join(cwd, "moved"));
  await succeed("resume moved --t-end 0.2");
  expect(state("moved")).toBe(state("whole"));
  saved("", "moved/data-20260101-mine.npy");
  await succeed("run moved/case.toml --backend cpu --out moved --force");
  expect(list("moved", /mine/)).toHaveLength(1);
  expect(state("moved")).toBe(state("whole"));
  await succeed("plot moved --field resistivity");

  const [copy] = list("moved", /^data-crc/);
  rmSync(join(cwd, "moved", copy));
  expect((await xpoint("resume moved")).stderr).toContain(`no ${copy}`);
  renameSync(join(cwd, "case/in/n.npy"), join(cwd, "moved", "n.npy"));
  expect((await xpoint("resume moved")).stderr).toContain(
    "not the file that this case was run with",
  );
});

test("a jump that the cubic overshoots gets a remedy that cures it", async () => {
  saved(TUBE.replace("in/n", "jump"), "jump.toml");
  saved(
    npy([32], (i) => (i < 16 ? 1 : 0.001)),
    "jump.npy",
  );
  const remedy = /set (data\.n\.interpolation) = "(linear)"/.exec(
    (await xpoint("run jump.toml --backend cpu")).stderr,
  );
  expect(
    (await succeed(`run jump.toml --backend cpu --set ${remedy[1]}=${remedy[2]}`)).status,
  ).toBe("done");
});

test("a snapshot's polynomials go into another box, on other cells and in more dimensions", async () => {
  const source = await createSimulation(
    builtInCase("gem", { "domain.cells": [5, 3], "field.bz": "0.01*x^2*y" }),
    { backend: "reference" },
  );
  const file = join(cwd, "library", "flat.vtkhdf");
  await source.writeSnapshot(file).finally(() => source.dispose());
  const box = { "domain.x": [-3, 5], "domain.cells": [7, 4, 2], "domain.boundary": "wall" };
  const open = (more) =>
    createSimulation(
      builtInCase("gem-3d", {
        ...box,
        "data.old": { file, name: "bz" },
        "derived.error": "old - 0.01*x^2*y",
        ...more,
      }),
      { backend: "reference", onWarning() {} },
    );
  const target = await open();
  expect(Math.max(...(await target.read("error")).map(Math.abs))).toBeLessThan(1e-12);
  await target.dispose();
  await expect(open({ "domain.x": [0, 20] })).rejects.toThrow(
    "does not cover the domain's 0 to 20",
  );
  await expect(open({ "data.old.name": "b_z" })).rejects.toThrow(
    /flat.vtkhdf has no array "b_z". Did you mean "bz"/,
  );
});

test.each([
  ["data.n.file=none.npy", "there is no file none.npy"],
  ["data.n=3", "must be a table"],
  ["data.unused.file=turned.npy", "no such name"],
  ["data.mass_ratio.file=turned.npy", "where a constant is needed"],
  ["data.n.file=turned.npy", "If x does come first, save its transpose"],
])("--set %s is told its fault", async (setting, message) => {
  saved(
    npy([16, 8], () => 1),
    "turned.npy",
  );
  expect((await xpoint(`check gem --cells 8x4 --set ${setting}`)).stderr).toContain(message);
});
