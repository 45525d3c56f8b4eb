import { gridOf, isDriven, stepLimits, timeOrder } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import type { XpointError } from "../support/errors.ts";
import type { Grid } from "../dg/grid.ts";
import { rungeKuttaStages } from "../dg/runge-kutta.ts";
import { addCounts, addSupplies } from "../dg/solver.ts";
import type { Probe, Solver, Step } from "../dg/solver.ts";
import {
  NO_RATES,
  PROBE_EVERY,
  areCalm,
  choosesImplicit,
  longestStep,
  sourceStep,
} from "../dg/source-step.ts";
import type { StepLimits } from "../dg/source-step.ts";
import { nextStep } from "../dg/time-step.ts";
import { startingClock } from "./clock.ts";
import type { Clock } from "./clock.ts";
import { describeFailure, describeStall } from "./advice/failure.ts";
import { historyRow, measureState } from "./measure/history.ts";
import type { HistoryRow } from "../dg/history-row.ts";
import { describeSteps } from "./advice/step-notices.ts";
import type { Way } from "./advice/step-notices.ts";
import { nextStop } from "./timeline.ts";
import type { OutputKind } from "./timeline.ts";

const BATCH_MILLISECONDS = 100;

export interface Observer {
  history?(row: HistoryRow): void | Promise<void>;
  /** Lets `history` be called once the run has gone on, so that the device does not wait for a row. */
  readonly historyMayLag?: boolean;
  /** When a snapshot or a checkpoint is due, or both. */
  state?(due: readonly OutputKind[]): void | Promise<void>;
  /** After each batch of steps, some ten times a second. */
  progress?(): void | Promise<void>;
  notice?(text: string): void;
  /** What is good to know, and needs no attention. */
  remark?(text: string): void;
}

export interface Leg {
  /** Defaults to the case's end. */
  readonly until?: number;
  readonly maxSteps?: number;
  readonly signal?: AbortSignal;
}

/**
 * The one loop that advances a solver. Its steps depend on the case and the state alone, never on
 * timing. The sources' rates are probed every few steps and used one probe later, so that the device
 * does not wait for the answer.
 */
export class Run {
  readonly problem: Case;
  readonly grid: Grid;
  readonly solver: Solver;
  readonly clock: Clock;
  /** Stages taken by this object, and the time that they took, outputs aside. */
  readonly effort = { stages: 0, seconds: 0 };
  /** How often it has waited for each kind of output, and for how long in all. */
  readonly waits = {
    history: { count: 0, seconds: 0 },
    snapshot: { count: 0, seconds: 0 },
    checkpoint: { count: 0, seconds: 0 },
  };
  private readonly observer: Observer;
  private readonly limits: StepLimits;
  private probing: Promise<Probe> | null = null;
  /** A row of the history whose numbers are still on their way, and the probes up to its time. */
  private lagging: Promise<void> | null = null;
  private failure: XpointError | null = null;
  private batchSize = 1;
  private readonly explained = new Set<Way>();

  /** Takes a solver that holds the initial data, or the state that belongs to `clock`. */
  constructor(problem: Case, solver: Solver, observer: Observer = {}, clock?: Clock) {
    this.problem = problem;
    this.grid = gridOf(problem);
    this.solver = solver;
    this.observer = observer;
    this.limits = stepLimits(problem);
    this.clock = clock ?? startingClock(problem.start);
  }

  /** The longest step that waves and sources now allow. */
  get longestStep(): number {
    return longestStep(this.limits, this.clock.rates, this.clock.implicit);
  }

  get finished(): boolean {
    return this.clock.t >= this.problem.end;
  }

  private get isSourceLimited(): boolean {
    return !this.clock.implicit && this.longestStep < this.limits.explicit;
  }

