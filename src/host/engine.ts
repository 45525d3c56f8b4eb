import { availableParallelism, totalmem } from "node:os";
import type { Case } from "../case/case.ts";
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import type { GpuOptions } from "../backends/webgpu/allocation.ts";
import { openCpuSolver } from "../backends/wasm/open.ts";
import type { Solver } from "../dg/solver.ts";
import { startHelper } from "./threads/link.ts";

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

/** This thread and its helpers. By default there are as many as the cores, if the grid can use them. */
export function cpuEngine(threads?: number): Engine {
  const solvers: Solver[] = [];
  return {
    async createSolver(problem, { slabs } = {}) {
      const [cores, memoryLimit] = [availableParallelism(), hostMemory()];
      const solver = openCpuSolver(problem, {
        threads,
        cores,
        startHelper,
        slabs,
        memoryLimit,
      });
      if ((solver.info.threads ?? 1) > 1) solvers.push(solver);
      return solver;
    },
    close: async () =>
      void (await Promise.all(solvers.splice(0).map((solver) => solver.dispose()))),
  };
}

/** The plain solver, in this thread. */
export function referenceEngine(): Engine {
  return {
    createSolver: (problem) =>
      Promise.resolve().then(() => new ReferenceSolver(problem, { memoryLimit: hostMemory() })),
    close: () => Promise.resolve(),
  };
}
