import { maxwellFlux } from "../../physics/fluxes.ts";
import { carriedCharges } from "../../physics/gauss.ts";
import { FIELD, NODE_SIZE, Primitive } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import {
  electromagneticSource,
  restField,
  safeImpulse,
  sourceRate,
} from "../../physics/sources.ts";
import { primitive } from "../../physics/state.ts";
import { xiDerivative } from "../../dg/derivative.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { GROWTH_WEIGHT } from "../../dg/source-step.ts";
import type { SourceRates } from "../../dg/source-step.ts";
import { addScaled, newNode } from "./mesh.ts";

const charges = new Float64Array(2);
const [slope, flux, rate] = [newNode(), newNode(), newNode()];

/** Force over safe impulse is taken for each element as a whole: only its mean must stay admissible. */
export function findSourceRates(
  plasma: Plasma,
  grid: Grid,
  rows: Rows,
  nodes: Float64Array,
  resistivity: (node: number) => number,
): SourceRates {
  const fluids = [new Primitive(), new Primitive()];
  let [fastest, acceleration, field, accelerationPerField] = [0, 0, 0, 0];
  for (let i = 0; i < nodes.length / (grid.elementNodes * NODE_SIZE); i++) {
    const sums = plasma.species.map(() => ({ charge: 0, force: 0, growth: 0, impulse: 0 }));
    for (let n = 0; n < grid.elementNodes; n++) {
      const node = (i * grid.elementNodes + n) * NODE_SIZE;
      findFieldRates(plasma, grid, rows.first * grid.rowElements + i, nodes, node);
      for (let s = 0; s < 2; s++) {
        const species = plasma.species[s];
        const w = primitive(species, nodes, node, fluids[s]);
        const size = grid.meanWeights[n] * Math.abs(species.chargeToMass) * w.rho;
        sums[s].charge += size;
        sums[s].force += size * restField(w, nodes, node);
        sums[s].growth += size * restField(w, rate, 0);
        sums[s].impulse += grid.meanWeights[n] * safeImpulse(nodes, node + species.offset);
      }
      fastest = Math.max(fastest, sourceRate(plasma, fluids, nodes, node, resistivity(node)));
    }
    for (const { charge, force, growth, impulse } of sums) {
      const reach = force / impulse + Math.sqrt((GROWTH_WEIGHT * growth) / impulse);
      acceleration = Math.max(acceleration, reach);
      field = Math.max(field, force / charge || 0);
      accelerationPerField = Math.max(accelerationPerField, charge / impulse);
    }
  }
  return { fastest, acceleration, field, accelerationPerField };
}

/** Leaves ∂B/∂t and ∂E/∂t in `rate`, from the element's own polynomial. */
function findFieldRates(
  plasma: Plasma,
  grid: Grid,
  element: number,
  nodes: Float64Array,
  node: number,
): void {
  carriedCharges(plasma, nodes, node, 0, charges);
  electromagneticSource(plasma, charges, nodes, node, rate.fill(0), 0);
  for (let axis = 0; axis < grid.dimensions; axis++) {
    for (let k = FIELD; k < NODE_SIZE; k++)
      slope[k] = xiDerivative(grid, axis, nodes, node / NODE_SIZE, NODE_SIZE, k);
    maxwellFlux(plasma, slope, 0, axis, flux);
    addScaled(rate, 0, -2 / grid.elementWidth(element, axis), flux);
  }
}
