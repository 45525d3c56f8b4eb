import { SPECIES_NAMES } from "../../physics/layout.ts";
import type { Grid } from "../../dg/grid.ts";
import { registerCount } from "../../dg/runge-kutta.ts";
import { INTEGRALS, noTotals } from "../../dg/solver.ts";
import type { Probe, Supply, Totals } from "../../dg/solver.ts";
import type { Commands, StageParams } from "../webgpu/commands.ts";
import type { Resources } from "../webgpu/kernel.ts";
import { FOLD } from "../webgpu/kernels.ts";
import type { Kernels } from "../webgpu/kernels.ts";
import type { Mirrors } from "../webgpu/mirrors.ts";
import { LEDGER_STEPS } from "./source/shader-source.ts";
import type { Slab } from "./slabs.ts";
import type { Units } from "./units.ts";

/** Status in shaders/grid/bindings.wgsl: a failure, which stays, then what each probe resets. */
const FAILURE_BYTES = 16;
const FIRST_FAULT_BLOCK = 4;
const COUNTS_OFFSET = 32;
const LEDGER_OFFSET = 48;
export const STATUS_BYTES = LEDGER_OFFSET + 32 * LEDGER_STEPS;
const FLOATS_A_RUN = 16;

export interface DeviceState {
  readonly commands: Commands;
  readonly kernels: Kernels;
  readonly slabs: readonly Slab[];
  readonly mirrors: Mirrors | null;
  readonly status: GPUBuffer;
  readonly grid: Grid;
  readonly units: Units;
}

function toRead({ commands, mirrors }: DeviceState, slab: Slab, register: number): Resources {
  const input = slab.registers[register];
  return { ...slab.buffers, input, ...mirrors?.reflect(commands, input) };
}

/** `times` holds the start of each step since the last probe. With no `stage`, it finds no rates. */
export async function probeState(
  device: DeviceState,
  register: number,
  times: readonly number[],
  stage: StageParams | null,
): Promise<Probe> {
  const { commands, kernels, slabs, status } = device;
  for (const slab of slabs) {
    if (stage)
      commands.dispatch(
        kernels.probe,
        { ...toRead(device, slab, register), status },
        slab.paramsFor(),
        stage,
      );
  }
  const reading = commands.read([{ buffer: status, offset: 0, size: STATUS_BYTES }]);
  commands.clear({ buffer: status, offset: FAILURE_BYTES, size: STATUS_BYTES - FAILURE_BYTES });
  const bytes = await reading;
  const [failed, step, element, block] = new Uint32Array(bytes);
  const [fastest, acceleration, field, accelerationPerField] = new Float32Array(
    bytes,
    FAILURE_BYTES,
  );
  const [bounds, tvb, subcell, implicit] = new Uint32Array(bytes, COUNTS_OFFSET);
  const { units } = device;
  return {
    rates: {
      fastest: fastest / units.length,
      acceleration: acceleration / units.length,
      field: field * units.field,
      accelerationPerField: accelerationPerField / (units.field * units.length),
    },
    counts: {
      limited_bounds: bounds,
      limited_tvb: tvb,
      limited_subcell: subcell,
      limited_implicit: implicit,
    },
    supplies: readLedger(device, new Uint32Array(bytes, LEDGER_OFFSET), times.length),
    failure: failed
      ? {
          t: times[step],
          element,
          block:
            ([...SPECIES_NAMES, "field", "solve"] as const)[block] ?? block - FIRST_FAULT_BLOCK,
        }
      : null,
  };
}

function readLedger({ grid, units }: DeviceState, words: Uint32Array, steps: number): Supply[] {
  const amount = (at: number): number => words[at + 1] + words[at] / 2 ** 32;
  const net = (at: number): number =>
    (amount(at) - amount(at + 2)) * units.energy * grid.meanElementVolume;
  return Array.from({ length: Math.min(steps, LEDGER_STEPS) }, (_, step) => ({
    boundary: net(8 * step),
    forcing: net(8 * step + 4),
  }));
}

/** Between steps the other registers are free, so they hold the partial sums. */
export async function measureState(device: DeviceState, register: number): Promise<Totals> {
  const { commands, kernels, slabs, grid, units } = device;
  const spans = slabs.map((slab) => {
    const [elements, runs] = [1, 2].map(
      (k) => slab.registers[(register + k) % registerCount(grid.order)],
    );
    const params = slab.paramsFor();
    const count = Math.ceil(params.count / FOLD);
    commands.dispatch(
      kernels.measure,
      { ...toRead(device, slab, register), output: elements },
      params,
    );
    commands.dispatch(kernels.fold, { input: elements, output: runs }, { ...params, count });
    return { buffer: runs, offset: 0, size: 4 * FLOATS_A_RUN * count };
  });
  const runs = new Float32Array(await commands.read(spans));
  const totals = noTotals();
  for (let at = 0; at < runs.length; at += FLOATS_A_RUN) {
    INTEGRALS.forEach((name, k) => (totals[name] += runs[at + k]));
    totals.maxLorentz = Math.max(totals.maxLorentz, 1 + runs[at + INTEGRALS.length]);
  }
  for (const name of INTEGRALS)
    totals[name] *=
      grid.meanElementVolume * (/^(divB|gauss)/.test(name) ? units.charge ** 2 : units.density);
  // The entropy holds ln(p ρ^−γ), in which the unit of density is a term, not a factor.
  totals.entropy += (totals.massIon + totals.massElectron) * Math.log(units.density);
  return totals;
}
