import { gridOf, timeOrder } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { InitialState } from "../../case/initial/initial.ts";
import { NODE_SIZE, PRESSURE } from "../../physics/layout.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { notEnoughMemory } from "../../dg/memory.ts";
import { assignRegisters, registerCount, rungeKuttaStages } from "../../dg/runge-kutta.ts";
import type { Stage, StageRegisters } from "../../dg/runge-kutta.ts";
import { TaskQueue, noCounts } from "../../dg/solver.ts";
import type {
  Band,
  Failure,
  Partition,
  Probe,
  Solver,
  SolverInfo,
  Step,
  Supply,
  Totals,
} from "../../dg/solver.ts";
import { NO_RATES } from "../../dg/source-step.ts";
import type { SourceRates } from "../../dg/source-step.ts";
import { Bounds } from "./bounds.ts";
import { integrate, reduceRows } from "./diagnostics.ts";
import { Driver } from "./driver.ts";
import { FixedNodes } from "./fixed-nodes.ts";
import { Halo } from "./halo.ts";
import { ImplicitSources } from "./implicit-sources.ts";
import { Indicator } from "./indicator.ts";
import { Mesh } from "./mesh.ts";
import { RightHandSide } from "./right-hand-side.ts";
import { findSourceRates } from "./source-rates.ts";
import { TvbLimiter } from "./tvb.ts";

export interface CpuOptions {
  readonly partition?: Partition;
  /** Bytes that the solver may take. */
  readonly memoryLimit?: number;
}

/** The Runge-Kutta registers, the right-hand side and an implicit step's earlier sources, in f64. */
export function cpuBytes(grid: Grid, rows: number = grid.rows, implicit = false): number {
  return (
    (registerCount(grid.order) + 1 + Number(implicit)) * (rows + 2) * grid.rowNodes * NODE_SIZE * 8
  );
}

/** The f64 reference. Each stage is a flat list of passes over the grid. */
export class ReferenceSolver implements Solver {
  readonly info: SolverInfo;
  private readonly problem: Case;
  private readonly mesh: Mesh;
  private readonly halo: Halo | null;
  private readonly registers: Float64Array[];
  private readonly blend: Float64Array;
  private readonly activity: Float32Array;
  private readonly terms: RightHandSide;
  private readonly bounds: Bounds;
  private readonly fixed: FixedNodes;
  private readonly driver: Driver;
  private readonly indicator: Indicator | null;
  private readonly tvb: TvbLimiter | null;
  private readonly queue = new TaskQueue();
  private implicit: ImplicitSources | null = null;
  private current = 0;
  private counts = noCounts();
  private supplies: Supply[] = [];
  private failure: Failure | null = null;

  constructor(problem: Case, { partition, memoryLimit = Infinity }: CpuOptions = {}) {
    const grid = gridOf(problem);
    const rows = partition?.rows ?? grid.allRows;
    const stateBytes = cpuBytes(grid, rows.count, problem.sources === "implicit");
    if (stateBytes > memoryLimit) throw notEnoughMemory(grid, stateBytes, memoryLimit);
    const mesh = new Mesh(grid, rows);
    this.info = {
      backend: "cpu",
      adapter: "CPU (f64)",
      softwareAdapter: false,
      storage: "f64",
      schedule: null,
      slabs: 1,
      stateBytes,
      mirrorBytes: 0,
      threads: 1,
    };
    this.problem = problem;
    this.mesh = mesh;
    this.halo = partition ? new Halo(mesh, partition) : null;
    this.registers = Array.from({ length: registerCount(problem.order) }, () => mesh.newState());
    this.blend = new Float64Array(mesh.end);
    this.activity = new Float32Array(mesh.end);
    this.fixed = new FixedNodes(problem, mesh);
    this.driver = new Driver(problem, mesh, this.fixed);
    this.terms = new RightHandSide(problem, mesh, this.fixed, this.driver);
    this.bounds = new Bounds(problem.plasma, mesh, this.activity);
    this.indicator = problem.limiter === "subcell" ? new Indicator(problem.plasma, mesh) : null;
    this.tvb = problem.limiter === "tvb" ? new TvbLimiter(problem, mesh, this.fixed) : null;
  }

  async initialise(): Promise<void> {
    const { grid, rows } = this.mesh;
    const initial = new InitialState(this.problem, grid);
    for (const band of initial.bands(rows)) await this.write(band);
  }

  write(band: Band): Promise<void> {
    return this.queue.run(() => {
      this.nodesOf(band).set(band.nodes);
      this.activityOf(band).set(band.activity);
    });
  }

