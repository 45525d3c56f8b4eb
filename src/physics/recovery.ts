import { MASS, MOMENTUM, PRESSURE, TAU, squaredNorm } from "./layout.ts";
import type { Species } from "./layout.ts";

const MAX_ITERATIONS = 100;
/** Newton doubles the digits, so a step this small leaves an error below round-off. */
const STEP_TOLERANCE = 1e-8;
const ROUND_OFF = 2 * Number.EPSILON;

/** q = E − √(D² + M²), without cancellation. A state is admissible when D > 0 and q > 0. */
export function energyMargin(nodes: Float64Array, at: number): number {
  const mass = nodes[at + MASS];
  const m2 = squaredNorm(nodes, at + MOMENTUM);
  const root = Math.sqrt(mass * mass + m2);
  return nodes[at + TAU] - (mass > 0 ? m2 / (root + mass) : root - mass);
}

/** False for NaN and infinity as well. */
export function isAdmissible(nodes: Float64Array, at: number): boolean {
  const mass = nodes[at + MASS];
  return mass > 0 && mass + nodes[at + TAU] < Infinity && energyMargin(nodes, at) > 0;
}

/**
 * Solves (γ−1)ρe(p) = p for the node's pressure, where ρe = τ − v²(W − D/(1 + 1/Γ)): Newton from
 * the stored pressure, held inside a shrinking bracket. False if the state has no solution.
 */
export function recoverPressure(species: Species, nodes: Float64Array, node: number): boolean {
  const at = node + species.offset;
  if (!isAdmissible(nodes, at)) return false;
  const mass = nodes[at + MASS];
  const tau = nodes[at + TAU];
  const m2 = squaredNorm(nodes, at + MOMENTUM);
  const g = species.gamma - 1;
  let low = 0;
  let high = 2 * g * tau;
  let p = nodes[at + PRESSURE];
  if (!(p > low && p < high)) p = 0.5 * high;

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const w = tau + mass + p;
    const v2 = m2 / (w * w);
    const overLorentz = Math.sqrt(1 - v2);
    const residual = g * (tau - v2 * (w - mass / (1 + overLorentz))) - p;
    const step = residual / (1 - g * v2 * (1 - mass / (w * overLorentz)));
    if (Math.abs(step) <= STEP_TOLERANCE * p + ROUND_OFF * tau) {
      nodes[at + PRESSURE] = p + step > 0 ? p + step : p;
      return true;
    }
    if (residual > 0) low = p;
    else high = p;
    p = p + step > low && p + step < high ? p + step : 0.5 * (low + high);
    // Near γ = 2 the slope vanishes and round-off in the residual outweighs the tolerance.
    if (high - low <= STEP_TOLERANCE * p) {
      nodes[at + PRESSURE] = p;
      return true;
    }
  }
  return false;
}
