import type { Case } from "../case/case.ts";
import { stepsBetween } from "../dg/time-step.ts";

export type OutputKind = "history" | "snapshot" | "checkpoint";

/** A time on which the steps land, and what is written there. */
export interface Stop {
  readonly t: number;
  readonly due: readonly OutputKind[];
}

/**
 * The next output time after t, or `until` if that comes first. It depends on the case alone, so that every way of running a case
 * takes the same steps. The end has every output, whether or not it is on an interval.
 */
export function nextStop(problem: Case, t: number, until = Infinity): Stop {
  const output = nextOutput(problem, t);
  return until < output.t - slack(problem, output.t) ? { t: until, due: [] } : output;
}

function nextOutput(problem: Case, t: number): Stop {
  const { historyEvery, snapshotEvery, checkpointEvery } = problem.output;
  const intervals = { history: historyEvery, snapshot: snapshotEvery, checkpoint: checkpointEvery };
  const upcoming = (Object.entries(intervals) as [OutputKind, number | null][]).flatMap(
    ([kind, every]) => {
      if (every === null) return [];
      const count = Math.floor((t + slack(problem, t) - problem.start) / every) + 1;
      // Rounding makes 3 × 0.1 the 0.3 that a user would type as an end time.
      return [{ kind, t: Number((problem.start + count * every).toPrecision(15)) }];
    },
  );
  const first = Math.min(...upcoming.map((output) => output.t));
  if (first >= problem.end - slack(problem, first))
    return { t: problem.end, due: ["history", "snapshot", "checkpoint"] };
  return {
    t: first,
    due: upcoming
      .filter((output) => output.t <= first + slack(problem, first))
      .map(({ kind }) => kind),
  };
}

/** Times this close are the same time. */
function slack(problem: Case, t: number): number {
  return 1e-13 * Math.max(Math.abs(problem.start), Math.abs(t));
}

/** The steps from t to the end, none above `longest`, and the outputs of each kind on the way. */
export function workLeft(
  problem: Case,
  from: number,
  longest: number,
  mostStops = Infinity,
): Record<OutputKind | "steps", number> {
  const work = { steps: 0, history: 0, snapshot: 0, checkpoint: 0 };
  let t = from;
  for (let stops = 0; t < problem.end && stops < mostStops; stops++) {
    const stop = nextStop(problem, t);
    work.steps += stepsBetween(t, stop.t, longest);
    for (const kind of stop.due) work[kind]++;
    t = stop.t;
  }
  // Past `mostStops`, the rest is taken to be alike.
  const factor = t > from ? (problem.end - from) / (t - from) : 1;
  return {
    steps: factor * work.steps,
    history: factor * work.history,
    snapshot: factor * work.snapshot,
    checkpoint: factor * work.checkpoint,
  };
}
