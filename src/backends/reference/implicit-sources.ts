import { chargeShares } from "../../physics/gauss.ts";
import { safeScale, solveSources } from "../../physics/implicit.ts";
import { NODE_SIZE, PHI, PRESSURE, SPECIES_SIZE } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import { recoverPressure } from "../../physics/recovery.ts";
import { electromagneticSource } from "../../physics/sources.ts";
import { IMPLICIT_CORRECTION, SAFE_STEPS } from "../../dg/runge-kutta.ts";
import type { Failure } from "../../dg/solver.ts";
import type { Driver } from "./driver.ts";
import type { FixedNodes } from "./fixed-nodes.ts";
import type { Mesh } from "./mesh.ts";

const LAST_STAGE = 2;

/** The electromagnetic terms of an implicit step, and the solve that ends each of its stages. */
export class ImplicitSources {
  /** Nodes so far that took a cut explicit part or the symmetric friction, to stay physical. */
  limited = 0;
  private readonly plasma: Plasma;
  private readonly mesh: Mesh;
  private readonly fixed: FixedNodes;
  private readonly driver: Driver;
  /** S₁ after the first stage, and S₂ − S₁ after the second. */
  private readonly earlier: Float64Array;
  private readonly change = new Float64Array(NODE_SIZE);
  private readonly charges = new Float64Array(2);
  private readonly push = new Float64Array(NODE_SIZE);

  constructor(plasma: Plasma, mesh: Mesh, fixed: FixedNodes, driver: Driver) {
    this.driver = driver;
    this.plasma = plasma;
    this.mesh = mesh;
    this.fixed = fixed;
    this.earlier = mesh.newState();
  }

  /**
   * Call after all fluxes, when φ's rate is −∇·E. Adds the explicit terms of that charge, and leaves
   * in φ's rate the part of it that is for the solve.
   */
  addExplicitTerms(state: Float64Array, rate: Float64Array, dt: number): void {
    const { plasma, charges, push } = this;
    const { first, end, elementSize } = this.mesh;
    const span = SAFE_STEPS * dt;
    for (let node = first * elementSize; node < end * elementSize; node += NODE_SIZE) {
      const charge = -rate[node + PHI] / plasma.coupling;
      chargeShares(plasma, state, node, charges);
      for (let s = 0; s < 2; s++) charges[s] *= span * charge;
      for (let k = 0; k < NODE_SIZE; k++) push[k] = 0;
      electromagneticSource(plasma, charges, state, node, push, 0);
      const theta = this.scaleOf(state, node, push);
      const weight = theta / span;
      for (let k = 0; k < NODE_SIZE; k++) rate[node + k] += weight * push[k];
      rate[node + PHI] = (1 - theta) * charge;
    }
  }

  /** Turns an element's explicit part, which is within bounds, into the stage's result. */
  solve(
    state: Float64Array,
    input: Float64Array,
    element: number,
    stage: number,
    stageStep: number,
    dt: number,
  ): Failure["block"] | null {
    const { plasma, change, earlier } = this;
    const { elementSize } = this.mesh;
    const overStep = 1 / stageStep;
    for (let node = element * elementSize; node < (element + 1) * elementSize; node += NODE_SIZE) {
      if (stage === LAST_STAGE) this.correct(state, node, dt);
      const background = this.fixed.background(node) - state[node + PHI] / stageStep;
      state[node + PHI] = 0;
      const eta = this.driver.resistivity(input, node);
      if (!solveSources(plasma, state, input, node, background, stageStep, change, false, eta)) {
        this.limited++;
        if (!solveSources(plasma, state, input, node, background, stageStep, change, true, eta))
          return "solve";
      }
      // The solve gives the pressures whole.
      state[node + PRESSURE] = state[node + SPECIES_SIZE + PRESSURE] = 0;
      for (let k = 0; k < NODE_SIZE; k++) {
        state[node + k] += change[k];
        earlier[node + k] = overStep * change[k] - (stage === 0 ? 0 : earlier[node + k]);
      }
      for (let s = 0; s < 2; s++)
        if (!recoverPressure(plasma.species[s], state, node)) return plasma.species[s].name;
    }
    return null;
  }

  private correct(state: Float64Array, node: number, dt: number): void {
    const { change } = this;
    for (let k = 0; k < NODE_SIZE; k++)
      change[k] = IMPLICIT_CORRECTION * dt * this.earlier[node + k];
    const theta = this.scaleOf(state, node, change);
    for (let k = 0; k < NODE_SIZE; k++) state[node + k] += theta * change[k];
  }

  /** The factor θ on a change that both species can take. */
  private scaleOf(state: Float64Array, node: number, change: Float64Array): number {
    const theta = Math.min(
      safeScale(state, node, change, 0),
      safeScale(state, node + SPECIES_SIZE, change, SPECIES_SIZE),
    );
    if (theta < 1) this.limited++;
    return theta;
  }
}
