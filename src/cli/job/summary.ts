import { messagesAfter } from "../../run/advice/advice.ts";
import { auditEnergy } from "../../run/measure/audit.ts";
import type { ErrorNorms } from "../../run/measure/exact.ts";
import type { Clock } from "../../run/clock.ts";
import type { Run } from "../../run/run.ts";
import type { Counts } from "../../dg/solver.ts";

/** What summary.json holds. docs/outputs.md defines the keys. */
export interface Summary extends Counts {
  readonly format: 1;
  readonly status: "running" | "done" | "failed" | "interrupted" | "wall-time";
  readonly backend: string;
  readonly earlier_backends?: Clock["earlierBackends"];
  readonly adapter: string;
  readonly software_adapter: boolean;
  readonly schedule: string | null;
  readonly slabs: number;
  readonly steps: number;
  readonly explicit_steps: number;
  readonly implicit_steps: number;
  readonly source_limited_steps: number;
  readonly steps_taken_back: number;
  readonly t: number;
  readonly wall_seconds: number;
  readonly ns_per_node_stage: number | null;
  readonly energy_error: number;
  readonly energy_converted: number;
  readonly warnings: readonly string[];
  readonly restarts: number;
  readonly folder: string;
  readonly errors?: Record<string, ErrorNorms>;
  readonly error?: string;
}

export function summarise(
  run: Run,
  rest: Pick<Summary, "status" | "wall_seconds" | "restarts" | "folder" | "errors" | "error">,
): Summary {
  const { clock, effort, grid } = run;
  const { backend, adapter, softwareAdapter, schedule, slabs } = run.solver.info;
  const work = effort.stages * grid.nodeCount;
  const { error, converted } = auditEnergy(clock.history, backend);
  const { status, wall_seconds, ...others } = rest;
  return {
    format: 1,
    status,
    backend,
    earlier_backends: clock.earlierBackends,
    adapter,
    software_adapter: softwareAdapter,
    schedule,
    slabs,
    steps: clock.step,
    explicit_steps: clock.step - clock.implicitSteps,
    implicit_steps: clock.implicitSteps,
    source_limited_steps: clock.sourceSteps,
    steps_taken_back: clock.stepsBack,
    t: clock.t,
    wall_seconds,
    ns_per_node_stage: work > 0 ? (1e9 * effort.seconds) / work : null,
    ...clock.counts,
    energy_error: error,
    energy_converted: converted,
    warnings: messagesAfter(run),
    ...others,
  };
}
