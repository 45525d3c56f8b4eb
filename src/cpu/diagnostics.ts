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
import { forceSize, safeImpulse, sourceRate } from "../physics/sources.ts";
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

/** Force over safe impulse is taken for each element as a whole: only its mean must stay admissible. */
export function fastestSourceRate(plasma: Plasma, grid: Grid, nodes: Float64Array): number {
  const fluids = [new Primitive(), new Primitive()];
  const force = new Float64Array(2);
  const impulse = new Float64Array(2);
  let fastest = 0;
  for (let origin = 0; origin < nodes.length; origin += grid.elementNodes * NODE_SIZE) {
    force[0] = force[1] = impulse[0] = impulse[1] = 0;
    for (let n = 0; n < grid.elementNodes; n++) {
      const node = origin + n * NODE_SIZE;
      for (let s = 0; s < 2; s++) {
        const species = plasma.species[s];
        force[s] +=
          grid.meanWeights[n] *
          forceSize(species, primitive(species, nodes, node, fluids[s]), nodes, node);
        impulse[s] += grid.meanWeights[n] * safeImpulse(nodes, node + species.offset);
      }
      fastest = Math.max(fastest, sourceRate(plasma, fluids, nodes, node));
    }
    fastest = Math.max(fastest, force[0] / impulse[0], force[1] / impulse[1]);
  }
  return fastest;
}
