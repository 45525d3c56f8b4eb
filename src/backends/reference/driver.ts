import { DRIVE_NAMES, Drives, faultNumber } from "../../case/drives.ts";
import type { Drive } from "../../case/drives.ts";
import { conserve } from "../../case/initial/initial.ts";
import { CHARGE, STATE_VARIABLES, stateValues } from "../../expression/state.ts";
import { Tape } from "../../expression/tape.ts";
import { energyChange } from "../../physics/energy.ts";
import {
  FIELD,
  FLUID_VARIABLES,
  MASS,
  NODE_SIZE,
  SPECIES_SIZE,
  TAU,
} from "../../physics/layout.ts";
import { addScaled, isPressure, newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

const [PLACE, TIME, STATE] = [0, 1, 2];
const variables = new Float64Array(STATE_VARIABLES.length);
const [change, halfway] = [newNode(), newNode()];

/** Evaluates a case's drives on one mesh: its forcing, resistivity, inflow and sponge. */
export class Driver {
  /** The first value that was not allowed. */
  fault: { element: number; block: number } | null = null;
  /** What the drives see of each node: the species' charge, and the current if a solve has found it. */
  readonly charges: Float64Array;
  current: Float64Array | undefined;
  readonly drives: Drives;
  private readonly mesh: Mesh;
  private readonly tapes: Record<Drive | "forcingRate", Tape>;

  constructor(mesh: Mesh) {
    const { split, terms, forcingRate } = (this.drives = Drives.of(mesh.problem));
    const { graph, placeTerms, timeTerms } = split;
    const inputs = [placeTerms, timeTerms, STATE_VARIABLES.map((name) => graph.variable(name))];
    const tapes = Object.entries({ ...terms, forcingRate: [forcingRate ?? graph.constant(0)] }).map(
      ([name, outputs]) => [name, new Tape(graph, outputs, inputs)],
    );
    this.mesh = mesh;
    this.charges = new Float64Array(mesh.grid.nodeCount);
    this.tapes = Object.fromEntries(tapes) as Driver["tapes"];
  }

  /** Sets the time of all that is evaluated from here on, or of some drives only. */
  setTime(
    t: number,
    drives: readonly (Drive | "forcingRate")[] = [...DRIVE_NAMES, "forcingRate"],
  ): void {
    const values = this.drives.split.atTime(t);
    for (const name of drives) this.tapes[name].load(TIME, values);
  }

  resistivity(state: Float64Array, node: number, current = this.current): number {
    const { resistivity, plasma } = this.mesh.problem;
    return resistivity ? this.rate("resistivity", state, node, current) : plasma.resistivity;
  }

  /** A nudge may take a formula out of its domain, and then says nothing. */
  forcingRate(state: Float64Array, node: number): number {
    const [rate] = this.evaluate("forcingRate", state, node);
    return Number.isFinite(rate) ? rate : 0;
  }

  /** Writes the inflow's state at a node to `target`. */
  inflow(state: Float64Array, node: number, target: Float64Array): void {
    const { plasma, inflow } = this.mesh.problem;
    const values = this.evaluate("inflow", state, node);
    const fault = conserve(plasma, inflow?.fourVelocity ?? [], values, target, 0);
    if (fault) this.report(node, "inflow", fault.column);
  }

  /** Adds the forcing to `rate`, and returns its power. */
  addForcing(state: Float64Array, rate: Float64Array): number {
    if (!this.drives.has("forcing")) return 0;
    change.fill(0);
    return this.integrate((node) => {
      const values = this.evaluate("forcing", state, node);
      for (let k = 0; k < values.length; k++) {
        if (!Number.isFinite(values[k])) this.report(node, "forcing", k);
        change[k + Math.min(Math.floor(k / FLUID_VARIABLES), 2)] = values[k];
      }
      // τ = 𝓔 − D, so a source of mass alone is a sink of τ.
      for (let at = 0; at < FIELD; at += SPECIES_SIZE) change[at + TAU] -= change[at + MASS];
      addScaled(rate, node, 1, change);
      return energyChange(this.mesh.plasma, state, node, change, 0);
    });
  }

  /**
   * Relaxes a stage's result, of time t, towards the inflow state. It is a backward Euler step of
   * length δt, which no rate can overshoot. Returns the power.
   */
  absorb(input: Float64Array, output: Float64Array, t: number, stageStep: number): number {
    if (!this.mesh.problem.sponge) return 0;
    this.setTime(t, ["inflow"]);
    return this.integrate((node) => {
      const strength = stageStep * this.rate("sponge", input, node);
      if (strength === 0) return 0;
      this.inflow(input, node, change);
      for (let k = 0; k < NODE_SIZE; k++) {
        change[k] = isPressure(k)
          ? 0
          : (strength / (1 + strength)) * (change[k] - output[node + k]);
        halfway[k] = output[node + k] + 0.5 * change[k];
        output[node + k] += change[k];
      }
      return energyChange(this.mesh.plasma, halfway, 0, change, 0) / stageStep;
    });
  }

  private integrate(density: (node: number) => number): number {
    let sum = 0;
    for (let node = 0; node < this.mesh.grid.nodeCount * NODE_SIZE; node += NODE_SIZE)
      sum += this.mesh.volume(node) * density(node);
    return sum;
  }

  private rate(
    drive: "resistivity" | "sponge",
    state: Float64Array,
    node: number,
    current = this.current,
  ): number {
    const value = this.evaluate(drive, state, node, current)[0];
    if (!(value >= 0 && value < Infinity)) this.report(node, drive, 0);
    return value;
  }

  private evaluate(
    drive: Drive | "forcingRate",
    state: Float64Array,
    node: number,
    current = this.current,
  ): Float64Array {
    const tape = this.tapes[drive];
    this.mesh.loadPlace(node, tape, PLACE);
    if (tape.needs(STATE)) {
      stateValues(this.mesh.plasma, state, node, variables, current);
      variables[CHARGE] = this.charges[node / NODE_SIZE];
      tape.load(STATE, variables);
    }
    return tape.run();
  }

  private report(node: number, drive: Drive, formula: number): void {
    this.fault ??= { element: this.mesh.elementOf(node), block: faultNumber(drive, formula) };
  }
}
