// Threads, outputs in the background, and what a run is said to need.
import { statSync } from "node:fs";
import { join } from "node:path";
import h5wasm from "h5wasm/node";
import { expect, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import { formatBytes } from "../../src/dg/memory.ts";
import { commandLine, scratch } from "../support/cli.js";
import { distance } from "../support/states.js";

const cwd = scratch();
const { xpoint, succeed, read, list, state } = commandLine(cwd);

test.each([
  ["walls", "gem --cells 6x5 --t-end 3 --set scheme.sources=implicit --set history.m=mode(by,1)"],
  ["periodic", "orszag-tang --cells 6x4 --t-end 0.2 --set scheme.limiter=tvb"],
  ["open", "striped-wind --cells 30 --t-end 5"],
])("%s: any number of threads gives the same bits", async (name, run) => {
  for (const threads of [1, 2, 3])
    await succeed(`run ${run} --backend cpu --threads ${threads} --out ${name}${threads}`);
  const [one, ...others] = [1, 2, 3].map((threads) =>
    parseHistory(read(name + threads, "history.csv")),
  );
  expect([state(name + 2), state(name + 3)]).toEqual([state(name + 1), state(name + 1)]);
  for (const history of others)
    for (const [column, values] of one)
      expect(history.get(column).at(-1), column).toBeCloseTo(values.at(-1), 9);
});

test("a failure in one thread ends the run with its place", async () => {
  const { code, stderr } = await xpoint(
    "run forced-wave --cells 16 --backend cpu --threads 2 --set forcing.bx=x>0.6&&t>0.1?1/0:0",
  );
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/2 threads[^]*forcing.bx.* x = 0.[5-9]/),
  ]);
});

test("outputs that are written while the run goes on hold the state of their own time", async () => {
  const run =
    "run forced-wave --cells 3000 --backend gpu --set output.checkpoint_every=0.002 --set output.snapshot_every=0.002 --set output.history_every=0.0005";
  await succeed(run, "--t-end 0.004 --out on");
  await succeed(run, "--t-end 0.002 --out stopped");
  const first = list("stopped", /xpc$/)[0];
  expect(read("on", first).slice(-500_000)).not.toBe(
    read("on", list("on", /xpc$/)[1]).slice(-500_000),
  );
  await succeed(`resume ${join("on", first)} --t-end 0.002 --out middle`);
  expect(state("middle")).toBe(state("stopped"));
  expect(read("on", "history.csv").startsWith(read("stopped", "history.csv"))).toBe(true);
});

test("on a grid of several bands, whose memory is reused, each output is that of a run with no others", async () => {
  const run = "run gem --cells 130x115 --backend gpu --t-end 0.06 --set output.history_every=0.02";
  await succeed(
    run,
    "--set output.snapshot_every=0.02 --set output.checkpoint_every=0.02 --out busy",
  );
  await succeed(run, "--out quiet");
  expect(state("busy")).toBe(state("quiet"));
  const [busy, quiet] = await Promise.all(
    ["busy", "quiet"].map(async (name) => {
      await h5wasm.ready;
      const file = new h5wasm.File(join(cwd, name, list(name, /vtkhdf$/).at(-1)), "r");
      const tables = ["by", "VTKHDF/PointData/by"].map((path) => file.get(path).value);
      const [x, y] = ["x", "y"].map((axis) => file.get(axis).value);
      file.close();
      return { tables, x, y };
    }),
  );
  busy.tables.forEach((table, i) => expect(distance(table, quiet.tables[i])).toBe(0));
  // By has barely left its initial value, in any band.
  const { x, y } = busy;
  const initial = (at) =>
    0.025 * Math.sin(x[at % x.length] / 4) * Math.cos(y[Math.floor(at / x.length)] / 4);
  expect(busy.tables[0].every((by, at) => Math.abs(by - initial(at)) < 1e-4)).toBe(true);
});

test("check gives the memory that run does, and the disk that it fills", async () => {
  const words =
    "alfven-wave --cells 2000 --backend gpu --t-end 0.001 --set output.snapshot_every=0.0002 --set output.fields=by,bz,rho_ion";
  const { gpu_bytes, disk_bytes } = await succeed(`check ${words}`);
  expect((await xpoint(`run ${words} --out sized`)).stderr).toContain(
    `limiter none, ${formatBytes(gpu_bytes)}\n`,
  );
  const used = list("sized").reduce(
    (sum, name) => sum + statSync(join(cwd, "sized", name)).size,
    0,
  );
  expect(disk_bytes / used).toBeGreaterThan(0.9);
  expect(disk_bytes / used).toBeLessThan(1.5);
  const { warnings } = await succeed(
    "check gem --cells 64x32 --t-end 900000 --set output.snapshot_every=1 --set domain.cells=[512,256] --order 4 --backend gpu",
  );
  expect(warnings.join()).toMatch(/outputs will take about .* TiB/);
});

test.each([
  ["gem --cells 16384x16384 --backend cpu", "of memory"],
  ["gem --cells 2000000x1 --backend gpu", "fewer cells along x"],
  ["gem --cells 4x4 --set ion.charge_to_mass=1e20 --backend gpu", "too large for the GPU"],
  ["gem --cells 4x4 --set physics.background_charge=log(x)", "must be finite"],
])("check %s refuses, as run would", async (words, message) => {
  const { code, stderr } = await xpoint(`check ${words}`);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
