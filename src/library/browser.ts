import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import { openCpuSolver } from "../backends/wasm/open.ts";
import { requestDevice } from "../backends/webgpu/device.ts";
import { GpuSolver } from "../backends/webgpu/gpu-solver.ts";
import { startSimulation } from "./simulation.ts";
import type { Case, Simulation, SimulationOptions } from "./types.ts";

export { XpointError } from "../support/errors.ts";
export { buildCase, builtInCase, parseCase } from "./cases.ts";
export type * from "./types.ts";

/** A simulation at the case's initial data. Dispose of it when done. */
export function createSimulation<Derived extends string = never>(
  problem: Case,
  options: SimulationOptions = {},
): Promise<Simulation<Derived>> {
  return startSimulation(problem, options, async (checked, backend) => {
    if (backend === "cpu") return { solver: await openCpuSolver(checked) };
    if (backend === "reference") return { solver: new ReferenceSolver(checked) };
    const device = options.device ?? (await requestDevice(navigator.gpu));
    const close = (): void => (options.device ? undefined : device.destroy());
    try {
      return {
        solver: await GpuSolver.create(device, checked, { schedule: options.schedule }),
        close,
      };
    } catch (error) {
      close();
      throw error;
    }
  });
}
