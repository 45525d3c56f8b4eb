import { chargeShares } from "../../physics/gauss.ts";
import { safeScale, solveSources } from "../../physics/implicit.ts";
import { NODE_SIZE, PHI, PRESSURE, SPECIES_SIZE } from "../../physics/layout.ts";
import { recoverPressure } from "../../physics/recovery.ts";
import { electromagneticSource } from "../../physics/sources.ts";
import { IMPLICIT_CORRECTION, SAFE_STEPS } from "../../dg/runge-kutta.ts";
import type { Counts, Failure } from "../../dg/solver.ts";
import type { Driver } from "./driver.ts";
import { addScaled, newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";
import { gaussCharge } from "./right-hand-side.ts";

const LAST_STAGE = 2;
const change = newNode();
const charges = new Float64Array(2);

/** Leaves a charge to the solve. An implicit step has no φ, so φ's slot of the rate carries it there. */
function deferCharge(rate: Float64Array, node: number, charge: number): void {
  rate[node + PHI] = charge;
}

/** The charge that was left to the solve. The update has multiplied it by the stage's step. */
function deferredCharge(explicitPart: Float64Array, node: number, stageStep: number): number {
  return explicitPart[node + PHI] / stageStep;
}

/** The electromagnetic terms of an implicit step, and the solve that ends each of its stages. */
export class ImplicitSources {
  private readonly mesh: Mesh;
  private readonly driver: Driver;
  private readonly counts: Counts;
  /** This holds S₁ after the first stage, and S₂ − S₁ after the second. */
  private readonly earlier: Float64Array;

  constructor(mesh: Mesh, driver: Driver, counts: Counts) {
    this.mesh = mesh;
    this.driver = driver;
    this.counts = counts;
    this.earlier = mesh.newState();
  }

  /** Adds the force on Gauss's charge, as far as each node can take it, and defers the rest. Call it after all fluxes. */
  addExplicitTerms(state: Float64Array, rate: Float64Array, dt: number): void {
    const { plasma } = this.mesh;
    const span = SAFE_STEPS * dt;
    for (let node = 0; node < state.length; node += NODE_SIZE) {
      const charge = gaussCharge(plasma, rate, node);
      chargeShares(plasma, state, node, charges);
      for (let s = 0; s < 2; s++) charges[s] *= span * charge;
      electromagneticSource(plasma, charges, state, node, change.fill(0), 0);
      const theta = this.scaleOfChange(state, node);
      addScaled(rate, node, theta / span, change);
      deferCharge(rate, node, (1 - theta) * charge);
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
    const { mesh, earlier } = this;
    for (const node of mesh.nodes(element)) {
      if (stage === LAST_STAGE) {
        for (let k = 0; k < NODE_SIZE; k++)
          change[k] = IMPLICIT_CORRECTION * dt * earlier[node + k];
        addScaled(state, node, this.scaleOfChange(state, node), change);
      }
      const background = mesh.backgroundCharge(node) - deferredCharge(state, node, stageStep);
      const eta = this.driver.resistivity(input, node);
      const solves = (symmetric: boolean): boolean =>
        solveSources(
          mesh.plasma,
          state,
          input,
          node,
          background,
          stageStep,
          change,
          symmetric,
          eta,
        );
      change.fill(0);
      if (!solves(false)) {
        this.counts.limited_implicit++;
        if (!solves(true)) return "solve";
      }
      // The deferred charge is used up, and the solve gives the pressures whole.
      state[node + PHI] = state[node + PRESSURE] = state[node + SPECIES_SIZE + PRESSURE] = 0;
      for (let k = 0; k < NODE_SIZE; k++) {
        state[node + k] += change[k];
        earlier[node + k] = (1 / stageStep) * change[k] - (stage === 0 ? 0 : earlier[node + k]);
      }
      for (const species of mesh.plasma.species)
        if (!recoverPressure(species, state, node)) return species.name;
    }
    return null;
  }

  /** The factor θ on `change` that both species of a node can take. */
  private scaleOfChange(state: Float64Array, node: number): number {
    const theta = Math.min(
      safeScale(state, node, change, 0),
      safeScale(state, node + SPECIES_SIZE, change, SPECIES_SIZE),
    );
    if (theta < 1) this.counts.limited_implicit++;
    return theta;
  }
}
