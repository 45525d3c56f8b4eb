// The variables of the state, from which every field follows.
import {
  FIELD,
  FIELD_VARIABLES,
  MASS,
  NODE_SIZE,
  Primitive,
  SPECIES_NAMES,
} from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";
import { MAXWELL_FIELDS } from "../dg/fields.ts";

const FLUID_VARIABLE_NAMES = ["rho", "ux", "uy", "uz", "p", "lorentz"] as const;

export const STATE_VARIABLES: readonly string[] = [
  ...SPECIES_NAMES.flatMap((species) => FLUID_VARIABLE_NAMES.map((name) => `${name}_${species}`)),
  ...MAXWELL_FIELDS,
  // 1 where the next three hold the current that an implicit solve found, and then the species' charge.
  ...["_solved", "_jx", "_jy", "_jz", "_charge"],
];
const SOLVED = STATE_VARIABLES.indexOf("_solved");
export const CHARGE = STATE_VARIABLES.indexOf("_charge");

const w = new Primitive();

/** Writes a node's STATE_VARIABLES to `values`. `current` is that of the same nodes, as a `Band` has it. */
export function stateValues(
  plasma: Plasma,
  nodes: Nodes,
  node: number,
  values: Float64Array,
  current?: Nodes,
): Float64Array {
  values[CHARGE] = 0;
  for (let s = 0, at = 0; s < 2; s++) {
    const { chargeToMass, offset } = plasma.species[s];
    values[CHARGE] += chargeToMass * nodes[node + offset + MASS];
    primitive(plasma.species[s], nodes, node, w);
    values[at++] = w.rho;
    for (let k = 0; k < 3; k++) values[at++] = w.u(k);
    values[at++] = w.p;
    values[at++] = 1 + w.lorentzLessOne;
  }
  for (let k = 0; k < FIELD_VARIABLES; k++)
    values[2 * FLUID_VARIABLE_NAMES.length + k] = nodes[node + FIELD + k];
  values[SOLVED] = current ? 1 : 0;
  for (let k = 0; k < 3; k++) values[SOLVED + 1 + k] = current?.[(3 * node) / NODE_SIZE + k] ?? 0;
  return values;
}
