import { availableParallelism, totalmem } from "node:os";
import type { Worker } from "node:worker_threads";
import type { Case } from "../case/case.ts";
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import type { GpuOptions } from "../backends/webgpu/allocation.ts";
import { openCpuSolver } from "../backends/wasm/open.ts";
import type { Solver } from "../dg/solver.ts";
import { newHelper } from "./threads/link.ts";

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
  const helpers = new Set<Worker>();
  const startHelper = (): Worker => {
    const helper = newHelper().once("exit", () => helpers.delete(helper));
    helpers.add(helper);
    return helper;
  };
  const options = {
    threads,
    cores: availableParallelism(),
    startHelper,
    memoryLimit: hostMemory(),
  };
  return {
    createSolver: (problem, { slabs } = {}) => openCpuSolver(problem, { ...options, slabs }),
    close: async () => void (await Promise.all([...helpers].map((helper) => helper.terminate()))),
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
