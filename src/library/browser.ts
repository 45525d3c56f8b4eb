import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import { openCpuSolver } from "../backends/wasm/open.ts";
import { requestDevice } from "../backends/webgpu/device.ts";
import { GpuSolver } from "../backends/webgpu/gpu-solver.ts";
import { dataOf } from "../case/case.ts";
import { inputError } from "../support/errors.ts";
import { startSimulation } from "./simulation.ts";
import type { Files } from "./simulation.ts";
import type { Case, Simulation, SimulationOptions } from "./types.ts";

export { XpointError } from "../support/errors.ts";
export { buildCase, builtInCase, parseCase } from "./cases.ts";
export type * from "./types.ts";

const refuse = (text: string): Promise<never> => Promise.reject(inputError(text));
const noFiles: Files = {
  withData: (problem) =>
    dataOf(problem).length > 0
      ? refuse(
          "[data] names files, which only Node can read. In a browser, give arrays to setState.",
        )
      : Promise.resolve(problem),
  snapshot: () => refuse("writeSnapshot needs Node's files. In a browser, use read."),
  checkpoint: () => refuse("writeCheckpoint needs Node's files."),
};

/** A simulation at the case's initial data. Dispose of it when done. */
export function createSimulation<Derived extends string = never>(
  problem: Case,
  options: SimulationOptions = {},
): Promise<Simulation<Derived>> {
  return startSimulation(problem, options, noFiles, async (checked, backend) => {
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
