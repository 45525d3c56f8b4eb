import { describe, expect, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import { commandLine, scratch } from "../support/cli.js";
import { TUBE } from "../support/tube.js";

const cwd = scratch();
const { succeed, read, results, state } = commandLine(cwd);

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

test.each(["cpu", "gpu"])(
  "on the %s, a run that turns implicit and back resumes exactly in either part",
  async (backend) => {
    const swelling = "--set forcing.bz=2000*sin(2*pi*t/0.3) --set define.r=30 --t-end 0.333";
    const run = `${TUBE} --backend ${backend} ${swelling}`;
    const whole = await succeed(run, `--out ${backend}-auto`);
    expect(Math.min(whole.implicit_steps, whole.explicit_steps)).toBeGreaterThan(10);
    await succeed(run, `--t-end 0.1 --out ${backend}-auto-parts`);
    await succeed(`resume ${backend}-auto-parts --t-end 0.2`);
    await succeed(`resume ${backend}-auto-parts --t-end 0.333`);
    expect(results(`${backend}-auto-parts`)).toEqual(results(`${backend}-auto`));
  },
);

test("a GPU run in units far from 1 resumes to the bit", async () => {
  const dense = `${TUBE} --set define.density=1e-50 --set define.pressure=x<0?1e-50:1e-51 --set field.bx=0 --set field.by=1e-25 --set define.r=1e26`;
  await succeed(dense, "--t-end 0.1 --out dense");
  await succeed(dense, "--t-end 0.05 --out dense-parts");
  expect(await succeed("resume dense-parts --t-end 0.1")).toMatchObject({ backend: "gpu" });
  expect(state("dense-parts")).toBe(state("dense"));
});
