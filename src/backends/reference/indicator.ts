import { ELECTRIC, MAGNETIC } from "../../physics/layout.ts";
import { BLEND, BRAKING } from "../../dg/limiters.ts";
import { braking } from "./braking.ts";
import type { Mesh } from "./mesh.ts";

export interface Blend {
  /** The fluids' and the field's share α of the subcell scheme. */
  readonly fluid: number;
  readonly field: number;
  /** That scheme's factor on its slopes, and HLLC's weight at its faces. */
  readonly slopes: number;
  readonly contact: number;
}

const UNBLENDED: Blend = { fluid: 0, field: 0, slopes: 1, contact: 1 };
const COMPONENTS = [MAGNETIC, ELECTRIC].flatMap((first) => [first, first + 1, first + 2]);

/** How rough an element is, from its Legendre modes. */
export class Indicator {
  private readonly mesh: Mesh;
  private readonly modes: readonly { degree: number; weights: number[] }[];

  constructor(mesh: Mesh) {
    const { grid } = (this.mesh = mesh);
    // Modes are numbered as nodes are, with a degree for each axis in place of an index.
    const indices = grid.meanWeights.map((_, n) => grid.axes.map((__, a) => grid.nodeIndex(n, a)));
    this.modes = indices.map((degrees) => ({
      degree: Math.max(...degrees),
      weights: indices.map((node) =>
        node.reduce((w, i, a) => w * grid.basis.toModal[degrees[a]][i], 1),
      ),
    }));
  }

  blend(state: Float64Array, element: number): Blend {
    const { limiter, subcellOrder, sparesSmoothField } = this.mesh.problem;
    if (limiter !== "subcell") return UNBLENDED;
    const measure = subcellOrder === 2 ? braking(this.mesh, state, element) : 0;
    const [mild, strong] = [BRAKING.mild, BRAKING.strong].map(([from, to]) =>
      Math.min(Math.max((measure - from) / (to - from), 0), 1),
    );
    const fluid = Math.max(this.ofFluids(state, element), mild);
    const own = sparesSmoothField && fluid > 0 ? Math.max(this.ofField(state, element), strong) : 1;
    return { fluid, field: Math.min(fluid, own), slopes: 1 - strong, contact: 1 - mild };
  }

  /** From the top degree's fraction of the energy of B and E. */
  ofField(state: Float64Array, element: number): number {
    const nodes = this.mesh.nodes(element);
    let [top, total] = [0, 0];
    for (const k of COMPONENTS) {
      const energies = this.energies(nodes.map((node) => state[node + k]));
      top += energies[energies.length - 1];
      total += energies.reduce((sum, energy) => sum + energy);
    }
    return this.blendAt(total > 0 ? top / total / BLEND.fieldFactor : 0);
  }

  /** From the largest fraction that a watched degree of a species' ρp has of the energy up to it. */
  private ofFluids(state: Float64Array, element: number): number {
    const { mesh } = this;
    const fluids = mesh.nodes(element).map((node) => mesh.fluids(state, node));
    const fractions = [0, 1].flatMap((s) => {
      let total = 0;
      return this.energies(fluids.map((w) => w[s].rho * w[s].p))
        .map((energy) => energy / (total += energy))
        .slice(-BLEND.watchedModes(mesh.grid.order));
    });
    return this.blendAt(Math.max(...fractions));
  }

  /** The energy of the modes whose highest degree, over the axes, is the index. */
  private energies(values: number[]): number[] {
    const energies = new Array<number>(this.mesh.grid.order).fill(0);
    for (const { degree, weights } of this.modes) {
      const coefficient = weights.reduce((sum, weight, n) => sum + weight * values[n], 0);
      energies[degree] += coefficient * coefficient;
    }
    return energies;
  }

  private blendAt(roughness: number): number {
    const excess = roughness / BLEND.threshold(this.mesh.grid.order);
    const alpha = 1 / (1 + Math.exp(BLEND.sharpness * (1 - excess)));
    return alpha < BLEND.least ? 0 : alpha;
  }
}
