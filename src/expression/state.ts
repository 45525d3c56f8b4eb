// The variables of the state, from which every field follows.
import { FIELD, FIELD_VARIABLES, Primitive, SPECIES_NAMES } from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";
import { MAXWELL_FIELDS } from "../dg/fields.ts";

const FLUID_VARIABLE_NAMES = ["rho", "ux", "uy", "uz", "p", "lorentz"] as const;

export const STATE_VARIABLES: readonly string[] = [
  ...SPECIES_NAMES.flatMap((species) => FLUID_VARIABLE_NAMES.map((name) => `${name}_${species}`)),
  ...MAXWELL_FIELDS,
];

const w = new Primitive();

/** Writes a node's STATE_VARIABLES to `values`, from `out` on. */
export function stateValues(
  plasma: Plasma,
  nodes: Nodes,
  node: number,
  values: Float64Array,
  out = 0,
): Float64Array {
  for (let s = 0, at = out; s < 2; s++) {
    primitive(plasma.species[s], nodes, node, w);
    values[at++] = w.rho;
    for (let k = 0; k < 3; k++) values[at++] = w.u(k);
    values[at++] = w.p;
    values[at++] = 1 + w.lorentzLessOne;
  }
  for (let k = 0; k < FIELD_VARIABLES; k++)
    values[out + 2 * FLUID_VARIABLE_NAMES.length + k] = nodes[node + FIELD + k];
  return values;
}
