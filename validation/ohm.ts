// The terms of the generalised Ohm's law, against the run's own change in time.
import type { Engine } from "../src/host/engine.ts";
import { readFields } from "../src/run/measure/field-bands.ts";
import { OHM_TERMS } from "../src/dg/fields.ts";
import { AXIS_NAMES } from "../src/dg/grid.ts";
import { COMPILED } from "./lab.ts";
import type { Lab } from "./lab.ts";
import { start } from "./measures.ts";
import { builtIn } from "./problems.ts";

const INTERVAL = 0.02;

/**
 * For each component, the rms of E less its terms in GEM, over the rms of E. The unsteady term is
 * not the built-in one, which would close the sum by itself, but ∂(hu)/∂t over r from two states.
 */
export async function ohmResidual(engine: Engine, cells: number, t: number): Promise<number[]> {
  const derived = Object.fromEntries(
    AXIS_NAMES.flatMap((k) => [
      [`impulse_${k}`, `-(1 + 4*temperature_electron)*u${k}_electron/mass_ratio`],
      [
        `rest_${k}`,
        [`e${k}`, ...OHM_TERMS.slice(0, -1).map((term) => `ohm_${term}_${k}`)].join(" - "),
      ],
    ]),
  );
  const run = await start(engine, builtIn("gem", [cells, cells / 2], 3, { derived }));
  const at = async (until: number, ...names: string[]): Promise<Float64Array[]> => {
    await run.advance({ until });
    return readFields(
      run,
      names.flatMap((name) => AXIS_NAMES.map((k) => name + k)),
    );
  };
  const before = await at(t - INTERVAL, "impulse_");
  const now = await at(t, "rest_", "e");
  const after = await at(t + INTERVAL, "impulse_");
  await run.solver.dispose();
  const size = (values: Float64Array): number =>
    Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return AXIS_NAMES.map(
    (_, k) =>
      size(now[k].map((rest, i) => rest - (after[k][i] - before[k][i]) / (2 * INTERVAL))) /
      size(now[3 + k]),
  );
}

export async function ohmsLaw(lab: Lab): Promise<void> {
  for (const backend of COMPILED) {
    const [coarse, fine] = [
      await ohmResidual(lab.engines[backend], 32, 20),
      await ohmResidual(lab.engines[backend], 64, 20),
    ];
    lab.record(
      `Ohm's residual along x, y and z at 32×16 and 64×32, ${backend}`,
      ...coarse,
      ...fine,
    );
    lab.expect(
      `Ohm's residual, ${backend}, fall with twice the cells`,
      Math.min(...coarse.map((value, k) => value / fine[k])),
      2,
      Infinity,
    );
  }
}
