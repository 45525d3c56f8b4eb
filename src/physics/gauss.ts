import { MAGNETIC, MASS, PRESSURE, TAU, squaredNorm } from "./layout.ts";
import type { Plasma } from "./layout.ts";

/** wₛ = |qₛ|/Σ|q|, where qₛ = rₛDₛ is a species' charge density. Neutral fluids have no share. */
export function chargeShares(
  { species }: Plasma,
  nodes: Float64Array,
  node: number,
  shares: Float64Array,
): void {
  const ion = Math.abs(species[0].chargeToMass) * nodes[node + species[0].offset + MASS];
  const electron = Math.abs(species[1].chargeToMass) * nodes[node + species[1].offset + MASS];
  const sum = ion + electron || 1;
  shares[0] = ion / sum;
  shares[1] = electron / sum;
}

const shares = new Float64Array(2);

/** The fastest rate at which the field turns a species, for a charge density that they share. */
export function gyrationRate(
  plasma: Plasma,
  nodes: Float64Array,
  node: number,
  charge: number,
): number {
  chargeShares(plasma, nodes, node, shares);
  const each = plasma.species.map(({ offset }, s) => {
    const at = node + offset;
    return shares[s] / (nodes[at + TAU] + nodes[at + MASS] + nodes[at + PRESSURE]);
  });
  return Math.abs(charge) * Math.sqrt(squaredNorm(nodes, node + MAGNETIC)) * Math.max(...each);
}

/**
 * qₛ + wₛ(total − Σq): the charge densities, each with its share of Gauss's residual, so that they
 * sum to `total`. This is the Godunov-Powell form for E, written so that no large q cancels.
 */
export function carriedCharges(
  plasma: Plasma,
  nodes: Float64Array,
  node: number,
  total: number,
  charges: Float64Array,
): void {
  const { species } = plasma;
  chargeShares(plasma, nodes, node, charges);
  const opposed =
    species[0].chargeToMass * nodes[node + species[0].offset + MASS] * charges[1] -
    species[1].chargeToMass * nodes[node + species[1].offset + MASS] * charges[0];
  charges[0] = charges[0] * total + opposed;
  charges[1] = charges[1] * total - opposed;
}
