import type { Engine } from "../../host/engine.ts";
import type { Solver } from "../../dg/solver.ts";
import type { OpenEngine } from "../job/launch.ts";

/** One engine for many runs. A run that closes it frees only its own solvers. */
export function sharedEngine(open: OpenEngine): { open: OpenEngine; close(): Promise<void> } {
  let engine: Engine | null = null;
  const close = async (): Promise<void> => {
    await engine?.close();
    engine = null;
  };
  return {
    close,
    async open(backend, afresh) {
      if (afresh) await close();
      const held = (engine ??= await open(backend, afresh));
      const solvers: Solver[] = [];
      return {
        async createSolver(problem, choices) {
          solvers.push(await held.createSolver(problem, choices));
          return solvers[solvers.length - 1];
        },
        close: async () =>
          void (await Promise.allSettled(solvers.map((solver) => solver.dispose()))),
      };
    },
  };
}
