import { FIELD, NODE_SIZE, Primitive, SPECIES_NAMES } from "../physics/layout.ts";
import type { Nodes, Plasma, SpeciesName } from "../physics/layout.ts";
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

/** The values that a field can take: open at the ends, except that Γ may be 1. */
export function physicalRange(name: FieldName): readonly [number, number] {
  if (/^(rho|p)_/.test(name) || name === "b_magnitude" || name === "limiter") return [0, Infinity];
  if (name.startsWith("lorentz")) return [1, Infinity];
  return /^v[xyz]_/.test(name) ? [-1, 1] : [-Infinity, Infinity];
}

export function isSigned(name: FieldName): boolean {
  return physicalRange(name)[0] < 0;
}

/** One field's value at every node, in the nodes' order. */
export function pointField(plasma: Plasma, nodes: Nodes, name: PointField): Float64Array {
  const value = fieldReader(plasma, nodes, name);
  const values = new Float64Array(nodes.length / NODE_SIZE);
  for (let i = 0; i < values.length; i++) values[i] = value(i * NODE_SIZE);
  return values;
}

function fieldReader(plasma: Plasma, nodes: Nodes, name: PointField): (node: number) => number {
  const maxwell = (MAXWELL_FIELDS as readonly string[]).indexOf(name);
  if (maxwell >= 0) return (node) => nodes[node + FIELD + maxwell];
  if (name === "b_magnitude") {
    return (node) =>
      Math.hypot(nodes[node + FIELD], nodes[node + FIELD + 1], nodes[node + FIELD + 2]);
  }
  const [quantity, owner] = name.split("_");
  const axis = "xyz".indexOf(quantity[1]);
  const share = (w: Primitive, chargeToMass: number): number => {
    if (quantity === "rho") return w.rho;
    if (quantity === "p") return w.p;
    if (quantity === "lorentz") return 1 + w.kinetic;
    if (quantity === "charge") return chargeToMass * w.rho * (1 + w.kinetic);
    return quantity[0] === "j" ? chargeToMass * w.rho * w.u(axis) : w.u(axis) / (1 + w.kinetic);
  };
  const named = plasma.species.filter((species) => species.name === owner);
  const summed = named.length > 0 ? named : plasma.species;
  const w = new Primitive();
  return (node) => {
    let sum = 0;
    for (const species of summed)
      sum += share(primitive(species, nodes, node, w), species.chargeToMass);
    return sum;
  };
}
