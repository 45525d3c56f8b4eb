// Measurements on uneven cells and at uneven times.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import hdf5 from "h5wasm/node";
import { expect, test } from "vitest";
import { gridOf } from "../../src/case/case.ts";
import { parseCase } from "../../src/case/reading/parse.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { Lattice, evenTaps } from "../../src/output/lattice.ts";
import { fieldCurves } from "../../src/plot/field-curves.ts";
import { sampleMap } from "../../src/plot/field-maps.ts";
import { liveFields } from "../../src/plot/pictures.ts";
import { regionOf } from "../../src/plot/samples.ts";
import { powerSpectrum } from "../../src/plot/spectrum.ts";
import { fitGrowth, meanOverTime } from "../../src/plot/time-series.ts";
import { imageWarnings } from "../../src/run/advice/image.ts";
import { start } from "../../validation/measures.ts";
import { commandLine, scratch } from "../support/cli.js";

const cwd = scratch();
const { succeed, xpoint } = commandLine(cwd);
const GAS = "charge_to_mass = 0\nrho = 1\np = 1";
const AT_REST = `[time]\nend = 0\n[ion]\n${GAS}\n[electron]\n${GAS}\n`;
const caseOf = (more) => parseCase(AT_REST, "uneven", more);
const sourceOf = async (more) => liveFields(await start(cpuEngine(), caseOf(more)));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b));

async function firstRow(more) {
  const run = await start(cpuEngine(), caseOf(more));
  await run.begin();
  return run.clock.history[0];
}

/** Its current peaks at 5, and sums to 2. */
const SHEET = `${AT_REST}
[domain]
x = [0, 4]
y = [-50, 50]
cells = [2, 48]
refine = { y = "1 + 100*sech(y/0.5)^2" }
boundary = { x = "periodic", y = "wall" }
[field]
bx = "tanh(y/0.2)"
[derived]
sheet = "ddy(bx)"
[output]
fields = ["sheet"]`;
writeFileSync(join(cwd, "sheet.toml"), SHEET);

test.each([
  [2, [32], 2e-2],
  [3, [16], 2e-3],
  [4, [16, 2], 1e-4],
  [3, [16, 2, 1], 2e-3],
])(
  "at order %i on %j refined cells, a uniform field hides no faint mode",
  async (order, cells, error) => {
    const box = Object.fromEntries(cells.map((_, axis) => ["xyz"[axis], [-10, 10]]));
    const row = await firstRow({
      domain: { ...box, cells, refine: { x: "1 + 4*sech(x/2)^2" } },
      scheme: { order },
      field: { bz: "1 + 1e-5*cos(pi*x/10 + 1)" },
      history: { first: "mode(bz, 1)", third: "mode(bz, 3)", constant: "mode(1, 1)" },
    });
    expect(Math.abs(row.first / 1e-5 - 1)).toBeLessThan(error);
    expect(row.third / 1e-5).toBeLessThan(error);
    expect(row.constant).toBeLessThan(1e-14);
  },
);

test.each([{}, { refine: { x: "1 + 5*x" } }])(
  "short modes of a cubic are exact: %j",
  async (more) => {
    const numbers = [2, 3, 4, 50];
    const row = await firstRow({
      domain: { x: [0, 1], cells: [4], ...more },
      scheme: { order: 4 },
      // Bernoulli's polynomial B₃ = 12 Σ sin(2πmx)/(2πm)³
      field: { bz: "x^3 - 1.5*x^2 + 0.5*x" },
      history: Object.fromEntries(numbers.map((m) => [`m${m}`, `mode(bz, ${m})`])),
    });
    for (const m of numbers) expect(row[`m${m}`] * (2 * Math.PI * m) ** 3).toBeCloseTo(12, 6);
  },
);

