import { gridOf, timeOrder } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { InitialState } from "../../case/initial/initial.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Rows } from "../../dg/grid.ts";
import { notEnoughMemory, referenceBytes } from "../../dg/memory.ts";
import { assignRegisters, registerCount, rungeKuttaStages } from "../../dg/runge-kutta.ts";
import type { Stage, StageRegisters } from "../../dg/runge-kutta.ts";
import { TaskQueue, noCounts, noSupply } from "../../dg/solver.ts";
import type { Band, Failure, Probe, Solver, SolverInfo } from "../../dg/solver.ts";
import type { Step, Supply, Totals } from "../../dg/solver.ts";
import { NO_RATES } from "../../dg/source-step.ts";
import type { SourceRates } from "../../dg/source-step.ts";
import { letEventsIn } from "../../support/deadline.ts";
import { enforceBounds } from "./bounds.ts";
import { integrate, reduceRows } from "./diagnostics.ts";
import { Driver } from "./driver.ts";
import { ImplicitSources } from "./implicit-sources.ts";
import { Heating } from "./heating.ts";
import { Indicator } from "./indicator.ts";
import { Mesh, isPressure } from "./mesh.ts";
import { RightHandSide } from "./right-hand-side.ts";
import { findSourceRates } from "./source-rates.ts";
import { limitSlopes } from "./tvb.ts";

/** The serial f64 solver that verifies the others. Each stage is a flat list of passes over the grid. */
export class ReferenceSolver implements Solver {
  readonly info: SolverInfo;
  private readonly mesh: Mesh;
  private readonly registers: Float64Array[];
  private readonly activity: Float32Array;
  private readonly driver: Driver;
  private readonly terms: RightHandSide;
  private readonly indicator: Indicator;
  private readonly heating: Heating;
  private readonly queue = new TaskQueue();
  private readonly counts = noCounts();
  private readonly supplies: Supply[] = [];
  private implicit: ImplicitSources | null = null;
  private current = 0;
  private failure: Failure | null = null;

  /** `memoryLimit` is in bytes. */
  constructor(problem: Case, { memoryLimit = Infinity }: { memoryLimit?: number } = {}) {
    const grid = gridOf(problem);
    const stateBytes = referenceBytes(grid, problem.sources === "implicit");
    if (stateBytes > memoryLimit) throw notEnoughMemory(grid, stateBytes, memoryLimit);
    this.info = {
      backend: "reference",
      adapter: "CPU reference (f64)",
      softwareAdapter: false,
      storage: "f64",
      schedule: null,
      slabs: 1,
      stateBytes,
      mirrorBytes: 0,
    };
    const mesh = (this.mesh = new Mesh(problem));
    this.registers = Array.from({ length: registerCount(problem.order) }, () => mesh.newState());
    this.activity = new Float32Array(mesh.elements.length);
    this.driver = new Driver(mesh);
    this.indicator = new Indicator(mesh);
    this.heating = new Heating(mesh);
    this.terms = new RightHandSide(mesh, this.driver, this.heating);
  }

  async initialise(): Promise<void> {
    const { problem, grid } = this.mesh;
    for (const band of new InitialState(problem, grid).bands(grid.allRows)) await this.write(band);
  }

  write(band: Band): Promise<void> {
    return this.queue.run(() => {
      this.view(band).nodes.set(band.nodes);
      this.view(band).activity.set(band.activity);
    });
  }

  read({ first, count }: Rows): Promise<Band> {
    return this.queue.run(() => {
      const { nodes, activity } = this.view({ first, count });
      return { first, count, nodes: nodes.slice(), activity: activity.slice() };
    });
  }

  hold(): Promise<boolean> {
    return Promise.resolve(false);
  }

  prepare(): Promise<void> {
    return Promise.resolve();
  }

  advance(steps: readonly Step[]): Promise<void> {
    return this.queue.run(async () => {
      for (const step of steps) {
        if (this.failure) break;
        const order = timeOrder(this.mesh.problem, step.implicit);
        const plan = assignRegisters(order, this.current);
        this.supplies.push(noSupply());
        rungeKuttaStages(order).forEach((stage, i) => this.stage(step, i, stage, plan[i]));
        this.current = plan[plan.length - 1].output;
      }
      await letEventsIn();
    });
  }

  probe(t: number | null): Promise<Probe> {
    return this.queue.run(() => {
      const counts = { ...this.counts };
      Object.assign(this.counts, noCounts());
      const rates = t === null ? NO_RATES : this.sourceRates(t);
      return { rates, counts, supplies: this.supplies.splice(0), failure: this.failure };
    });
  }

