import { chargeShares } from "./gauss.ts";
import { ELECTRIC, MAGNETIC, MASS, MOMENTUM, PSI, TAU, squaredNorm } from "./layout.ts";
import type { Plasma } from "./layout.ts";

const shares = new Float64Array(2);

/** Adds `weight` times (E×B, (E² + B²)/2)/C, the momentum and energy of a field, to `sum`. */
export function fieldMomentum(
  plasma: Plasma,
  nodes: Float64Array,
  node: number,
  weight: number,
  sum: Float64Array,
): void {
  const scale = weight / plasma.coupling;
  const e = node + ELECTRIC;
  const b = node + MAGNETIC;
  sum[0] += scale * (nodes[e + 1] * nodes[b + 2] - nodes[e + 2] * nodes[b + 1]);
  sum[1] += scale * (nodes[e + 2] * nodes[b] - nodes[e] * nodes[b + 2]);
  sum[2] += scale * (nodes[e] * nodes[b + 1] - nodes[e + 1] * nodes[b]);
  sum[3] += 0.5 * scale * (squaredNorm(nodes, e) + squaredNorm(nodes, b));
}

/** Adds `fieldMomentum` of a difference that the scheme damps, with the energy that B has lent to ψ. */
export function dampedMomentum(
  plasma: Plasma,
  difference: Float64Array,
  weight: number,
  sum: Float64Array,
): void {
  fieldMomentum(plasma, difference, 0, weight, sum);
  sum[3] += (0.5 * weight * difference[PSI] * difference[PSI]) / plasma.coupling;
}

/**
 * Adds `weight` times the momentum and energy `heat` to the fluids of `target`, shared as the
 * charges of the node are. With an energy no less than the momentum, it can only heat them.
 */
export function shareHeat(
  plasma: Plasma,
  nodes: Float64Array,
  node: number,
  heat: Float64Array,
  weight: number,
  target: Float64Array,
  out: number,
): void {
  chargeShares(plasma, nodes, node, shares);
  for (let s = 0; s < 2; s++) {
    const at = out + plasma.species[s].offset;
    for (let k = 0; k < 3; k++) target[at + MOMENTUM + k] += weight * shares[s] * heat[k];
    target[at + TAU] += weight * shares[s] * heat[3];
  }
}

/** Shortens the momentum of `heat` to its energy where it is longer, since that could cool a fluid. */
export function keepHeating(heat: Float64Array): void {
  heat[3] = Math.max(heat[3], 0);
  const momentum = Math.sqrt(squaredNorm(heat, 0));
  if (momentum > heat[3]) for (let k = 0; k < 3; k++) heat[k] *= heat[3] / momentum;
}

/**
 * min(1, ωpΔx/w)⁴, with ωp² = CΣr²D: the part of the heat that a plasma takes. On cells far narrower
 * than its skin depth, the field's damping stands for no dissipation in it. `span` is Δx/w.
 */
export function heatFraction(
  plasma: Plasma,
  nodes: Float64Array,
  node: number,
  span: number,
): number {
  let frequency2 = 0;
  for (const { chargeToMass, offset } of plasma.species)
    frequency2 += plasma.coupling * chargeToMass ** 2 * nodes[node + offset + MASS];
  return Math.min(frequency2 * span * span, 1) ** 2;
}
