import { SPECIES_NAMES } from "../physics/layout.ts";
import type { Grid } from "../scheme/grid.ts";
import { registerCount } from "../scheme/runge-kutta.ts";
import { INTEGRALS, noTotals } from "../scheme/solver.ts";
import type { Probe, Totals } from "../scheme/solver.ts";
import type { Commands } from "./commands.ts";
import { FOLD } from "./kernels.ts";
import type { Kernels } from "./kernels.ts";
import type { Slab } from "./slabs.ts";

/** Status in shaders/kernels/bindings.wgsl: a failure, which stays, then what each probe resets. */
export const STATUS_BYTES = 32;
const FAILURE_BYTES = 16;
const FLOATS_A_RUN = 12;

export interface DeviceState {
  readonly commands: Commands;
  readonly kernels: Kernels;
  readonly slabs: readonly Slab[];
  readonly status: GPUBuffer;
}

/** `times` holds the start of each step since the last probe. */
export async function probeState(
  device: DeviceState,
  register: number,
  times: readonly number[],
): Promise<Probe> {
  const { commands, kernels, slabs, status } = device;
  for (const slab of slabs) {
    commands.dispatch(kernels.probe, { input: slab.registers[register], status }, slab.paramsFor());
  }
  const reading = commands.read([{ buffer: status, offset: 0, size: STATUS_BYTES }]);
  commands.clear({ buffer: status, offset: FAILURE_BYTES, size: STATUS_BYTES - FAILURE_BYTES });
  const bytes = await reading;
  const [failed, step, element, block, , bounds, tvb, subcell] = new Uint32Array(bytes);
  return {
    sourceRate: new Float32Array(bytes, FAILURE_BYTES)[0],
    counts: { limited_bounds: bounds, limited_tvb: tvb, limited_subcell: subcell },
    failure: failed
      ? { t: times[step], element, block: [...SPECIES_NAMES, "field" as const][block] }
      : null,
  };
}

/** Between steps the other registers are free, so they hold the partial sums. */
export async function measureState(
  device: DeviceState,
  grid: Grid,
  register: number,
): Promise<Totals> {
  const { commands, kernels, slabs } = device;
  const spans = slabs.map((slab) => {
    const [input, elements, runs] = [0, 1, 2].map(
      (k) => slab.registers[(register + k) % registerCount(grid.order)],
    );
    const params = slab.paramsFor();
    const count = Math.ceil(params.count / FOLD);
    commands.dispatch(kernels.measure, { input, output: elements }, params);
    commands.dispatch(kernels.fold, { input: elements, output: runs }, { ...params, count });
    return { buffer: runs, offset: 0, size: 4 * FLOATS_A_RUN * count };
  });
  const runs = new Float32Array(await commands.read(spans));
  const totals = noTotals();
  for (let at = 0; at < runs.length; at += FLOATS_A_RUN) {
    INTEGRALS.forEach((name, k) => (totals[name] += grid.elementVolume * runs[at + k]));
    totals.maxLorentz = Math.max(totals.maxLorentz, 1 + runs[at + INTEGRALS.length]);
  }
  return totals;
}
