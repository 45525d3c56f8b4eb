import { BLEND } from "../../dg/limiters.ts";
import type { Mesh } from "./mesh.ts";

/** Makes the function that gives an element's blend α of the subcell scheme, from the Legendre modes of ρp. */
export function blendIndicator(mesh: Mesh): (state: Float64Array, element: number) => number {
  const { grid } = mesh;
  const { order, basis } = grid;
  // Modes are numbered as nodes are, with a degree for each axis in place of an index.
  const indices = grid.meanWeights.map((_, n) => grid.axes.map((__, a) => grid.nodeIndex(n, a)));
  const modes = indices.map((degrees) => ({
    degree: Math.max(...degrees),
    weights: indices.map((node) => node.reduce((w, i, a) => w * basis.toModal[degrees[a]][i], 1)),
  }));

  /** The largest fraction that a watched degree has of the energy of the modes up to it. */
  function roughness(values: number[]): number {
    const energies = new Array<number>(order).fill(0);
    for (const { degree, weights } of modes) {
      const coefficient = weights.reduce((sum, weight, n) => sum + weight * values[n], 0);
      energies[degree] += coefficient * coefficient;
    }
    let total = 0;
    const fractions = energies.map((energy) => energy / (total += energy));
    return Math.max(...fractions.slice(-BLEND.watchedModes(order)));
  }

  return (state, element) => {
    const fluids = mesh.nodes(element).map((node) => mesh.fluids(state, node));
    const [ion, electron] = [0, 1].map((s) => roughness(fluids.map((w) => w[s].rho * w[s].p)));
    const excess = Math.max(ion, electron) / BLEND.threshold(order);
    const alpha = 1 / (1 + Math.exp(BLEND.sharpness * (1 - excess)));
    return alpha < BLEND.least ? 0 : Math.min(alpha, BLEND.most);
  };
}
