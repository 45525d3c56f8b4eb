import { MASS, TAU } from "./layout.ts";
import { energyMargin } from "./recovery.ts";

/**
 * A node keeps at least this fraction of its element's mean D and q. A floor near zero would leave
 * nodes with almost no rest mass or heat, whose Lorentz factor is then absurd.
 */
export const BOUND_FRACTION = 1e-4;
const ROUND_OFF = 8 * Number.EPSILON;

/**
 * The largest θ ≤ 1 for which mean + θ (node − mean) stays within bounds (Qin, Shu and Yang 2016).
 * D is linear and q concave in the state, so the chord from the admissible mean is safe.
 */
export function boundScale(
  mean: Float64Array,
  meanAt: number,
  nodes: Float64Array,
  at: number,
): number {
  const meanMass = mean[meanAt + MASS];
  const meanMargin = energyMargin(mean, meanAt);
  const noise = ROUND_OFF * (mean[meanAt + TAU] + Math.abs(nodes[at + TAU]));
  const massFloor = BOUND_FRACTION * meanMass;
  const marginFloor = Math.min(Math.max(BOUND_FRACTION * meanMargin, noise), meanMargin);
  const mass = nodes[at + MASS];
  const margin = energyMargin(nodes, at);
  return Math.min(
    mass < massFloor ? (meanMass - massFloor) / (meanMass - mass) : 1,
    margin < marginFloor ? (meanMargin - marginFloor) / (meanMargin - margin) : 1,
  );
}
