import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { XpointError } from "../scheme/errors.ts";
import type { Grid } from "../scheme/grid.ts";
import { addCounts, addSupplies } from "../scheme/solver.ts";
import type { Probe, Solver, Step } from "../scheme/solver.ts";
import { nextStep, sourceTimeStep, waveTimeStep } from "../scheme/time-step.ts";
import { startingClock } from "./clock.ts";
import type { Clock } from "./clock.ts";
import { describeFailure } from "./failure.ts";
import { measureRow } from "./history.ts";
import type { HistoryRow } from "./history-row.ts";
import { nextStop } from "./timeline.ts";
import type { OutputKind } from "./timeline.ts";

/** Steps between probes of the source rate: when it is near to setting the step, and otherwise. */
const PROBE_EVERY = { near: 4, far: 32 };
const BATCH_MILLISECONDS = 100;

export interface Observer {
  history?(row: HistoryRow): void | Promise<void>;
  snapshot?(): void | Promise<void>;
  checkpoint?(): void | Promise<void>;
  /** After each batch of steps, some ten times a second. */
  progress?(): void | Promise<void>;
  notice?(text: string): void;
}

export interface Leg {
  /** Defaults to the case's end. */
  readonly until?: number;
  readonly maxSteps?: number;
  readonly signal?: AbortSignal;
}

/**
 * The one loop that advances a solver. Its steps depend on the case and the state alone, never on
 * timing. The source rate is probed every few steps and used one probe later, so that the device
 * does not wait for the answer.
 */
export class Run {
  readonly problem: Case;
  readonly grid: Grid;
  readonly solver: Solver;
  readonly clock: Clock;
  /** Steps taken by this object, and the time that they took, outputs aside. */
  readonly effort = { steps: 0, seconds: 0 };
  private readonly observer: Observer;
  private readonly waveStep: number;
  private probing: Promise<Probe> | null = null;
  private failure: XpointError | null = null;
  private batchSize = 1;
  private toldOfSources = false;

  /** Takes a solver that holds the initial data, or the state that belongs to `clock`. */
  constructor(problem: Case, solver: Solver, observer: Observer = {}, clock?: Clock) {
    this.problem = problem;
    this.grid = gridOf(problem);
    this.solver = solver;
    this.observer = observer;
    this.waveStep = waveTimeStep(this.grid, problem.plasma, problem.cfl);
    this.clock = clock ?? startingClock(problem.start);
  }

  /** The longest step that waves and sources now allow. */
  get longestStep(): number {
    return Math.min(this.waveStep, this.sourceStep);
  }

  get finished(): boolean {
    return this.clock.t >= this.problem.end;
  }

  private get sourceStep(): number {
    return sourceTimeStep(this.problem.order, this.clock.sourceRate);
  }

  /** Writes what the clock lacks of the start's outputs, or of the end's if the run is there. */
  async begin(): Promise<void> {
    const { t, history, snapshotTimes } = this.clock;
    const starting = history.length === 0;
    if (starting) await this.stateChanged();
    const due: OutputKind[] = [];
    if (starting || (this.finished && history.at(-1)?.t !== t)) due.push("history");
    const wantsSnapshot = this.finished || (starting && this.problem.output.snapshotEvery !== null);
    if (wantsSnapshot && snapshotTimes.at(-1) !== t) due.push("snapshot");
    await this.emit(due);
  }

  /** Call after writing to the solver: the step must suit the new state at once. */
  async stateChanged(): Promise<void> {
    this.clock.sourceRate = this.clock.nextSourceRate = (await this.settle()).sourceRate;
    this.clock.nextProbe = this.clock.step;
  }

  /** Returns on a whole step with the state checked, also when the signal stops it early. */
  async advance({
    until = this.problem.end,
    maxSteps = Infinity,
    signal,
  }: Leg = {}): Promise<void> {
    const { clock } = this;
    const lastStep = clock.step + maxSteps;
    await this.begin();
    while (clock.t < until && clock.step < lastStep && !signal?.aborted) {
      const stop = nextStop(this.problem, clock.t, until);
      await this.timed(() => this.takeBatch(stop.t, lastStep));
      if (clock.t === stop.t) {
        await this.timed(() => this.settle());
        await this.emit(stop.due);
      }
      await this.observer.progress?.();
    }
    await this.timed(() => this.settle());
  }

