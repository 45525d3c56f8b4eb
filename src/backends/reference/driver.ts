import type { Case } from "../../case/case.ts";
import { DRIVE_NAMES, Drives, faultNumber } from "../../case/drives.ts";
import type { Drive } from "../../case/drives.ts";
import { conserve } from "../../case/initial/initial.ts";
import { STATE_VARIABLES, stateValues } from "../../expression/state.ts";
import { Tape } from "../../expression/tape.ts";
import { energyChange } from "../../physics/energy.ts";
import {
  FIELD,
  FLUID_VARIABLES,
  MASS,
  NODE_SIZE,
  PRESSURE,
  SPECIES_SIZE,
  TAU,
} from "../../physics/layout.ts";
import type { FixedNodes } from "./fixed-nodes.ts";
import type { Mesh } from "./mesh.ts";

const [PLACE, TIME, STATE] = [0, 1, 2];

/** Evaluates a case's drives on one mesh: its forcing, resistivity, inflow and sponge. */
export class Driver {
  /** The first value that was not allowed. */
  fault: { element: number; number: number } | null = null;
  private readonly problem: Case;
  private readonly mesh: Mesh;
  private readonly fixed: FixedNodes;
  private readonly drives: Drives;
  private readonly tapes: Record<Drive, Tape>;
  private readonly variables = new Float64Array(STATE_VARIABLES.length);
  private readonly change = new Float64Array(NODE_SIZE);
  private readonly halfway = new Float64Array(NODE_SIZE);

  constructor(problem: Case, mesh: Mesh, fixed: FixedNodes) {
    const { split, terms } = (this.drives = Drives.of(problem));
    const { graph, placeTerms, timeTerms } = split;
    const inputs = [placeTerms, timeTerms, STATE_VARIABLES.map((name) => graph.variable(name))];
    const tapes = DRIVE_NAMES.map((name) => [name, new Tape(graph, terms[name], inputs)]);
    this.problem = problem;
    this.mesh = mesh;
    this.fixed = fixed;
    this.tapes = Object.fromEntries(tapes) as Record<Drive, Tape>;
  }

  /** Sets the time of all that is evaluated from here on, or of some drives only. */
  setTime(t: number, drives: readonly Drive[] = DRIVE_NAMES): void {
    const values = this.drives.split.atTime(t);
    for (const name of drives) this.tapes[name].load(TIME, values);
  }

  resistivity(state: Float64Array, node: number): number {
    return this.problem.resistivity
      ? this.rate("resistivity", state, node)
      : this.problem.plasma.resistivity;
  }

  /** Writes the inflow's state at a node to `target`. */
  inflow(state: Float64Array, node: number, target: Float64Array): void {
    const { plasma, inflow } = this.problem;
    const fault = conserve(
      plasma,
      inflow?.fourVelocity ?? [],
      this.evaluate("inflow", state, node),
      target,
      0,
    );
    if (fault) this.report(node, "inflow", fault.column);
  }

  /** Adds the forcing to `rate`, and returns its power. */
  addForcing(state: Float64Array, rate: Float64Array): number {
    if (!this.drives.has("forcing")) return 0;
    const { change } = this;
    return this.integrate((node) => {
      const values = this.evaluate("forcing", state, node);
      for (let k = 0; k < values.length; k++) {
        if (!Number.isFinite(values[k])) this.report(node, "forcing", k);
        change[k + Math.min(Math.floor(k / FLUID_VARIABLES), 2)] = values[k];
      }
      // τ = E − D, so a source of mass alone is a sink of τ.
      for (let at = 0; at < FIELD; at += SPECIES_SIZE) change[at + TAU] -= change[at + MASS];
      for (let k = 0; k < NODE_SIZE; k++) rate[node + k] += change[k];
      return energyChange(this.problem.plasma, state, node, change, 0);
    });
  }

  /**
   * Relaxes a stage's result, of time t, towards the inflow state. It is a backward Euler step of
   * length τ, which no rate can overshoot. Returns the power.
   */
  absorb(input: Float64Array, output: Float64Array, t: number, stageStep: number): number {
    if (!this.problem.sponge) return 0;
    const { change, halfway } = this;
    this.setTime(t, ["inflow"]);
    return this.integrate((node) => {
      const strength = stageStep * this.rate("sponge", input, node);
      if (strength === 0) return 0;
      this.inflow(input, node, change);
      for (let k = 0; k < NODE_SIZE; k++) {
        const isPressure = k < FIELD && k % SPECIES_SIZE === PRESSURE;
        change[k] = isPressure ? 0 : (strength / (1 + strength)) * (change[k] - output[node + k]);
        halfway[k] = output[node + k] + 0.5 * change[k];
        output[node + k] += change[k];
      }
      return energyChange(this.problem.plasma, halfway, 0, change, 0) / stageStep;
    });
  }

  private integrate(density: (node: number) => number): number {
    const { grid, first, end, elementSize } = this.mesh;
    let sum = 0;
    for (let element = first; element < end; element++) {
      const volume = this.mesh.volume(element);
      for (let n = 0; n < grid.elementNodes; n++)
        sum += volume * grid.meanWeights[n] * density(element * elementSize + n * NODE_SIZE);
    }
    return sum;
  }

  private rate(drive: "resistivity" | "sponge", state: Float64Array, node: number): number {
    const value = this.evaluate(drive, state, node)[0];
    if (!(value >= 0 && value < Infinity)) this.report(node, drive, 0);
    return value;
  }

  private evaluate(drive: Drive, state: Float64Array, node: number): Float64Array {
    const tape = this.tapes[drive];
    this.fixed.loadPlace(node, tape, PLACE);
    if (tape.needs(STATE))
      tape.load(STATE, stateValues(this.problem.plasma, state, node, this.variables));
    return tape.run();
  }

  private report(node: number, drive: Drive, formula: number): void {
    this.fault ??= {
      element: Math.floor(node / this.mesh.elementSize),
      number: faultNumber(drive, formula),
    };
  }
}
