// The fields that an expression may use: the state's own variables, and those that follow from them.
import { FIELD, FIELD_VARIABLES, Primitive, SPECIES_NAMES } from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";
import { MAXWELL_FIELDS } from "../scheme/fields.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";

export const FLUID_VARIABLE_NAMES = ["rho", "ux", "uy", "uz", "p", "lorentz"] as const;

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
    values[at++] = 1 + w.kinetic;
  }
  for (let k = 0; k < FIELD_VARIABLES; k++)
    values[out + 2 * FLUID_VARIABLE_NAMES.length + k] = nodes[node + FIELD + k];
  return values;
}

/** The other fields, as expressions. Without a plasma they serve only to check names. */
export function builtInFields(plasma?: Plasma): ReadonlyMap<string, string> {
  const total = (term: (species: string, r: number) => string): string =>
    SPECIES_NAMES.map((name, s) => term(name, plasma?.species[s].chargeToMass ?? 1)).join(" + ");
  return new Map([
    ...AXIS_NAMES.flatMap((k) => [
      ...SPECIES_NAMES.map((s) => [`v${k}_${s}`, `u${k}_${s}/lorentz_${s}`] as const),
      [`j${k}`, total((s, r) => `${r}*rho_${s}*u${k}_${s}`)] as const,
    ]),
    ["charge", total((s, r) => `${r}*rho_${s}*lorentz_${s}`)],
    ["rho_total", total((s) => `rho_${s}`)],
    ["p_total", total((s) => `p_${s}`)],
    ["b_magnitude", "sqrt(bx^2 + by^2 + bz^2)"],
  ]);
}
