import { Resampler, evenPoints } from "../src/output/resample.ts";
import type { Lab } from "./lab.ts";
import { field, finish } from "./measures.ts";
import { SHOCK_LIMITERS, builtIn } from "./problems.ts";
import { recordEnd } from "./shocks-2d.ts";

const POINTS = 4800;

/** The evidence for each shock case's default limiter. */
export async function limiters(lab: Lab): Promise<void> {
  const density = (cells: number, limiter: string): Promise<Float64Array> =>
    finish(
      lab.engines.cpu,
      builtIn("brio-wu", [cells], 3, { "scheme.limiter": limiter }),
      async (run) => {
        const resampler = new Resampler(run.grid, [evenPoints(run.grid, 0, POINTS)]);
        return resampler.sample("rho_total", run.grid.allRows, await field(run, "rho_total"))
          .values;
      },
    );
  const resolved = await density(1600, "tvb");
  for (const limiter of SHOCK_LIMITERS) {
    const distance = (await density(400, limiter)).reduce(
      (sum, rho, i) => sum + Math.abs(rho - resolved[i]) / POINTS,
      0,
    );
    lab.record(`brio-wu, ${limiter}, 400 cells: L1 distance from tvb at 1600`, distance);
    for (const name of ["blast", "orszag-tang"]) {
      const problem = builtIn(name, [34, 34], 3, { "scheme.limiter": limiter });
      await finish(lab.engines.cpu, problem, (run) =>
        recordEnd(lab, `${name}, ${limiter}, 34²`, run),
      );
    }
  }
}
