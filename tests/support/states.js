import fc from "fast-check";
import { conserve } from "../../src/case/initial/initial.ts";
import { NODE_SIZE, Primitive } from "../../src/physics/layout.ts";
import { primitive } from "../../src/physics/state.ts";
import { builtIn } from "../../validation/problems.ts";

/** No two constants alike, so that a swapped one shows. */
export const LOPSIDED = {
  "ion.charge_to_mass": 1.3,
  "electron.charge_to_mass": -4,
  "electron.gamma": "5/3",
  "physics.resistivity": 0.05,
  "physics.chi": 1.2,
  "physics.kappa": 0.7,
  "physics.units": "gaussian",
};
const { "physics.chi": chi, ...withoutChi } = LOPSIDED;
/** The same with Gauss's residual carried. The fastest speed is then κ. */
export const LOPSIDED_CARRIED = { ...withoutChi, "physics.kappa": chi };
// A domain of size 1, so that the device's units are the case's.
export const problem = builtIn("gem", [4, 4], 3, {
  ...LOPSIDED,
  "domain.x": [0, 1],
  "domain.y": [0, 1],
});
export const { plasma } = problem;

export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((n) => low + ((high - low) * n) / 1e9);
export const decades = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
export const anyAxis = fc.constantFrom(0, 1, 2);
export const several = (arbitrary, length) =>
  fc.array(arbitrary, { minLength: length, maxLength: length });

/** [ρ, ux, uy, uz, p] */
export function fluids({ temperature = [0.01, 100], speed = [0.01, 5] } = {}) {
  return fc
    .tuple(
      decades(0.1, 10),
      decades(...temperature),
      decades(...speed),
      between(-1, 1),
      between(0, 7),
    )
    .map(([rho, theta, u, z, angle]) => {
      const across = u * Math.sqrt(1 - z * z);
      return [rho, across * Math.cos(angle), across * Math.sin(angle), u * z, theta * rho];
    });
}

export function nodeOf(values, of = plasma) {
  const node = new Float64Array(NODE_SIZE);
  const fault = conserve(of, [true, true], Float64Array.from(values), node, 0);
  if (fault) throw new Error(fault.problem);
  return node;
}

/** The 18 primitive values of a point. */
export const points = (ranges) =>
  fc.tuple(fluids(ranges), fluids(ranges), several(between(-2, 2), 8)).map((parts) => parts.flat());
export const nodes = (ranges) => points(ranges).map((values) => nodeOf(values));

export function primitives(node, of = plasma, at = 0) {
  return of.species.map((species) => primitive(species, node, at, new Primitive()));
}

export { entropyVariables } from "../../validation/uniform.ts";

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const largest = (values) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const distance = (a, b) => largest(Array.from(a, (value, i) => value - b[i]));
export const block = (node, { offset }) => node.slice(offset, offset + 5);
/** The 18 variables, without the pressures. */
export const variables = (node) => node.filter((_, k) => k !== 5 && k !== 11);