test.each([[[4]], [[1, 3]], [[3, 1, 2]]])(
  "on %j cells, the ends of a periodic axis are one face, and those of another are not",
  async (cells) => {
    const axes = cells.map((_, axis) => "xyz"[axis]);
    const corner = (end) => `at(bz, ${axes.map(() => end).join()})`;
    const corners = async (boundary) => {
      const { low, high } = await firstRow({
        domain: { ...Object.fromEntries(axes.map((name) => [name, [0, 2]])), cells, boundary },
        field: { bz: axes.map((name) => `(1 + ${name})`).join("*") },
        history: { low: corner(0), high: corner(2) },
      });
      return [low, high];
    };
    const powers = (...bases) => bases.map((base) => expect.closeTo(base ** cells.length, 10));
    expect(await corners("periodic")).toEqual(powers(2, 2));
    expect(await corners("outflow")).toEqual(powers(1, 3));
  },
);

test.each([0, 2])("the reconnected flux on the periodic edge y = %i has both sides", async (y) => {
  const row = await firstRow({
    domain: { x: [0, 4], y: [0, 2], cells: [2, 3] },
    field: { by: "1 + y" },
    output: { reconnected_flux: { y } },
  });
  expect(row.reconnected_flux).toBeCloseTo(4, 10);
});

test.each([
  ["long cells", { y: [0, 16], cells: [64, 4] }],
  ["a thin box", { y: [0, 0.01], cells: [64, 1] }],
  ["a slice", { y: [0, 16], z: [0, 1], cells: [64, 2, 1] }],
])("a spectrum has each wave at its k, on %s", async (_, domain) => {
  const source = await sourceOf({
    domain: { x: [0, 16], ...domain },
    field: { bz: "0.1*cos(pi*x) + 0.001*cos(pi*x/8)" },
  });
  const cuts = domain.z ? [{ axis: 2, position: 0.5 }] : [];
  const { x, y } = await powerSpectrum(source, "bz", regionOf(source.problem, cuts));
  const step = Math.PI / 8;
  expect([x[0], x[7]]).toEqual([step, Math.PI]);
  for (const [power, variance] of [
    [y[0], 5e-7],
    [y[7], 5e-3],
    [sum(y), 5.0005e-3],
  ])
    expect((power * step) / variance).toBeCloseTo(1, 2);
});

test("a spectrum reaches the waves in the narrowest cells, or says that it does not", async () => {
  const spectrum = async (domain) => {
    const source = await sourceOf({ domain, field: { bz: "exp(-(x/0.2)^2)*cos(40*x)" } });
    return powerSpectrum(source, "bz", regionOf(source.problem, []));
  };
  const line = { x: [-50, 50], cells: [128] };
  const { x, y, label } = await spectrum({ ...line, refine: { x: "1 + 400*sech(x/0.5)^2" } });
  expect(x[y.indexOf(largest(y))]).toBeCloseTo(40, 0);
  expect(sum(y) * x[0] * 100).toBeCloseTo(0.1 * Math.sqrt(Math.PI / 2), 3);
  expect(label).toBeUndefined();
  const finer = await spectrum({ ...line, refine: { x: "1 + 1e4*sech(x/0.01)^2" } });
  expect(finer.label).toContain("aliased");
});

test("a mean or a fit over time does not favour the times that have more rows", () => {
  const t = Array.from({ length: 121 }, (_, i) => (i < 20 ? 0.4 * i : 8 + (i - 20) / 50));
  const columns = new Map([
    ["t", t],
    ["line", t],
    ["late", t.map((time) => (time < 8 ? NaN : time))],
    ["curved", t.map((time) => Math.exp(time ** 2))],
  ]);
  const history = { label: "", columns };
  expect(meanOverTime(history, "line")).toBeCloseTo(5, 12);
  expect(meanOverTime(history, "line", { low: 0.1, high: 99 })).toBeCloseTo(5.05, 12);
  expect(meanOverTime(history, "line", { low: 10, high: 99 })).toBe(10);
  expect(meanOverTime(history, "line", { low: 11, high: 99 })).toBeNaN();
  expect(meanOverTime(history, "late", { low: 7.9, high: 10 })).toBeCloseTo(9, 12);
  expect(meanOverTime(history, "late")).toBeNaN();
  // The line nearest to t² on [0, 10] has the slope 10. Rows that count alike give 11.6.
  const { rate } = fitGrowth(history, "curved", { low: 0, high: 10 });
  expect(Math.abs(rate - 10)).toBeLessThan(0.25);
});

