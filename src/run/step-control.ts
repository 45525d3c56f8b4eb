import { isDriven, stepLimits } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import type { XpointError } from "../support/errors.ts";
import { addCounts, addSupplies } from "../dg/solver.ts";
import type { Probe, Solver } from "../dg/solver.ts";
import { PROBE_EVERY, areCalm, choosesImplicit } from "../dg/source-step.ts";
import { longestStep, oscillationShare, sourceStep, stepsBeforeRest } from "../dg/source-step.ts";
import type { StepLimits } from "../dg/source-step.ts";
import { STABLE_CFL } from "../dg/time-step.ts";
import { describeFailure } from "./advice/failure.ts";
import { describeSteps } from "./advice/step-notices.ts";
import type { Way } from "./advice/step-notices.ts";
import type { Clock } from "./clock.ts";
import { StepBack } from "./step-back.ts";

/** The share of an outrun step that is tried next. */
const SHORTENING = 1 / 4;

/**
 * Probes a solver, and sets the length and the kind of its steps in the clock. The sources' rates are
 * probed every few steps and used one probe later, so that the device does not wait for the answer.
 */
export class StepControl {
  readonly solver: Solver;
  readonly clock: Clock;
  readonly stepBack: StepBack;
  private readonly problem: Case;
  private readonly limits: StepLimits;
  private readonly explained = new Set<Way>();
  private probing: Promise<Probe> | null = null;
  /** The work that `settleLater` left under way. */
  private lagging: Promise<void> | null = null;
  private failure: XpointError | null = null;

  constructor(problem: Case, solver: Solver, clock: Clock) {
    this.problem = problem;
    this.solver = solver;
    this.clock = clock;
    this.limits = stepLimits(problem);
    this.stepBack = new StepBack(problem, solver, clock);
  }

  get longestStep(): number {
    const { rates, implicit, trialStep } = this.clock;
    return Math.min(longestStep(this.limits, rates, implicit), trialStep ?? Infinity);
  }

  get isSourceLimited(): boolean {
    return !this.clock.implicit && this.longestStep < this.limits.explicit;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** Suits the step to the present state at once. */
  async restart(): Promise<void> {
    const { clock } = this;
    clock.rates = clock.nextRates = (await this.settle(clock.t)).rates;
    this.stepBack.outrun = null;
    this.chooseMethod();
    clock.nextProbe = clock.step;
  }

  /** Call at the start of a step that was outrun. Each probe then lets the step double again. */
  async shorten(): Promise<void> {
    const { clock } = this;
    this.stepBack.outrun = null;
    clock.trialStep = SHORTENING * this.longestStep;
    clock.nextProbe = clock.step + 1;
    clock.stepsBack++;
    await this.settle(null);
  }

  /** Takes in all probes up to the present, in their order. The clock goes back if they show that it must. */
  async settle(t: number | null): Promise<Probe> {
    const [, probe] = await Promise.all([this.collectProbe(), this.solver.probe(t)]);
    this.absorb(probe);
    await this.stepBack.settle();
    return probe;
  }

  /** Settles and then uses what `ask` gets from the solver, while the run goes on. One call lags at most. */
  async settleLater<T>(ask: () => Promise<T>, use: (answer: T) => Promise<void>): Promise<void> {
    const earlier = this.lagging;
    const asked = Promise.all([this.collectProbe(), this.solver.probe(null), ask()]);
    this.lagging = asked.then(([, probe, answer]) => {
      this.absorb(probe);
      return use(answer);
    });
    this.lagging.catch(() => undefined);
    await earlier;
  }

  /** Takes up the newer rates, chooses the kind of step by them, and starts the next probe. */
  async rotateProbe(): Promise<void> {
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
    const isWary = (): boolean =>
      threatened() || stepsBeforeRest(limits, clock.rates) < PROBE_EVERY.near;
    const waits = clock.trialStep !== null || (!choose() && (clock.implicit || isWary()));
    if (waits)
      clock.rates = clock.nextRates = this.absorb(await this.solver.probe(this.clock.t)).rates;
    this.chooseMethod();
    if (clock.trialStep !== null) {
      const allowed = longestStep(limits, clock.rates, clock.implicit);
      clock.trialStep = clock.trialStep < allowed ? 2 * clock.trialStep : null;
    }

    // Initial data can raise the rate sharply, so the first steps count as near.
    const sighted = stepsBeforeRest(limits, clock.rates);
    const near =
      clock.step < PROBE_EVERY.far ||
      sourceStep(limits, clock.rates) < 2 * limits.explicit ||
      sighted < PROBE_EVERY.far;
    // A drive can change the rates at any moment.
    const calm =
      !isDriven(this.problem) &&
      areCalm(limits, before, clock.rates) &&
      sighted >= PROBE_EVERY.calm;
    const explicitSteps = isWary() ? 1 : PROBE_EVERY[near ? "near" : calm ? "calm" : "far"];
    const steps = clock.implicit ? PROBE_EVERY.far : explicitSteps;
    clock.nextProbe = clock.step + (clock.trialStep === null ? steps : 1);
    if (waits) return;
    this.probing = this.solver.probe(this.clock.t);
    this.probing.catch(() => undefined);
  }

  private chooseMethod(): void {
    const { clock, limits } = this;
    const implicit = choosesImplicit(limits, clock.rates, clock.implicit);
    if (implicit && !clock.implicit && limits.method === "auto")
      clock.dampedShare = Math.max(clock.dampedShare, oscillationShare(clock.rates));
    clock.implicit = implicit;
  }

  private async collectProbe(): Promise<void> {
    const { probing, lagging } = this;
    this.probing = this.lagging = null;
    await lagging;
    if (probing) this.clock.nextRates = this.absorb(await probing).rates;
  }

  private absorb(probe: Probe): Probe {
    if (probe.outrun !== null && probe.outrun <= (probe.failure?.t ?? Infinity))
      this.stepBack.notice(probe.outrun);
    if (this.stepBack.isVoid) return probe;
    if (probe.failure)
      this.failure ??= describeFailure(this.problem, this.solver.info.backend, probe.failure, {
        implicit: this.clock.implicit,
        sourceLimited: this.isSourceLimited,
        bounded: this.clock.counts.limited_bounds > 0,
      });
    this.throwIfFailed();
    this.clock.counts = addCounts(this.clock.counts, probe.counts);
    this.clock.supplied = probe.supplies.reduce(addSupplies, this.clock.supplied);
    return probe;
  }

  /** Says once of each way of stepping that it is in use, and what it means. */
  explainSteps(observer: { notice?(text: string): void; remark?(text: string): void }): void {
    // A trial step says nothing yet of the steps to come, and an unstable run's rates are its own noise.
    const isUnstable = this.problem.cfl > STABLE_CFL[this.problem.order] && this.clock.step > 0;
    if (this.clock.trialStep !== null || isUnstable) return;
    const way = this.clock.implicit ? "implicit" : this.isSourceLimited ? "shortened" : "resolved";
    if (this.explained.has(way) || (way === "resolved" && this.explained.size > 0)) return;
    this.explained.add(way);
    const text = describeSteps(way, this.problem, this.limits, this.clock);
    if (way === "resolved") observer.remark?.(text);
    else observer.notice?.(text);
  }
}