  /** Writes what the clock lacks of the start's outputs, or of the end's if the run is there. */
  async begin(): Promise<void> {
    const { t, history, snapshotTimes } = this.clock;
    const starting = history.length === 0;
    if (starting && this.clock.rates === NO_RATES) await this.stateChanged();
    const due: OutputKind[] = [];
    if (starting || (this.finished && history.at(-1)?.t !== t)) due.push("history");
    const wantsSnapshot = this.finished || (starting && this.problem.output.snapshotEvery !== null);
    if (wantsSnapshot && snapshotTimes.at(-1) !== t) due.push("snapshot");
    await this.emit(due);
  }

  /** Call after writing to the solver: the step must suit the new state at once. */
  async stateChanged(): Promise<void> {
    const { clock } = this;
    clock.rates = clock.nextRates = (await this.settle(clock.t)).rates;
    clock.implicit = choosesImplicit(this.limits, clock.rates, clock.implicit);
    clock.nextProbe = clock.step;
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
    if (clock.t < until) await this.solver.prepare(clock.implicit);
    while (clock.t < until && clock.step < lastStep && !signal?.aborted) {
      const stop = nextStop(this.problem, clock.t, until);
      await this.timed(() => this.takeBatch(stop.t, lastStep));
      if (clock.t === stop.t && this.mayLag(stop.due)) {
        await this.timed(() => this.startRow());
      } else if (clock.t === stop.t) {
        await this.timed(() => this.settle());
        await this.emit(stop.due);
      }
      await this.observer.progress?.();
    }
    await this.timed(() => this.settle());
  }

  /** Waits for all steps, takes in their counts, and throws if one failed. Given the time, it finds the rates. */
  async settle(t: number | null = null): Promise<Probe> {
    const [, probe] = await Promise.all([this.collectProbe(), this.solver.probe(t)]);
    return this.absorb(probe);
  }

  /** A 3D row may read the state band by band, which must then stand still. */
  private mayLag(due: readonly OutputKind[]): boolean {
    const readsBands = this.grid.dimensions > 2 && this.problem.output.reconnectedFlux !== null;
    return (this.observer.historyMayLag ?? false) && due.join() === "history" && !readsBands;
  }

  /** Asks for all that a row needs now, and takes it in when it comes. One row lags at most. */
  private async startRow(): Promise<void> {
    const { clock, solver } = this;
    const { t, step } = clock;
    const [earlier, collected] = [this.lagging, this.collectProbe()];
    this.lagging = Promise.all([
      collected,
      solver.probe(null),
      measureState(this.problem, solver, t),
    ]).then(([, probe, readings]) => {
      this.absorb(probe);
      return this.record(historyRow(this.problem, readings, { ...clock, t, step }));
    });
    this.lagging.catch(() => undefined);
    await earlier;
  }

  private async record(row: HistoryRow): Promise<void> {
    this.clock.history.push(row);
    await this.observer.history?.(row);
  }

  private async takeBatch(target: number, lastStep: number): Promise<void> {
    const { clock } = this;
    if (this.failure) throw this.failure;
    if (clock.step >= clock.nextProbe) await this.rotateProbe();
    const longest = this.longestStep;
    if (!(clock.t + 1e-3 * longest > clock.t)) {
      throw describeStall(this.problem, clock.t, longest);
    }
    const steps: Step[] = [];
    const most = Math.min(this.batchSize, clock.nextProbe - clock.step, lastStep - clock.step);
    let t = clock.t;
    while (steps.length < most && t < target) {
      const { dt, end } = nextStep(t, target, longest);
      steps.push({ t, dt, implicit: clock.implicit });
      t = end;
    }
    this.explainSteps();
    if (this.isSourceLimited) clock.sourceSteps += steps.length;
    if (clock.implicit) clock.implicitSteps += steps.length;
    const begun = performance.now();
    await this.solver.advance(steps);
    const fitting = (steps.length * BATCH_MILLISECONDS) / (performance.now() - begun + 1);
    this.batchSize = Math.max(
      1,
      Math.floor(Math.min(fitting, 2 * this.batchSize, PROBE_EVERY.calm)),
    );
    clock.t = t;
    clock.step += steps.length;
    this.effort.stages +=
      steps.length * rungeKuttaStages(timeOrder(this.problem, clock.implicit)).length;
  }

