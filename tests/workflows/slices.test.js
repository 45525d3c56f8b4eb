// [output.slices], and what `plot` gives as numbers or lays out for print.
import { expect, beforeAll, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import { layOut } from "../../src/plot/figure/layout.ts";
import { commandLine, scratch } from "../support/cli.js";
import { distance } from "../support/states.js";

const cwd = scratch();
const { xpoint, succeed, read, list } = commandLine(cwd);
const PLACES = {
  floor: "z=0",
  seam: "z=2*pi",
  wall: "y=1",
  side: "x=-3",
  rod: "x=1,y=-1",
  nook: "x=0:5,y=-1:2,z=0.5",
};
const f = (t, x, y, z) => t + x * x * y + 0.5 * y * Math.abs(z);
const BOX = [
  "gem-3d --cells 4x5x4 --backend cpu --set domain.z=[-6.283185307179586,6.283185307179586] --set domain.refine.y=8+y",
  "--set derived.f=t+x^2*y+0.5*y*abs(z) --set output.fields=[] --set output.history_every=0.5",
  ...Object.entries(PLACES).map(
    ([name, at]) => `--set output.slices.${name}.at=${at} --set output.slices.${name}.fields=f`,
  ),
  "--set output.slices.wall.every=0.25",
].join(" ");
const numbers = async (flags) =>
  parseHistory(read((await succeed(`plot ${flags} --out numbers.csv`)).files[0]));

beforeAll(() => succeed(`run ${BOX} --t-end 1 --out box`));

test.each([
  ["floor", "", { z: 0 }],
  ["seam", "", { z: 2 * Math.PI }],
  ["wall", "", { y: 1 }],
  ["wall", "--line z=2", { y: 1, z: 2 }],
  ["side", "", { x: -3 }],
  ["rod", "", { x: 1, y: -1 }],
  ["nook", "", { z: 0.5 }],
])("the slice %s %s has the polynomials' values", async (name, more, fixed) => {
  const table = await numbers(
    `box --slice ${name} --field f --snapshot 1,last --size 240 ${more}`.trim(),
  );
  const wanted = table
    .get("t")
    .map((t, i) => f(t, ...[..."xyz"].map((axis) => fixed[axis] ?? table.get(axis)[i])));
  expect(new Set(table.get("t"))).toEqual(new Set([name === "wall" ? 0.25 : 0.5, 1]));
  expect(distance(table.get("f"), wanted)).toBeLessThan(1e-9);
});

test("a resumed run has the same slices, and one that is moved makes a branch", async () => {
  await succeed(`run ${BOX} --t-end 0.5 --out parts`);
  await succeed("resume parts --t-end 1");
  expect(list("parts", /^slice/)).toEqual(list("box", /^slice/));
  expect(read("parts", "slice-wall.vtkhdf.series")).toBe(read("box", "slice-wall.vtkhdf.series"));
  expect(
    (await succeed("resume parts --t-end 1.1 --set output.slices.wall.at=y=2")).folder,
  ).toContain("branch");
  const { files } = await succeed("plot box --slice wall --field f --movie --size 240");
  expect(read(files[0]).startsWith("GIF")).toBe(true);
  await succeed("run brio-wu --cells 8 --t-end 0 --backend cpu --out parts --force");
  expect(list("parts", /^slice/)).toEqual([]);
});

test("derive writes fields that a snapshot lacks, and replaces no file unasked", async () => {
  await succeed(
    "run gem --cells 4x4 --t-end 0 --backend reference --set field.bz=x*y --out source",
  );
  const derive =
    "derive source/snapshot-00000.vtkhdf --set derived.slope=ddx(bz) --out more/snapshot-00000.vtkhdf";
  await succeed(derive);
  const table = await numbers("more --field slope --line x=1");
  expect(distance(table.get("slope"), table.get("y"))).toBeLessThan(1e-11);
  expect((await xpoint(derive)).stderr).toContain("exists");
  expect(
    (await xpoint("derive box/slice-rod-00000.vtkhdf --field f --out a.vtkhdf")).stderr,
  ).toContain("is a slice");
});

test("a window has the flux function of the whole domain", async () => {
  await succeed(
    "run gem --cells 8x8 --t-end 0 --backend cpu --out flat --set output.slices.top.at=y=2:5",
  );
  const [part, whole] = [
    await numbers("flat --slice top --field flux_function --line y=3"),
    await numbers("flat --field flux_function --line y=3"),
  ];
  expect(distance(part.get("flux_function"), whole.get("flux_function"))).toBeLessThan(1e-12);
});

test.each([
  ["at=w=1", "neither a cut"],
  ["at=z=0", "the case is 2D"],
  ["at=y=9", "within"],
  ["at=y=2:1", "two rising numbers"],
  ["at=x=0,y=0", "this is one point"],
  ["every=1", "at: is required"],
])("a slice with %s is refused", async (setting, message) => {
  expect((await xpoint(`check gem --set output.slices.bad.${setting}`)).stderr).toContain(message);
});

test("histories, fits, scans and spectra come as numbers, and users' text stays text", async () => {
  await succeed(
    "sweep circular-wave --cells 16 --t-end 0.5 --backend cpu --vary title==a,b --vary scheme.cfl=0.1,0.2 --set history.g=exp(3*t) --out scan",
  );
  const { files } = await succeed("plot scan --columns g --fit 0.1:0.5 --format csv");
  const [header, ...rows] = read(files[0]).trim().split("\n");
  expect(header).toBe("run,t,g,g_fit");
  const [t, g, fitted] = rows.at(-1).split(",").slice(-3).map(Number);
  expect([t, g, fitted]).toEqual([
    0.5,
    expect.closeTo(Math.exp(1.5), 12),
    expect.closeTo(Math.exp(1.5), 10),
  ]);
  const scan = await numbers("scan --columns g --fit 0:0.5 --against scheme.cfl");
  expect(read("numbers.csv")).toContain("\n'=a,0.1,");
  expect(scan.get("g_growth_rate")).toEqual(Array(4).fill(expect.closeTo(3, 10)));
  // By = cos(2πx + …) has the variance ½, all at k = 2π, which is also Δk.
  const spectrum = await numbers(
    `scan/${list("scan", /^title/)[0]} --field by --spectrum --slope -5/3`,
  );
  expect(spectrum.get("k")[0] * spectrum.get("by_power")[0]).toBeCloseTo(0.5, 2);
});

test.each([246, 510])(
  "at %d pt, data fill 60%% of the width, at their true aspect and below a shorter legend",
  (width) => {
    const ranges = [
      { low: -12.6, high: 12.6 },
      { low: -0.0063, high: 0.0063 },
    ];
    const map = {
      title: "jz",
      names: ["x", "y"],
      ranges: [ranges[0], { low: -6.3, high: 6.3 }],
      aspect: 0.5,
      bar: "jz",
    };
    const legend = Array.from({ length: 12 }, (_, i) => ({
      label: `resistivity = 0.0${i + 10}, order = 3`,
    }));
    const curves = { names: ["t", "Ψ"], ranges, legend };
    for (const frames of [
      [map],
      [map, { ...map, bar: "bz" }],
      [curves],
      [curves, { ...curves, names: ["t", "E"] }],
    ]) {
      for (const height of [undefined, 400]) {
        const { places, legends, zoom } = layOut(true, frames, { whole: { width, height } });
        const [{ box }] = places;
        const firstRow = places.filter((place) => place.box.top === box.top);
        expect((firstRow.length * box.width * zoom) / width).toBeGreaterThan(0.6);
        expect(legends[0].height).toBeLessThan(box.height);
        if (frames[0].aspect) expect(box.height / box.width).toBeCloseTo(0.5, 2);
      }
    }
  },
);
