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
import type { Grid, Rows } from "../../dg/grid.ts";
import { GROWTH_WEIGHT } from "../../dg/source-step.ts";
import type { SourceRates } from "../../dg/source-step.ts";

const charges = new Float64Array(2);
/** 2/Δx of the element in hand. */
const scales = new Float64Array(3);
const change = new Float64Array(NODE_SIZE);
const flux = new Float64Array(NODE_SIZE);
const rate = new Float64Array(NODE_SIZE);

/** Force over safe impulse is taken for each element as a whole: only its mean must stay admissible. */
export function findSourceRates(
  plasma: Plasma,
  grid: Grid,
  rows: Rows,
  nodes: Float64Array,
  resistivity: (node: number) => number,
): SourceRates {
  const fluids = [new Primitive(), new Primitive()];
  const sums = plasma.species.map(() => ({ charge: 0, force: 0, growth: 0, impulse: 0 }));
  let [fastest, acceleration, field, accelerationPerField] = [0, 0, 0, 0];
  for (let origin = 0; origin < nodes.length; origin += grid.elementNodes * NODE_SIZE) {
    const element = rows.first * grid.rowElements + origin / (grid.elementNodes * NODE_SIZE);
    for (let axis = 0; axis < grid.dimensions; axis++)
      scales[axis] = 2 / grid.elementWidth(element, axis);
    for (const sum of sums) sum.charge = sum.force = sum.growth = sum.impulse = 0;
    for (let n = 0; n < grid.elementNodes; n++) {
      const node = origin + n * NODE_SIZE;
      findFieldRates(plasma, grid, nodes, node, n);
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
  nodes: Float64Array,
  node: number,
  n: number,
): void {
  for (let k = 0; k < NODE_SIZE; k++) rate[k] = 0;
  carriedCharges(plasma, nodes, node, 0, charges);
  electromagneticSource(plasma, charges, nodes, node, rate, 0);
  for (let axis = 0; axis < grid.dimensions; axis++) {
    const i = grid.nodeIndex(n, axis);
    const stride = grid.nodeStride(axis) * NODE_SIZE;
    for (let k = FIELD; k < NODE_SIZE; k++) {
      let sum = 0;
      for (let j = 0; j < grid.order; j++)
        sum += grid.basis.derivative[i][j] * (nodes[node + (j - i) * stride + k] - nodes[node + k]);
      change[k] = sum;
    }
    maxwellFlux(plasma, change, 0, axis, flux);
    for (let k = FIELD; k < NODE_SIZE; k++) rate[k] -= scales[axis] * flux[k];
  }
}