  /** Takes up the newer rates, chooses the kind of step by them, and starts the next probe. */
  private async rotateProbe(): Promise<void> {
    const { clock, limits } = this;
    await this.collectProbe();
    const before = clock.rates;
    clock.rates = clock.nextRates;
    const choose = (): boolean => choosesImplicit(limits, clock.rates, clock.implicit);
    // A field that is elsewhere now could reach cold gas before a late probe tells of it.
    const threatened = (): boolean =>
      clock.rates.field *
        clock.rates.accelerationPerField *
        longestStep(limits, clock.rates, false) >
      1;
    const waits = !choose() && (clock.implicit || threatened());
    if (waits)
      clock.rates = clock.nextRates = this.absorb(await this.solver.probe(this.clock.t)).rates;
    clock.implicit = choose();

    // Initial data can raise the rate sharply, so the first steps count as near.
    const near =
      clock.step < PROBE_EVERY.far || sourceStep(limits, clock.rates) < 2 * limits.explicit;
    // A drive can change the rates at any moment.
    const calm = !isDriven(this.problem) && areCalm(limits, before, clock.rates);
    const explicitSteps = threatened() ? 1 : PROBE_EVERY[near ? "near" : calm ? "calm" : "far"];
    clock.nextProbe = clock.step + (clock.implicit ? PROBE_EVERY.far : explicitSteps);
    if (waits) return;
    this.probing = this.solver.probe(this.clock.t);
    this.probing.catch(() => undefined);
  }

  private async collectProbe(): Promise<void> {
    const { probing, lagging } = this;
    this.probing = this.lagging = null;
    await lagging;
    if (probing) this.clock.nextRates = this.absorb(await probing).rates;
  }

  private absorb(probe: Probe): Probe {
    if (probe.failure)
      this.failure ??= describeFailure(this.problem, this.solver.info.backend, probe.failure, {
        implicit: this.clock.implicit,
        sourceLimited: this.isSourceLimited,
        bounded: this.clock.counts.limited_bounds > 0,
      });
    if (this.failure) throw this.failure;
    this.clock.counts = addCounts(this.clock.counts, probe.counts);
    this.clock.supplied = probe.supplies.reduce(addSupplies, this.clock.supplied);
    return probe;
  }

  /** Says once of each way of stepping that it is in use, and what it means. */
  private explainSteps(): void {
    const way = this.clock.implicit ? "implicit" : this.isSourceLimited ? "shortened" : "resolved";
    if (this.explained.has(way) || (way === "resolved" && this.explained.size > 0)) return;
    this.explained.add(way);
    const text = describeSteps(way, this.problem, this.limits, this.clock);
    if (way === "resolved") this.observer.remark?.(text);
    else this.observer.notice?.(text);
  }

  private async emit(due: readonly OutputKind[]): Promise<void> {
    const { clock, problem } = this;
    if (due.includes("history"))
      await this.waitFor("history", async () =>
        this.record(historyRow(problem, await measureState(problem, this.solver, clock.t), clock)),
      );
    if (due.includes("snapshot")) clock.snapshotTimes.push(clock.t);
    const longest = (["snapshot", "checkpoint"] as const).find((kind) => due.includes(kind));
    if (longest) await this.waitFor(longest, async () => this.observer.state?.(due));
  }

  private async waitFor(kind: OutputKind, output: () => Promise<void>): Promise<void> {
    this.waits[kind].count++;
    await this.timed(output, this.waits[kind]);
  }

  private async timed(
    work: () => Promise<unknown>,
    account: { seconds: number } = this.effort,
  ): Promise<void> {
    const begun = performance.now();
    await work();
    account.seconds += (performance.now() - begun) / 1000;
  }
}
