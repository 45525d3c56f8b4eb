import { gridOf, stepLimits } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { maxwellFlux } from "../../physics/fluxes.ts";
import { carriedCharges } from "../../physics/gauss.ts";
import {
  ELECTRIC,
  FIELD,
  MASS,
  NODE_SIZE,
  Primitive,
  TAU,
  squaredNorm,
} from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import {
  electromagneticSource,
  plasmaFrequencySquared,
  restField,
  safeImpulse,
  sourceRate,
} from "../../physics/sources.ts";
import { primitive } from "../../physics/state.ts";
import { xiDerivative } from "../../dg/derivative.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { DEFAULT_SOURCE_CFL, GROWTH_WEIGHT, NO_RATES, largerRates } from "../../dg/source-step.ts";
import type { SourceRates } from "../../dg/source-step.ts";
import { addScaled, newNode } from "./mesh.ts";

const charges = new Float64Array(2);
const fluids = [new Primitive(), new Primitive()];
const [slope, flux, rate] = [newNode(), newNode(), newNode()];

/** What a case's expressions give at a node. */
export type Driven = (node: number) => { resistivity: number; forcing: number };

export function findSourceRates(
  problem: Case,
  rows: Rows,
  nodes: Float64Array,
  driven: Driven,
): SourceRates {
  const [grid, step] = [gridOf(problem), stepLimits(problem).explicit];
  let rates = NO_RATES;
  for (let i = 0; i < rows.count * grid.rowElements; i++) {
    const element = rows.first * grid.rowElements + i;
    const first = i * grid.elementNodes * NODE_SIZE;
    const own = elementRates(problem.plasma, grid, element, nodes, first, driven);
    const shortens = Math.max(own.fastest, own.acceleration) * step > DEFAULT_SOURCE_CFL;
    rates = largerRates(rates, { ...own, oscillation: shortens ? own.oscillation : 0 });
  }
  return rates;
}

/** Force over safe impulse is taken for the element as a whole: only its mean must stay admissible. */
function elementRates(
  plasma: Plasma,
  grid: Grid,
  element: number,
  nodes: Float64Array,
  first: number,
  driven: Driven,
): SourceRates {
  const sums = plasma.species.map(() => ({
    ...{ charge: 0, force: 0, growth: 0, impulse: 0 },
    ...{ power: 0, powerGrowth: 0, tau: 0, mass: 0 },
  }));
  let [fastest, forcing, fieldEnergy, slipEnergy] = [0, 0, 0, 0];
  grid.meanWeights.forEach((weight, n) => {
    const node = first + n * NODE_SIZE;
    const drain = findFieldRates(plasma, grid, element, nodes, node);
    let [felt, frequency2] = [Infinity, 0];
    plasma.species.forEach((species, s) => {
      const w = primitive(species, nodes, node, fluids[s]);
      const size = weight * Math.abs(species.chargeToMass) * w.rho;
      const fast = w.lorentzLessOne / (1 + w.lorentzLessOne);
      const along = (values: Float64Array, at: number): number =>
        Math.abs(w.ux * values[at] + w.uy * values[at + 1] + w.uz * values[at + 2]);
      const field = restField(w, nodes, node);
      sums[s].charge += size;
      sums[s].force += size * field;
      sums[s].growth += size * restField(w, rate, 0);
      sums[s].impulse += weight * safeImpulse(nodes, node + species.offset);
      sums[s].power += size * fast * along(nodes, node + ELECTRIC);
      sums[s].powerGrowth += size * fast * fast * along(rate, ELECTRIC);
      sums[s].tau += weight * nodes[node + species.offset + TAU];
      sums[s].mass += weight * nodes[node + species.offset + MASS];
      felt = Math.min(felt, field);
      frequency2 += plasmaFrequencySquared(plasma, species, w);
    });
    const given = driven(node);
    fastest = Math.max(fastest, sourceRate(plasma, fluids, nodes, node, given.resistivity));
    forcing = Math.max(forcing, given.forcing);
    // A steady current is matched by ∇×B, and an oscillation's by ∂E/∂t.
    const swing = Math.min(squaredNorm(rate, ELECTRIC), drain) / frequency2 || 0;
    fieldEnergy += (weight * felt * felt) / (2 * plasma.coupling);
    slipEnergy += (weight * swing) / (2 * plasma.coupling);
  });
  const larger = (value: (sum: (typeof sums)[number]) => number): number =>
    Math.max(...sums.map(value));
  const tau = sums[0].tau + sums[1].tau;
  return {
    fastest,
    acceleration: larger(
      (s) => s.force / s.impulse + Math.sqrt((GROWTH_WEIGHT * s.growth) / s.impulse),
    ),
    field: larger((s) => s.force / s.charge || 0),
    accelerationPerField: larger((s) => s.charge / s.impulse),
    forcing,
    slowing: larger(
      (s) => s.power / (s.tau + s.mass) + Math.sqrt(s.powerGrowth / (s.tau + s.mass)),
    ),
    // The slip's energy is the fluids', however the formula for slow gas overstates it.
    oscillation: fieldEnergy + Math.min(slipEnergy, tau),
    energy: fieldEnergy + tau,
  };
}

/** Leaves ∂B/∂t and ∂E/∂t in `rate`, from the element's own polynomial. Returns the current's (∂E/∂t)². */
function findFieldRates(
  plasma: Plasma,
  grid: Grid,
  element: number,
  nodes: Float64Array,
  node: number,
): number {
  carriedCharges(plasma, nodes, node, 0, charges);
  electromagneticSource(plasma, charges, nodes, node, rate.fill(0), 0);
  const drain = squaredNorm(rate, ELECTRIC);
  for (let axis = 0; axis < grid.dimensions; axis++) {
    for (let k = FIELD; k < NODE_SIZE; k++)
      slope[k] = xiDerivative(grid, axis, nodes, node / NODE_SIZE, NODE_SIZE, k);
    maxwellFlux(plasma, slope, 0, axis, flux);
    addScaled(rate, 0, -2 / grid.elementWidth(element, axis), flux);
  }
  return drain;
}
