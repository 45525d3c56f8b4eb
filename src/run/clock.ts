import { noCounts, noSupply } from "../dg/solver.ts";
import type { Counts, Supply } from "../dg/solver.ts";
import { NO_RATES } from "../dg/source-step.ts";
import type { SourceRates } from "../dg/source-step.ts";
import type { HistoryRow } from "../dg/history-row.ts";

/** All that a run holds beside the state. With both, it goes on exactly as it would have. */
export interface Clock {
  t: number;
  step: number;
  /** The rates that set the step now, and the newer ones that take over at `nextProbe`. */
  rates: SourceRates;
  nextRates: SourceRates;
  nextProbe: number;
  /** Steps that the sources, not the waves, have limited. */
  sourceSteps: number;
  /** Whether the steps now treat the sources implicitly, and how many have. */
  implicit: boolean;
  implicitSteps: number;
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
    rates: NO_RATES,
    nextRates: NO_RATES,
    nextProbe: 0,
    sourceSteps: 0,
    implicit: false,
    implicitSteps: 0,
    counts: noCounts(),
    supplied: noSupply(),
    snapshotTimes: [],
    history: [],
  };
}
