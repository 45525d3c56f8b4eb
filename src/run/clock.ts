import { noCounts } from "../scheme/solver.ts";
import type { Counts, Supply } from "../scheme/solver.ts";
import type { HistoryRow } from "./history-row.ts";

/** All that a run holds beside the state. With both, it goes on exactly as it would have. */
export interface Clock {
  t: number;
  step: number;
  /** The source rate that sets the step now, and the newer one that takes over at `nextProbe`. */
  sourceRate: number;
  nextSourceRate: number;
  nextProbe: number;
  /** Steps that the sources, not the waves, have limited. */
  sourceSteps: number;
  counts: Counts;
  supplied: Supply;
  /** By the snapshot's number. */
  snapshotTimes: number[];
  history: HistoryRow[];
}

export function startingClock(t: number): Clock {
  return {
    t,
    step: 0,
    sourceRate: 0,
    nextSourceRate: 0,
    nextProbe: 0,
    sourceSteps: 0,
    counts: noCounts(),
    supplied: { boundary: 0, forcing: 0 },
    snapshotTimes: [],
    history: [],
  };
}
