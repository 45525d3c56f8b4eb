import { FIELD, NODE_SIZE, Primitive, SPECIES_NAMES, squaredNorm } from "../physics/layout.ts";
import type { Nodes, Plasma, Species, SpeciesName } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";

export const MAXWELL_FIELDS = ["bx", "by", "bz", "ex", "ey", "ez", "phi", "psi"] as const;
const FLUID_FIELDS = ["rho", "vx", "vy", "vz", "p"] as const;

/** The 18 primitive variables. */
export type Column =
  `${(typeof FLUID_FIELDS)[number]}_${SpeciesName}` | (typeof MAXWELL_FIELDS)[number];

export const COLUMNS: readonly Column[] = [
  ...SPECIES_NAMES.flatMap((species) => FLUID_FIELDS.map((name) => `${name}_${species}` as const)),
  ...MAXWELL_FIELDS,
];

const DERIVED_FIELDS = [
  "lorentz_ion",
  "lorentz_electron",
  "jx",
  "jy",
  "jz",
  "charge",
  "rho_total",
  "p_total",
  "b_magnitude",
] as const;

/** Fields that follow from one node alone. shaders/view/fields.wgsl keeps the same order. */
export const POINT_FIELDS = [...COLUMNS, ...DERIVED_FIELDS] as const;
export type PointField = (typeof POINT_FIELDS)[number];

export type FieldName = PointField | "flux_function" | "limiter";
export const FIELD_NAMES: readonly FieldName[] = [...POINT_FIELDS, "flux_function", "limiter"];

/** A flux function exists only where nothing depends on z. */
export function fieldNamesIn(dimensions: number): readonly FieldName[] {
  return FIELD_NAMES.filter((name) => dimensions < 3 || name !== "flux_function");
}

/** The values that a field can take: open at the ends, except that Γ may be 1. */
export function physicalRange(name: FieldName): readonly [number, number] {
  if (/^(rho|p)_/.test(name) || name === "b_magnitude" || name === "limiter") return [0, Infinity];
  if (name.startsWith("lorentz")) return [1, Infinity];
  return /^v[xyz]_/.test(name) ? [-1, 1] : [-Infinity, Infinity];
}

/** A field's dimension, as powers of the units of B and of length. A density is a B². */
export function powersOfUnits(name: FieldName): { field: number; length: number } {
  if (/^(rho|p)_/.test(name)) return { field: 2, length: 0 };
  if (/^(v[xyz]_|lorentz|limiter)/.test(name)) return { field: 0, length: 0 };
  return { field: 1, length: name === "flux_function" ? 1 : /^(j|charge)/.test(name) ? -1 : 0 };
}

export function isSigned(name: FieldName): boolean {
  return physicalRange(name)[0] < 0;
}

/** One field's value at every node, in the nodes' order. */
export function pointField(plasma: Plasma, nodes: Nodes, name: PointField): Float64Array {
  const values = new Float64Array(nodes.length / NODE_SIZE);
  const maxwell = (MAXWELL_FIELDS as readonly string[]).indexOf(name);
  if (maxwell >= 0 || name === "b_magnitude") {
    for (let i = 0, at = FIELD; i < values.length; i++, at += NODE_SIZE) {
      values[i] = maxwell >= 0 ? nodes[at + maxwell] : Math.sqrt(squaredNorm(nodes, at));
    }
    return values;
  }
  const [quantity, owner] = name.split("_");
  const named = plasma.species.filter((species) => species.name === owner);
  for (const species of named.length > 0 ? named : plasma.species)
    addShare(species, nodes, quantity, values);
  return values;
}

/** Adds one species' part of "rho", "p", "lorentz", "charge", or a component of "j" or "v". */
function addShare(species: Species, nodes: Nodes, quantity: string, values: Float64Array): void {
  const axis = "xyz".indexOf(quantity[1]);
  const [isDensity, isPressure, isSpeed, isCharged] = [/^rho/, /^p/, /^v/, /^(j|charge)/].map(
    (kind) => kind.test(quantity),
  );
  const w = new Primitive();
  for (let i = 0; i < values.length; i++) {
    primitive(species, nodes, i * NODE_SIZE, w);
    const fourVelocity = axis < 0 ? 1 + w.kinetic : w.u(axis);
    if (isDensity) values[i] += w.rho;
    else if (isPressure) values[i] += w.p;
    else if (isSpeed) values[i] += fourVelocity / (1 + w.kinetic);
    else values[i] += isCharged ? species.chargeToMass * w.rho * fourVelocity : fourVelocity;
  }
}
