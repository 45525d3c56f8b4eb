import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import { ROOT, commandLine, scratch } from "../support/cli.js";
import { TUBE } from "../support/tube.js";

const cwd = scratch();
const { succeed, read, results } = commandLine(cwd);

describe.each(["cpu", "gpu"])("on the %s", (backend) => {
  test.each(["none", "tvb", "subcell"])(
    "stopped and resumed equals uninterrupted, with limiter %s",
    async (limiter) => {
      const name = `${backend}-${limiter}`;
      const run = `${TUBE} --backend ${backend} --set scheme.limiter=${limiter} --t-end 0.333`;
      const whole = await succeed(run, `--out ${name}`);
      expect(whole.source_limited_steps).toBeGreaterThan(0);
      expect(
        JSON.parse(read(name, "snapshots.vtkhdf.series")).files.map(({ time }) => time),
      ).toEqual([0, 0.1, 0.2, 0.3, 0.333]);
      expect(parseHistory(read(name, "history.csv")).get("t").slice(-3)).toEqual([
        0.32, 0.33, 0.333,
      ]);
      await succeed(run, `--t-end 0.2 --out ${name}-parts`);
      expect(await succeed(`resume ${name}-parts --t-end 0.333`)).toMatchObject({
        backend,
        steps: whole.steps,
      });
      expect(results(`${name}-parts`)).toEqual(results(name));
    },
  );
});

test("the stored files of format 1 open, and their wave goes on to the paper's accuracy", async () => {
  cpSync(join(ROOT, "tests", "fixtures", "format-1"), join(cwd, "old"), { recursive: true });
  expect((await succeed("plot old --field by")).files).toHaveLength(1);
  const { errors } = await succeed("resume old --backend cpu --t-end 1/sqrt(2)");
  expect(errors.by.l1_nodal / 3.024582e-3).toBeGreaterThan(0.5);
  expect(errors.by.l1_nodal / 3.024582e-3).toBeLessThan(1.02);
  expect(parseHistory(read("old", "history.csv")).get("t")).toHaveLength(5);
});