test("--take mean holds across a resume with another interval", async () => {
  await succeed(
    "run sheet.toml --backend reference --cells 1x2 --t-end 2 --out rising --set forcing.bz=0.1",
    "--set domain.refine.y=1 --set history.b=mean(bz) --set output.history_every=1",
  );
  await succeed("resume rising --t-end 3 --set output.history_every=0.1");
  const { points } = await succeed("plot rising --columns b --against forcing.bz --take mean");
  expect(points[0].values.b).toBeCloseTo(0.15, 10);
});

/** The peak of the sheet in a run's image, its integral across, and the run's messages. */
async function imageOf(folder, flags) {
  const { stderr } = await xpoint(`run sheet.toml --backend reference --out ${folder} ${flags}`);
  await hdf5.ready;
  const file = new hdf5.File(join(cwd, folder, "snapshot-00000.vtkhdf"), "r");
  const { value, shape } = file.get("VTKHDF/PointData/sheet");
  const spacing = file.get("VTKHDF").attrs.Spacing.value[1];
  file.close();
  return { peak: largest(value), integral: (sum(value) * spacing) / (2 * shape[2]), stderr };
}

test("the image resolves a thin sheet, or keeps its integral and names the key that resolves it", async () => {
  const small = await imageOf("small", "--cells 2x48");
  // So many rows are read in two bands.
  const large = await imageOf("large", "--cells 160x48");
  const [remedy] = /output.image_refinement = \d+/.exec(large.stderr);
  const cured = await imageOf("cured", `--cells 160x48 --set ${remedy.replaceAll(" ", "")}`);
  for (const { integral } of [small, large, cured]) expect(integral).toBeCloseTo(2, 2);
  for (const { peak, stderr } of [small, cured]) {
    expect(peak).toBeCloseTo(5, 1);
    expect(stderr).not.toContain("ParaView");
  }
});

test("too large an image is refused, with a factor that is not", () => {
  const warnings = (factor) =>
    imageWarnings(
      parseCase(SHEET, "sheet", { "domain.cells": [1024, 512], "output.image_refinement": factor }),
    );
  expect(() => warnings(50)).toThrow(/Set it to 15 at most/);
  expect(warnings(15)).toEqual([]);
});

test("a map keeps a sheet that is thinner than a pixel, and a line-out its peak", async () => {
  const more = { "domain.y": [-500, 500], "domain.refine.y": "1 + 1000*sech(y/0.5)^2" };
  const source = liveFields(await start(cpuEngine(), parseCase(SHEET, "sheet", more)));
  const { values } = await sampleMap(source, "sheet", {}, [1, 200]);
  expect(5 * sum(values)).toBeCloseTo(2, 6);
  const { spans } = await fieldCurves([source], ["sheet"], { cuts: [{ axis: 0, position: 1 }] });
  expect(spans[0][1]).toBeCloseTo(5, 0);
});

test("a lattice's means are exact in 3D, however the rows are cut into bands", () => {
  const refine = { x: "1 + x", z: "2 - z" };
  const grid = gridOf(
    caseOf({ domain: { x: [0, 1], y: [0, 1], z: [0, 1], cells: [5, 4, 7], refine } }),
  );
  const [xs, ys, zs] = [0, 1, 2].map((axis) => [...grid.nodeCoordinates(axis)]);
  const product = (a, b, c) => c.flatMap((z) => b.flatMap((y) => a.map((x) => x * y * z)));
  const table = Float64Array.from(
    product(
      xs.map((x) => x * x),
      ys,
      zs.map((z) => z * z),
    ),
  );
  const lattice = new Lattice(
    grid,
    [0, 1, 2].map((axis) => evenTaps(grid, axis, 2)),
  );
  const found = Array.from({ length: grid.rows }, (_, first) => {
    const row = table.subarray(first * grid.rowNodes, (first + 1) * grid.rowNodes);
    return [...lattice.sample("bz", { first, count: 1 }, row).values];
  }).flat();
  const squares = [1 / 12, 7 / 12];
  expect(found).toEqual(
    product(squares, [0.25, 0.75], squares).map((mean) => expect.closeTo(mean, 12)),
  );
});