  read({ first, count }: Rows): Promise<Band> {
    const rows = { first, count };
    return this.queue.run(() => ({
      ...rows,
      nodes: this.nodesOf(rows).slice(),
      activity: this.activityOf(rows).slice(),
    }));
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
        // A rank that has failed must still send the halos that its neighbours wait for.
        if (this.failure && !this.halo) break;
        const order = timeOrder(this.problem, step.implicit);
        const [stages, plan] = [rungeKuttaStages(order), assignRegisters(order, this.current)];
        this.supplies.push({ boundary: 0, forcing: 0 });
        for (let i = 0; i < plan.length; i++) await this.stage(step, i, stages[i], plan[i]);
        this.current = plan[plan.length - 1].output;
      }
      // Lets signals and events in.
      await new Promise((resume) =>
        (typeof setImmediate === "function" ? setImmediate : setTimeout)(resume),
      );
    });
  }

  probe(t: number | null): Promise<Probe> {
    return this.queue.run(() => {
      const counts = {
        ...this.counts,
        limited_bounds: this.bounds.limited,
        limited_implicit: this.implicit?.limited ?? 0,
      };
      this.counts = noCounts();
      this.bounds.limited = 0;
      if (this.implicit) this.implicit.limited = 0;
      const rates = t === null ? NO_RATES : this.sourceRates(t);
      return { rates, counts, supplies: this.supplies.splice(0), failure: this.failure };
    });
  }

  measure(): Promise<Totals> {
    return this.queue.run(() =>
      integrate(this.problem.plasma, this.mesh, this.fixed, this.registers[this.current]),
    );
  }

  reduce(t: number): Promise<number[][]> {
    const { grid, rows } = this.mesh;
    return this.queue.run(() =>
      grid.bands(rows).map((band) => reduceRows(this.problem, band, this.nodesOf(band), t)),
    );
  }

  dispose(): Promise<void> {
    return Promise.resolve();
  }

  private sourceRates(t: number): SourceRates {
    const { grid, rows, rowSize } = this.mesh;
    const state = this.registers[this.current];
    this.driver.setTime(t);
    return findSourceRates(this.problem.plasma, grid, rows, this.nodesOf(rows), (node) =>
      this.driver.resistivity(state, rowSize + node),
    );
  }

  private async stage(
    step: Step,
    index: number,
    stage: Stage,
    registers: StageRegisters,
  ): Promise<void> {
    const { terms, mesh, driver } = this;
    const input = this.registers[registers.input];
    const output = this.registers[registers.output];
    const stageStep = stage.slope * step.dt;
    this.halo?.sendFaces(input);
    driver.setTime(step.t + stage.time * step.dt);
    if (this.indicator) this.counts.limited_subcell += this.indicator.find(input, this.blend);
    terms.setElementTerms(input, this.blend, step.implicit);
    const forcingPower = driver.addForcing(input, terms.rate);
    if (this.halo) await this.halo.receiveFaces(input);
    terms.addSurfaceTerms(input);
    const implicit = step.implicit
      ? (this.implicit ??= new ImplicitSources(this.problem.plasma, mesh, this.fixed, driver))
      : null;
    if (implicit) implicit.addExplicitTerms(input, terms.rate, step.dt);
    else terms.addElectromagneticTerms(input);
    for (let element = mesh.first; element < mesh.end; element++)
      this.update(element, stage, step, registers);
    const spongePower = driver.absorb(input, output, step.t + stage.reaches * step.dt, stageStep);
    const supply = this.supplies[this.supplies.length - 1];
    supply.boundary += stage.weight * step.dt * terms.boundaryPower;
    supply.forcing += stage.weight * step.dt * (forcingPower + spongePower);
    this.activity.set(this.blend);
    for (let element = mesh.first; element < mesh.end; element++) {
      this.enforceBounds(output, element, step);
      if (!implicit || this.failure) continue;
      this.report(implicit.solve(output, input, element, index, stageStep, step.dt), element, step);
    }
    if (this.tvb) {
      const means = this.tvb.findMeans(output);
      if (this.halo) await this.halo.exchangeMeans(means);
      this.limitSlopes(this.tvb, output, step);
    }
  }

  private update(element: number, stage: Stage, step: Step, registers: StageRegisters): void {
    const { start: toStart, second: toSecond } = stage;
    const start = this.registers[registers.start];
    const second = this.registers[registers.second];
    const input = this.registers[registers.input];
    const output = this.registers[registers.output];
    const { rate } = this.terms;
    const { species } = this.problem.plasma;
    const slope = stage.slope * step.dt;
    const { elementSize } = this.mesh;
    for (let node = element * elementSize; node < (element + 1) * elementSize; node += NODE_SIZE) {
      for (let k = node; k < node + NODE_SIZE; k++) {
        const u = input[k];
        let change = slope * rate[k];
        if (toStart !== 0) change += toStart * (start[k] - u);
        if (toSecond !== 0) change += toSecond * (second[k] - u);
        output[k] = u + change;
      }
      for (let s = 0; s < 2; s++) {
        const pressure = node + species[s].offset + PRESSURE;
        output[pressure] = input[pressure];
      }
    }
  }

  private limitSlopes(tvb: TvbLimiter, state: Float64Array, step: Step): void {
    for (let element = this.mesh.first; element < this.mesh.end; element++) {
      const flattening = tvb.limit(state, element);
      if (flattening === 0) continue;
      this.counts.limited_tvb++;
      this.activity[element] = Math.max(this.activity[element], flattening);
      this.enforceBounds(state, element, step);
    }
  }

  private enforceBounds(state: Float64Array, element: number, step: Step): void {
    this.report(this.bounds.enforce(state, element), element, step);
  }

  private report(block: Failure["block"] | null, element: number, step: Step): void {
    // An expression's fault is the cause of whatever follows it.
    const { fault } = this.driver;
    if (fault)
      this.failure ??= {
        t: step.t,
        element: this.mesh.globalElement(fault.element),
        block: fault.number,
      };
    if (block !== null)
      this.failure ??= { t: step.t, element: this.mesh.globalElement(element), block };
  }

  private nodesOf(rows: Rows): Float64Array {
    return this.mesh.view(this.registers[this.current], rows, this.mesh.rowSize);
  }

  private activityOf(rows: Rows): Float32Array {
    return this.mesh.view(this.activity, rows, this.mesh.grid.rowElements);
  }
}
