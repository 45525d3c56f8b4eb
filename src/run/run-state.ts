import type { Case } from "../case/case.ts";
import type { Solver } from "../scheme/solver.ts";
import type { Clock } from "./clock.ts";

/** What an output is written from. A `Run` is one. */
export interface RunState<Known extends keyof Clock = keyof Clock> {
  readonly problem: Case;
  readonly solver: Pick<Solver, "info" | "read">;
  readonly clock: Readonly<Pick<Clock, Known>>;
}

/** A copy that stays as it is while the run goes on, or null where the solver keeps none. */
export async function heldState({
  problem,
  solver,
  clock,
}: RunState & { solver: Solver }): Promise<RunState | null> {
  if (!(await solver.hold())) return null;
  return {
    problem,
    solver: { info: solver.info, read: (rows) => solver.read(rows, true) },
    clock: {
      ...clock,
      snapshotTimes: [...clock.snapshotTimes],
      history: [...clock.history],
      supplied: { ...clock.supplied },
    },
  };
}
