import { builtInText } from "../case/built-in.ts";
import { gridOf } from "../case/case.ts";
import { parseCase } from "../case/reading/parse.ts";
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import { describeAdapter, wantsElements } from "../backends/webgpu/device.ts";
import { GpuSolver } from "../backends/webgpu/gpu-solver.ts";
import { usableSchedules } from "../backends/webgpu/kernels.ts";
import type { Schedule } from "../backends/webgpu/kernels.ts";
import { FIELD, NODE_SIZE, SPECIES_SIZE } from "../physics/layout.ts";
import type { Nodes } from "../physics/layout.ts";
import { Run } from "../run/run.ts";
import { DeviceLostError, messageOf } from "../support/errors.ts";
import type { Solver } from "../dg/solver.ts";

export const AGREEMENT = 1e-4;
const STEPS = 100;

export interface DeviceCheck {
  readonly case: string;
  readonly schedule: Schedule;
  readonly steps: number;
  /** The largest difference from the CPU, as a share of its block's scale. */
  readonly difference: number | null;
  /** Why there is no difference to give. */
  readonly error?: string;
  readonly passed: boolean;
}

/** For the ion, electron and field blocks: the largest difference over the largest value. */
export function blockDifferences(reference: Nodes, other: Nodes): number[] {
  const scale = [0, 0, 0];
  const difference = [0, 0, 0];
  for (let i = 0; i < reference.length; i++) {
    const block = Math.floor(Math.min(i % NODE_SIZE, FIELD) / SPECIES_SIZE);
    scale[block] = Math.max(scale[block], Math.abs(reference[i]));
    difference[block] = Math.max(difference[block], Math.abs(reference[i] - other[i]));
  }
  return difference.map((value, block) => (value === 0 ? 0 : value / scale[block]));
}

/** Runs a smooth 2D case and a 1D shock tube with implicit sources on each schedule, against the CPU reference. */
export async function checkDevice(device: GPUDevice): Promise<DeviceCheck[]> {
  const schedules = usableSchedules(wantsElements(describeAdapter(device)));
  const checks: DeviceCheck[] = [];
  for (const [name, cells, limiter, sources] of [
    ["gem", [13, 9], "none", "explicit"],
    ["brio-wu", [75], "subcell", "implicit"],
  ] as const) {
    const problem = parseCase(builtInText(name), name, {
      "domain.cells": cells,
      "scheme.limiter": limiter,
      "scheme.sources": sources,
    });
    const finalState = async (solver: Solver): Promise<Nodes> => {
      try {
        await solver.initialise();
        await new Run(problem, solver).advance({ maxSteps: STEPS });
        return (await solver.read(gridOf(problem).allRows)).nodes;
      } finally {
        await solver.dispose();
      }
    };
    const reference = await finalState(new ReferenceSolver(problem));
    for (const schedule of schedules) {
      const check = { case: name, schedule, steps: STEPS };
      try {
        const state = await finalState(
          await GpuSolver.create(device, problem, { schedule, skipsTrial: true }),
        );
        const difference = Math.max(...blockDifferences(reference, state));
        checks.push({ ...check, difference, passed: difference < AGREEMENT });
      } catch (error) {
        if (error instanceof DeviceLostError) throw error;
        checks.push({ ...check, difference: null, error: messageOf(error), passed: false });
      }
    }
  }
  return checks;
}
