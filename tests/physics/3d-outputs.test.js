import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandLine, scratch } from "../support/cli.js";
import { pixelOf } from "../support/pictures.js";

const cwd = scratch();
const { succeed, xpoint, results } = commandLine(cwd);

test.each(["cpu", "gpu"])("on the %s, a refined 3D run resumes exactly", async (backend) => {
  const run = `run gem-3d --cells 3x4x3 --order 2 --backend ${backend} --schedule element-64 --set output.snapshot_every=1`;
  await succeed(run, `--t-end 4 --out ${backend}`);
  await succeed(run, `--t-end 2 --out ${backend}-parts`);
  await succeed(`resume ${backend}-parts --t-end 4`);
  expect(results(`${backend}-parts`)).toEqual(results(backend));
});

test("plot draws the slice that is asked for, true to its coordinates", async () => {
  const field = "--set field.bz=(y>1)*(z<0?-1:1)*(x>0?1:0)";
  await succeed("run gem-3d --cells 2x40x2 --backend cpu --t-end 0 --out planes", field);
  const colour = async (slice, across, up) => {
    const [file] = (await succeed(`plot planes --field bz --slice ${slice}`)).files;
    const [red, , blue] = await pixelOf(
      readFileSync(join(cwd, file)),
      64 + 900 * across,
      64 + 900 * (1 - up),
    );
    return Math.abs(red - blue) < 20 ? "white" : red > blue ? "red" : "blue";
  };
  // y = 1 is at 0.58 of the height, though it is at 0.64 of the cells.
  expect([await colour("z=2", 0.8, 0.605), await colour("z=2", 0.8, 0.555)]).toEqual([
    "red",
    "white",
  ]);
  expect([await colour("x=3", 0.7, 0.2), await colour("y=3", 0.2, 0.2)]).toEqual(["blue", "white"]);
  expect((await xpoint("plot planes --slice y=9")).stderr).toContain(
    "must lie from -6.28319 to 6.28319",
  );
  expect((await xpoint("plot planes --field flux_function")).code).toBe(2);
});
