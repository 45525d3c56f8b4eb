import { chargeShares, gyrationRate } from "../../physics/gauss.ts";
import { KEPT_MARGIN, safeScale, solveSources } from "../../physics/implicit.ts";
import { ELECTRIC, NODE_SIZE, PHI, SPECIES_SIZE, TAU } from "../../physics/layout.ts";
import { energyMargin, recoverPressure } from "../../physics/recovery.ts";
import { electromagneticSource } from "../../physics/sources.ts";
import {
  CURRENT_SOLVE,
  IMPLICIT_CORRECTION,
  LARGEST_TURN,
  RESISTIVITY_SOLVES,
  SAFE_STEPS,
} from "../../dg/runge-kutta.ts";
import type { Counts, Failure } from "../../dg/solver.ts";
import type { Driver } from "./driver.ts";
import { addScaled, copyNode, isPressure, newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";
import { gaussCharge } from "./right-hand-side.ts";

const LAST_STAGE = 2;
const [change, source] = [newNode(), newNode()];
const charges = new Float64Array(2);

/** Leaves a charge to the solve. An implicit step has no φ, so φ's slot of the rate carries it there. */
function deferCharge(rate: Float64Array, node: number, charge: number): void {
  rate[node + PHI] = charge;
}

/** The charge that was left to the solve. The update has multiplied it by the stage's step. */
function deferredCharge(explicitPart: Float64Array, node: number, stageStep: number): number {
  return explicitPart[node + PHI] / stageStep;
}

/** Writes a node with the solve's `change`. The deferred charge is used up, and the solve gives the pressures whole. */
function applyChange(star: Float64Array, result: Float64Array, node: number): void {
  for (let k = 0; k < NODE_SIZE; k++)
    result[node + k] = (k === PHI || isPressure(k) ? 0 : star[node + k]) + change[k];
}

/** The electromagnetic terms of an implicit step, and the solve that ends each of its stages. */
export class ImplicitSources {
  /** Three numbers a node, from its latest solve. */
  readonly current: Float64Array;
  private readonly mesh: Mesh;
  private readonly driver: Driver;
  private readonly counts: Counts;
  /**
   * This holds S₁ after the first stage, S₂ − S₁ after the second, and B = S₃ + lag (S₂ − S₁) after the
   * third. φ's slot then has that stage's deferred charge.
   */
  private readonly earlier: Float64Array;
  private readonly guesses: Float64Array;

  constructor(mesh: Mesh, driver: Driver, counts: Counts) {
    this.mesh = mesh;
    this.driver = driver;
    this.counts = counts;
    this.earlier = mesh.newState();
    this.guesses = mesh.newState();
    this.current = new Float64Array(3 * mesh.grid.nodeCount);
  }

  /** Adds the force on Gauss's charge, as far as each node can take it, and defers the rest. Call it after all fluxes. */
  addExplicitTerms(state: Float64Array, rate: Float64Array, dt: number): void {
    const { plasma } = this.mesh;
    const span = SAFE_STEPS * dt;
    for (let node = 0; node < state.length; node += NODE_SIZE) {
      const charge = gaussCharge(plasma, rate, node);
      change.set(this.gaussSource(span * charge, state, node));
      const turn = dt * gyrationRate(plasma, state, node, charge);
      const theta = this.scaleOfChange(state, node, LARGEST_TURN / turn);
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
      const deferred = deferredCharge(state, node, stageStep);
      const { found, cuts } = this.solveNode(state, input, node, deferred, stageStep);
      this.counts.limited_implicit += cuts;
      if (!found) return "solve";
      applyChange(state, state, node);
      const weight = stage === LAST_STAGE ? CURRENT_SOLVE.lag : -1;
      for (let k = 0; k < NODE_SIZE; k++)
        earlier[node + k] =
          (1 / stageStep) * change[k] + (stage === 0 ? 0 : weight * earlier[node + k]);
      if (stage === LAST_STAGE) earlier[node + PHI] = deferred;
      for (const species of mesh.plasma.species)
        if (!recoverPressure(species, state, node)) return species.name;
    }
    return null;
  }

  /**
   * Finds the current at the end of a step, by solves U′ = U − δt B + δt S(U′). The driver must have
   * that time, and that state's charges.
   */
  findCurrent(state: Float64Array, dt: number): void {
    const { mesh, earlier } = this;
    const [star, latest, step] = [mesh.newState(), state.slice(), CURRENT_SOLVE.share * dt];
    for (let node = 0; node < state.length; node += NODE_SIZE) {
      const foreseen = earlier.slice(node, node + NODE_SIZE).map((rate) => step * rate);
      // The force on the deferred charge is no part of S.
      addScaled(foreseen, 0, -1, this.gaussSource(foreseen[PHI], state, node));
      for (let solves = 0; solves < CURRENT_SOLVE.count; solves++) {
        copyNode(latest, node, star, node);
        addScaled(star, node, -1, foreseen);
        // Cold gas is lent the heat that it needs for this, which changes the current at second order.
        for (const { offset } of mesh.plasma.species) {
          const least = KEPT_MARGIN * energyMargin(latest, node + offset);
          star[node + offset + TAU] += Math.max(least - energyMargin(star, node + offset), 0);
        }
        if (this.solveNode(star, latest, node, 0, step).found) applyChange(star, latest, node);
        else this.setCurrent(foreseen, step, mesh.backgroundCharge(node), state, node);
      }
    }
  }

  /**
   * Leaves the solve's `change`, and its current. One that fails is repeated with the friction of equal
   * species. A resistivity that depends on the state is found again from each result, and moved there:
   * part of the way, by the secant, where it would overshoot. `cuts` counts departures from the method.
   */
  private solveNode(
    star: Float64Array,
    input: Float64Array,
    node: number,
    deferred: number,
    step: number,
  ): { found: boolean; cuts: number } {
    const { mesh, driver, guesses } = this;
    const { least, most, tolerance } = RESISTIVITY_SOLVES;
    const background = mesh.backgroundCharge(node) - deferred;
    let [guess, eta, symmetric] = [input, driver.resistivity(input, node), false];
    let last = { eta, asked: eta };
    const solves = (): boolean =>
      solveSources(
        mesh.plasma,
        star,
        guess,
        node,
        background,
        step,
        change.fill(0),
        symmetric,
        eta,
      );
    for (let count = 1; ; count++) {
      while (!solves()) {
        if (symmetric) return { found: false, cuts: 1 };
        symmetric = true;
      }
      this.setCurrent(change, step, background, input, node);
      if (!driver.drives.resistivityReadsState) return { found: true, cuts: Number(symmetric) };
      applyChange(star, (guess = guesses), node);
      const asked = driver.resistivity(guess, node, this.current);
      const isSettled = Math.abs(asked - eta) <= tolerance * (eta + step);
      if ((isSettled && count >= least) || count === most)
        return { found: true, cuts: Number(symmetric) + Number(!isSettled) };
      const slope = eta === last.eta ? 0 : (asked - last.asked) / (eta - last.eta);
      last = { eta, asked };
      eta += (asked - eta) / (1 - Math.min(slope, 0));
    }
  }

  /** The whole current: that of an impulse over a step, and that of the charge which its solve lacked. */
  private setCurrent(
    impulse: Float64Array,
    step: number,
    background: number,
    state: Float64Array,
    node: number,
  ): void {
    const n = node / NODE_SIZE;
    const carried = this.gaussSource(this.driver.charges[n] + background, state, node);
    for (let k = ELECTRIC; k < ELECTRIC + 3; k++)
      this.current[3 * n + k - ELECTRIC] =
        -(impulse[k] / step + carried[k]) / this.mesh.plasma.coupling;
  }

  /** The force and the current of a charge that the species share. The next call overwrites them. */
  private gaussSource(charge: number, state: Float64Array, node: number): Float64Array {
    chargeShares(this.mesh.plasma, state, node, charges);
    for (let s = 0; s < 2; s++) charges[s] *= charge;
    electromagneticSource(this.mesh.plasma, charges, state, node, source.fill(0), 0);
    return source;
  }

  /** The factor θ on `change` that both species of a node can take. */
  private scaleOfChange(state: Float64Array, node: number, most = 1): number {
    const theta = Math.min(
      most,
      safeScale(state, node, change, 0),
      safeScale(state, node + SPECIES_SIZE, change, SPECIES_SIZE),
    );
    if (theta < 1) this.counts.limited_implicit++;
    return theta;
  }
}