  /** Waits for all steps, takes in their counts, and throws if one failed. */
  async settle(): Promise<Probe> {
    const [, probe] = await Promise.all([this.collectProbe(), this.solver.probe()]);
    return this.absorb(probe);
  }

  private async takeBatch(target: number, lastStep: number): Promise<void> {
    const { clock } = this;
    if (this.failure) throw this.failure;
    if (clock.step >= clock.nextProbe) await this.rotateProbe();
    const longest = this.longestStep;
    if (!(clock.t + 1e-3 * longest > clock.t)) {
      throw new XpointError(
        "simulation",
        `The run stalled at t = ${clock.t}: the time step fell to ${longest}, with a source rate of ${clock.sourceRate}. Check charge_to_mass and resistivity, or lower scheme.cfl.`,
      );
    }
    const steps: Step[] = [];
    const most = Math.min(this.batchSize, clock.nextProbe - clock.step, lastStep - clock.step);
    let t = clock.t;
    while (steps.length < most && t < target) {
      const { dt, end } = nextStep(t, target, longest);
      steps.push({ t, dt });
      t = end;
    }
    if (longest < this.waveStep) this.noteSourceSteps(steps.length);
    const begun = performance.now();
    await this.solver.advance(steps);
    const fitting = (steps.length * BATCH_MILLISECONDS) / (performance.now() - begun + 1);
    this.batchSize = Math.max(
      1,
      Math.floor(Math.min(fitting, 2 * this.batchSize, PROBE_EVERY.far)),
    );
    clock.t = t;
    clock.step += steps.length;
    this.effort.steps += steps.length;
  }

  private async rotateProbe(): Promise<void> {
    const { clock } = this;
    await this.collectProbe();
    clock.sourceRate = clock.nextSourceRate;
    // Initial data can raise the rate sharply, so the first steps count as near.
    const near = clock.step < PROBE_EVERY.far || this.sourceStep < 2 * this.waveStep;
    clock.nextProbe = clock.step + PROBE_EVERY[near ? "near" : "far"];
    this.probing = this.solver.probe();
    this.probing.catch(() => undefined);
  }

  private async collectProbe(): Promise<void> {
    const { probing } = this;
    this.probing = null;
    if (probing) this.clock.nextSourceRate = this.absorb(await probing).sourceRate;
  }

  private absorb(probe: Probe): Probe {
    if (probe.failure)
      this.failure ??= describeFailure(
        this.problem,
        this.grid,
        this.solver.info.backend,
        probe.failure,
      );
    if (this.failure) throw this.failure;
    this.clock.counts = addCounts(this.clock.counts, probe.counts);
    this.clock.supplied = probe.supplies.reduce(addSupplies, this.clock.supplied);
    return probe;
  }

  private noteSourceSteps(steps: number): void {
    this.clock.sourceSteps += steps;
    if (this.toldOfSources) return;
    this.toldOfSources = true;
    const [t, source, wave] = [this.clock.t, this.sourceStep, this.waveStep].map((value) =>
      Number(value.toPrecision(3)),
    );
    this.observer.notice?.(
      `At t = ${t} the sources (plasma oscillation, gyration, friction or acceleration) set the time step: ${source}, where the waves would allow ${wave}.`,
    );
  }

  /** The checkpoint comes last, so that it knows of the other outputs at its time. */
  private async emit(due: readonly OutputKind[]): Promise<void> {
    const { clock, observer } = this;
    if (due.includes("history")) {
      const row = await measureRow(this.problem, this.grid, this.solver, clock);
      clock.history.push(row);
      await observer.history?.(row);
    }
    if (due.includes("snapshot")) {
      clock.snapshotTimes.push(clock.t);
      await observer.snapshot?.();
    }
    if (due.includes("checkpoint")) await observer.checkpoint?.();
  }

  private async timed(work: () => Promise<unknown>): Promise<void> {
    const begun = performance.now();
    await work();
    this.effort.seconds += (performance.now() - begun) / 1000;
  }
}
