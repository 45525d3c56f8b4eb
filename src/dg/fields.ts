import { SPECIES_NAMES } from "../physics/layout.ts";
import type { SpeciesName } from "../physics/layout.ts";
import { AXIS_NAMES } from "./grid.ts";

export const MAXWELL_FIELDS = ["bx", "by", "bz", "ex", "ey", "ez", "phi", "psi"] as const;
const FLUID_FIELDS = ["rho", "vx", "vy", "vz", "p"] as const;

/** The 18 primitive variables. */
export type Column =
  `${(typeof FLUID_FIELDS)[number]}_${SpeciesName}` | (typeof MAXWELL_FIELDS)[number];

export const COLUMNS: readonly Column[] = [
  ...SPECIES_NAMES.flatMap((species) => FLUID_FIELDS.map((name) => `${name}_${species}` as const)),
  ...MAXWELL_FIELDS,
];

/** A built-in field, or one of the case's [derived]. */
export type FieldName = string;

/** What snapshots hold unless a case says otherwise. No [derived] field may take these names. */
export const BASIC_FIELDS: readonly FieldName[] = [
  ...COLUMNS,
  ...["lorentz_ion", "lorentz_electron", "jx", "jy", "jz", "charge"],
  ...["rho_total", "p_total", "b_magnitude", "flux_function", "limiter"],
];

export const OHM_TERMS = ["ideal", "hall", "pressure", "inertia", "friction", "unsteady"] as const;

export const FIELD_NAMES: readonly FieldName[] = [
  ...BASIC_FIELDS,
  ...SPECIES_NAMES.flatMap((species) =>
    ["ux", "uy", "uz", "temperature"].map((name) => `${name}_${species}`),
  ),
  ...["magnetisation", "beta", "dissipation", "resistivity"],
  ...OHM_TERMS.flatMap((term) => AXIS_NAMES.map((k) => `ohm_${term}_${k}`)),
];

/** The two fields that no formula of an element's nodes gives. */
export function hasFormula(name: FieldName): boolean {
  return name !== "flux_function" && name !== "limiter";
}

/** A flux function exists only where nothing depends on z. */
export function fieldsIn(dimensions: number, names = FIELD_NAMES): readonly FieldName[] {
  return names.filter((name) => dimensions < 3 || name !== "flux_function");
}

/** The values that a field can take: open at the ends, except that Γ may be 1. */
export function physicalRange(name: FieldName): readonly [number, number] {
  if (!FIELD_NAMES.includes(name)) return [-Infinity, Infinity];
  if (/^(rho_|p_|temperature|b_mag|magnetisation|beta|resistivity|limiter)/.test(name))
    return [0, Infinity];
  if (name.startsWith("lorentz")) return [1, Infinity];
  return /^v[xyz]_/.test(name) ? [-1, 1] : [-Infinity, Infinity];
}

/** Whether a field can change its sign. One of the user's is judged by its least value. */
export function isSigned(name: FieldName, least = -1): boolean {
  return FIELD_NAMES.includes(name) ? physicalRange(name)[0] < 0 : least < 0;
}
