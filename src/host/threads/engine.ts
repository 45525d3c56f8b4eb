import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { gridOf } from "../../case/case.ts";
import { cpuBytes } from "../../backends/reference/reference-solver.ts";
import { joinSolvers } from "../../remote/joined-solver.ts";
import { remoteSolver } from "../../remote/remote-solver.ts";
import type { SolverService } from "../../remote/remote-solver.ts";
import { splitRows } from "../../dg/grid.ts";
import type { Grid } from "../../dg/grid.ts";
import { notEnoughMemory } from "../../dg/memory.ts";
import { cpuEngine, hostMemory } from "../engine.ts";
import type { Engine } from "../engine.ts";
import { startThread } from "./link.ts";
import type { Thread } from "./link.ts";

/** With fewer, a thread waits for its neighbours longer than it computes. */
const NODES_A_THREAD = 2000;

/** The CPU back end on worker threads, which share the rows as MPI's ranks do. */
export function threadedEngine(wanted?: number): Engine {
  const running = new Set<Thread<SolverService>>();
  const stop = async (threads: Iterable<Thread<SolverService>>): Promise<void> =>
    void (await Promise.all(
      [...threads].filter((thread) => running.delete(thread)).map((thread) => thread.stop()),
    ));
  return {
    async createSolver(problem) {
      const grid = gridOf(problem);
      const count = threadCount(grid, wanted);
      if (count === 1) return cpuEngine().createSolver(problem);
      const bytes = cpuBytes(grid, grid.rows, problem.sources === "implicit");
      if (bytes > hostMemory()) throw notEnoughMemory(grid, bytes, hostMemory());
      // Channel i joins part i to the part below it.
      const channels = Array.from({ length: count }, (_, i) =>
        i > 0 || grid.rowsWrap ? new MessageChannel() : null,
      );
      const shares = splitRows(grid.allRows, count);
      const threads = shares.map((rows, i) =>
        startThread<SolverService>({
          rows,
          neighbours: [channels[i]?.port1 ?? null, channels[(i + 1) % count]?.port2 ?? null],
        }),
      );
      for (const thread of threads) running.add(thread);
      const solvers = await Promise.all(
        threads.map(({ caller }) => remoteSolver(caller, problem, {})),
      );
      const joined = joinSolvers(
        grid,
        solvers.map((solver, i) => ({ solver, rows: shares[i] })),
      );
      return {
        ...joined,
        info: { ...joined.info, slabs: 1, threads: count },
        dispose: () => stop(threads),
      };
    },
    close: () => stop(running),
  };
}

function threadCount(grid: Grid, wanted?: number): number {
  const useful = Math.min(availableParallelism(), Math.floor(grid.nodeCount / NODES_A_THREAD));
  return Math.max(Math.min(wanted ?? useful, grid.rows), 1);
}
