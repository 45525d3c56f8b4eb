import type { Case } from "../../case/case.ts";
import type { Solver } from "../../dg/solver.ts";
import { ReferenceSolver } from "../reference/reference-solver.ts";
import { CpuSolver } from "./cpu-solver.ts";
import type { CpuOptions } from "./cpu-solver.ts";

/** The CPU back end. What WebAssembly cannot hold goes to the reference, whose `info` says why. */
export async function openCpuSolver(problem: Case, options: CpuOptions = {}): Promise<Solver> {
  try {
    return await CpuSolver.create(problem, options);
  } catch (error) {
    const isBeyond = error instanceof RangeError || error instanceof WebAssembly.CompileError;
    if (!isBeyond || options.partition) throw error;
    const solver = new ReferenceSolver(problem, options);
    const notice = `This run takes the slower reference back end, since WebAssembly refused it: ${error.message}.`;
    return Object.assign(solver, { info: { ...solver.info, notice } });
  }
}
