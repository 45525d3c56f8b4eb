import { totalmem } from "node:os";
import type { Case } from "../case/case.ts";
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import type { GpuOptions } from "../backends/webgpu/allocation.ts";
import type { Solver } from "../dg/solver.ts";

export type SolverChoices = Omit<GpuOptions, "partition" | "memoryLimit">;

/** A place where solvers run: this process, a Chrome, or a set of MPI ranks. */
export interface Engine {
  createSolver(problem: Case, choices?: SolverChoices): Promise<Solver>;
  close(): Promise<void>;
}

/** What a solver may take of the machine's memory, or of its container's. */
export function hostMemory(): number {
  return 0.85 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** In this thread. */
export function cpuEngine(): Engine {
  return {
    createSolver: (problem) =>
      Promise.resolve().then(() => new ReferenceSolver(problem, { memoryLimit: hostMemory() })),
    close: () => Promise.resolve(),
  };
}

/** The plain solver, in this thread. */
export function referenceEngine(): Engine {
  return cpuEngine();
}