  measure(): Promise<Totals> {
    return this.queue.run(() => integrate(this.mesh, this.registers[this.current]));
  }

  reduce(t: number): Promise<number[][]> {
    const { problem, grid } = this.mesh;
    return this.queue.run(() =>
      grid.bands().map((rows) => reduceRows(problem, rows, this.view(rows).nodes, t)),
    );
  }

  dispose(): Promise<void> {
    return Promise.resolve();
  }

  private sourceRates(t: number): SourceRates {
    const { plasma, grid } = this.mesh;
    const state = this.registers[this.current];
    this.driver.setTime(t);
    return findSourceRates(plasma, grid, grid.allRows, state, (node) =>
      this.driver.resistivity(state, node),
    );
  }

  private stage(step: Step, index: number, stage: Stage, registers: StageRegisters): void {
    const { mesh, terms, driver, counts, indicator, heating } = this;
    const [input, output] = [this.registers[registers.input], this.registers[registers.output]];
    const stageStep = stage.slope * step.dt;
    const implicit = step.implicit
      ? (this.implicit ??= new ImplicitSources(mesh, driver, counts))
      : null;
    const blends = mesh.elements.map((element) => indicator.blend(input, element));
    counts.limited_subcell += blends.filter(({ fluid }) => fluid > 0).length;
    this.activity.set(blends.map(({ fluid }) => fluid));
    for (const element of mesh.elements) heating.findShock(input, element);

    driver.setTime(step.t + stage.time * step.dt);
    terms.setVolumeTerms(input, blends);
    if (!implicit) terms.addFriction(input);
    const forcingPower = driver.addForcing(input, terms.rate);
    const boundaryPower = terms.addSurfaceTerms(input);
    if (implicit) implicit.addExplicitTerms(input, terms.rate, step.dt);
    else terms.addElectromagneticTerms(input);

    this.update(stage, stageStep, registers);
    const spongePower = driver.absorb(input, output, step.t + stage.reaches * step.dt, stageStep);
    const supply = this.supplies[this.supplies.length - 1];
    supply.boundary += stage.weight * step.dt * boundaryPower;
    supply.forcing += stage.weight * step.dt * (forcingPower + spongePower);
    heating.book(supply, stage.weight * step.dt);

    for (const element of mesh.elements) {
      this.bound(output, element, step);
      if (!implicit || this.failure) continue;
      this.report(implicit.solve(output, input, element, index, stageStep, step.dt), element, step);
    }
    if (mesh.problem.limiter !== "tvb") return;
    limitSlopes(mesh, output, indicator, heating).forEach((flattening, element) => {
      if (flattening === 0) return;
      counts.limited_tvb++;
      this.activity[element] = Math.max(this.activity[element], flattening);
      this.bound(output, element, step);
    });
    // It changed the stage's result, which enters the step as a rate over the stage's step does.
    heating.book(supply, stage.weight / stage.slope);
  }

  /** Writes the stage's explicit part. It keeps the input's pressures, from which recovery starts. */
  private update(stage: Stage, stageStep: number, registers: StageRegisters): void {
    const [start, second, input, output] = (["start", "second", "input", "output"] as const).map(
      (name) => this.registers[registers[name]],
    );
    for (let k = 0; k < input.length; k++) {
      const u = input[k];
      let change = stageStep * this.terms.rate[k];
      if (stage.start !== 0) change += stage.start * (start[k] - u);
      if (stage.second !== 0) change += stage.second * (second[k] - u);
      output[k] = isPressure(k % NODE_SIZE) ? u : u + change;
    }
  }

  private bound(state: Float64Array, element: number, step: Step): void {
    const { cut, failed } = enforceBounds(this.mesh, state, element);
    if (cut > 0) this.counts.limited_bounds++;
    this.activity[element] = Math.max(this.activity[element], cut);
    this.report(failed, element, step);
  }

  private report(block: Failure["block"] | null, element: number, { t }: Step): void {
    // An expression's fault is the cause of whatever follows it.
    if (this.driver.fault) this.failure ??= { t, ...this.driver.fault };
    if (block !== null) this.failure ??= { t, element, block };
  }

  /** Some rows of the current state, in its own memory. */
  private view({ first, count }: Rows): { nodes: Float64Array; activity: Float32Array } {
    const { mesh } = this;
    const [from, to] = [first, first + count].map((row) => row * mesh.grid.rowElements);
    const nodes = this.registers[this.current].subarray(mesh.node(from, 0), mesh.node(to, 0));
    return { nodes, activity: this.activity.subarray(from, to) };
  }
}
