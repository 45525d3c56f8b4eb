import { NODE_SIZE, Primitive } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import { primitive } from "../../physics/state.ts";
import { BLEND } from "../../dg/limiters.ts";
import type { Mesh } from "./mesh.ts";

/** Finds each element's blend α of the subcell scheme, from the Legendre modes of ρp. */
export class Indicator {
  private readonly plasma: Plasma;
  private readonly mesh: Mesh;
  private readonly w = new Primitive();
  private readonly values: Float64Array;
  /** The energy of the modes whose highest degree, over the axes, is the index. */
  private readonly energy: Float64Array;
  private readonly degrees: number[];
  private readonly transform: Float64Array[];
  private readonly threshold: number;

  constructor(plasma: Plasma, mesh: Mesh) {
    const { grid } = mesh;
    const nodes = grid.meanWeights.map((_, node) =>
      grid.axes.map((__, axis) => grid.nodeIndex(node, axis)),
    );
    this.plasma = plasma;
    this.mesh = mesh;
    this.values = new Float64Array(nodes.length);
    this.energy = new Float64Array(grid.order);
    this.degrees = nodes.map((mode) => Math.max(...mode));
    this.transform = nodes.map((mode) =>
      Float64Array.from(nodes, (node) =>
        node.reduce((product, i, axis) => product * grid.basis.toModal[mode[axis]][i], 1),
      ),
    );
    this.threshold = BLEND.threshold(grid.order);
  }

  /** Fills `blend`, and returns how many elements have any. */
  find(state: Float64Array, blend: Float64Array): number {
    const { grid, first, end } = this.mesh;
    const { energy, threshold } = this;
    const lowestWatched = grid.order - BLEND.watchedModes(grid.order);
    let count = 0;
    for (let element = first; element < end; element++) {
      let roughness = 0;
      for (let s = 0; s < 2; s++) {
        this.findEnergies(state, element, s);
        let total = 0;
        for (let degree = 0; degree < grid.order; degree++) {
          total += energy[degree];
          if (degree >= lowestWatched) roughness = Math.max(roughness, energy[degree] / total);
        }
      }
      const alpha = 1 / (1 + Math.exp(BLEND.sharpness * (1 - roughness / threshold)));
      blend[element] = alpha < BLEND.least ? 0 : Math.min(alpha, BLEND.most);
      if (blend[element] > 0) count++;
    }
    return count;
  }

  private findEnergies(state: Float64Array, element: number, s: number): void {
    const { values, energy, transform } = this;
    for (let n = 0; n < values.length; n++) {
      const w = primitive(
        this.plasma.species[s],
        state,
        element * this.mesh.elementSize + n * NODE_SIZE,
        this.w,
      );
      values[n] = w.rho * w.p;
    }
    for (let degree = 0; degree < energy.length; degree++) energy[degree] = 0;
    for (let mode = 0; mode < values.length; mode++) {
      let coefficient = 0;
      for (let n = 0; n < values.length; n++) coefficient += transform[mode][n] * values[n];
      energy[this.degrees[mode]] += coefficient * coefficient;
    }
  }
}
