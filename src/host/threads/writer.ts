import { MessageChannel } from "node:worker_threads";
import type { Case, SliceOutput } from "../../case/case.ts";
import type { RunState } from "../../run/run-state.ts";
import type { Rows } from "../../dg/grid.ts";
import type { Band, SolverInfo } from "../../dg/solver.ts";
import { serveOver, startWriter } from "./link.ts";

export interface WriterService {
  snapshot(
    path: string,
    problem: Case,
    clock: { t: number; step: number },
    info: SolverInfo,
    slice: SliceOutput | null,
  ): Promise<void>;
}

export interface StateService {
  read(rows: Rows): Promise<Band>;
}

/** Converts and writes snapshots in a thread of its own, so that this one can keep a device busy. */
export class SnapshotWriter {
  private readonly channel = new MessageChannel();
  private readonly thread = startWriter<WriterService>(this.channel.port2);
  private state: RunState | null = null;

  constructor() {
    serveOver<StateService>(this.channel.port1, {
      read: (rows) => (this.state as RunState).solver.read(rows),
    });
  }

  /** One at a time. */
  write(path: string, state: RunState, slice?: SliceOutput): Promise<void> {
    const { problem, clock, solver } = (this.state = state);
    return this.thread.caller.call(
      "snapshot",
      path,
      problem,
      { t: clock.t, step: clock.step },
      solver.info,
      slice ?? null,
    );
  }

  async close(): Promise<void> {
    this.channel.port1.close();
    await this.thread.stop();
  }
}
