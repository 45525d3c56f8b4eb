import type { Case } from "../../case/case.ts";
import type { Solver } from "../../dg/solver.ts";
import { CpuSolver } from "./cpu-solver.ts";
import type { CpuOptions } from "./cpu-solver.ts";

/** The CPU back end. Where WebAssembly cannot have the memory, the case goes to the reference, whose `info` says why. */
export async function openCpuSolver(problem: Case, options: CpuOptions = {}): Promise<Solver> {
  try {
    return new CpuSolver(problem, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // So seldom needed, it stays out of the page's first load.
    const { ReferenceSolver } = await import("../reference/reference-solver.ts");
    const solver = new ReferenceSolver(problem, options);
    const notice = `This run takes the slower reference back end, since WebAssembly refused it: ${error.message}.`;
    return Object.assign(solver, { info: { ...solver.info, notice } });
  }
}
