import { entropyDensity } from "../physics/entropy.ts";
import {
  ELECTRIC,
  MAGNETIC,
  MASS,
  NODE_SIZE,
  Primitive,
  TAU,
  squaredNorm,
} from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { sourceRate } from "../physics/sources.ts";
import { primitive } from "../physics/state.ts";
import type { Grid } from "../scheme/grid.ts";
import { addTotals, noTotals } from "../scheme/solver.ts";
import type { Totals } from "../scheme/solver.ts";

/** The integrals over whole rows of nodes, summed a row at a time to keep round-off down. */
export function integrate(plasma: Plasma, grid: Grid, nodes: Nodes): Totals {
  const w = new Primitive();
  let totals = noTotals();
  for (let first = 0; first * NODE_SIZE < nodes.length; first += grid.rowNodes) {
    const row = noTotals();
    for (let node = first; node < first + grid.rowNodes; node++) {
      const at = node * NODE_SIZE;
      const weight = grid.elementVolume * grid.meanWeights[node % grid.elementNodes];
      let charge = 0;
      for (const species of plasma.species) {
        const mass = nodes[at + species.offset + MASS];
        primitive(species, nodes, at, w);
        row[species.name === "ion" ? "massIon" : "massElectron"] += weight * mass;
        row.fluidEnergy += weight * (mass + nodes[at + species.offset + TAU]);
        row.entropy += weight * entropyDensity(species, w);
        row.maxLorentz = Math.max(row.maxLorentz, 1 + w.kinetic);
        charge += species.chargeToMass * mass;
      }
      row.magneticSquared += weight * squaredNorm(nodes, at + MAGNETIC);
      row.electricSquared += weight * squaredNorm(nodes, at + ELECTRIC);
      row.divBSquared += weight * divergence(grid, nodes, node, MAGNETIC) ** 2;
      row.gaussSquared +=
        weight * (divergence(grid, nodes, node, ELECTRIC) - plasma.coupling * charge) ** 2;
    }
    totals = addTotals(totals, row);
  }
  return totals;
}

/** The divergence of the element's own polynomial. */
function divergence(grid: Grid, nodes: Nodes, node: number, vector: number): number {
  let sum = 0;
  for (let axis = 0; axis < grid.dimensions; axis++) {
    const i = grid.nodeIndex(node % grid.elementNodes, axis);
    const at = node * NODE_SIZE + vector + axis;
    for (let j = 0; j < grid.order; j++) {
      const change = nodes[at + (j - i) * grid.nodeStride(axis) * NODE_SIZE] - nodes[at];
      sum += (2 * grid.basis.derivative[i][j] * change) / grid.spacing[axis];
    }
  }
  return sum;
}

export function fastestSourceRate(plasma: Plasma, nodes: Float64Array): number {
  const fluids = [new Primitive(), new Primitive()];
  let fastest = 0;
  for (let node = 0; node < nodes.length; node += NODE_SIZE) {
    for (let s = 0; s < 2; s++) primitive(plasma.species[s], nodes, node, fluids[s]);
    fastest = Math.max(fastest, sourceRate(plasma, fluids, nodes, node));
  }
  return fastest;
}
