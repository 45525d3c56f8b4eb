// A field of [data]: a table of values, which expressions interpolate.
import { inputError } from "../../support/errors.ts";
import type { Operation } from "../functions.ts";
import { stencilAt } from "./stencil.ts";
import type { Points, Stencil } from "./stencil.ts";

export const PLACEMENTS = ["centres", "ends", "starts"] as const;
const KEPT_STENCILS = 1 << 14;

export interface DataField {
  readonly file: string;
  /** The array in the file, where the case names it. */
  readonly array: string | null;
  /** Where an array's points lie, if they are even and the file's coordinates are not to be used. */
  readonly placement: (typeof PLACEMENTS)[number] | null;
  readonly isLinear: boolean;
  /** The file's CRC-32, in hexadecimal. A case as run has it. */
  readonly checksum: string | null;
  /** Whether an override named the file, whose path then starts at the working folder. */
  readonly isOverride: boolean;
  /** Null until the file has been read. */
  readonly table: Table | null;
}

export interface Table {
  /** By the domain's axis. The field is even along one that is null. */
  readonly axes: readonly ((Points & { readonly stride: number }) | null)[];
  readonly values: Float64Array;
  /** Where the file was found, and its size. */
  readonly path: string;
  readonly fileBytes: number;
}

/** An operation on the three coordinates. `orders` says how often it is differentiated along each. */
export function dataOperation(origin: string, table: Table | null, orders = [0, 0, 0]): Operation {
  return {
    name: `data ${orders.join()} ${origin}`,
    arity: 3,
    apply: table
      ? interpolator(table, orders)
      : (): never => {
          throw inputError(`${origin}: its file has not been read, so it has no values here.`);
        },
    slopes: orders.map(
      (order, axis) => () => dataOperation(origin, table, orders.with(axis, order + 1)),
    ),
  };
}

function interpolator({ axes, values }: Table, orders: readonly number[]): Operation["apply"] {
  const [alongX, alongY, alongZ] = orders.map((order, axis) => {
    const points = axes[axis];
    // A grid's nodes have few distinct coordinates.
    const known = new Map<number, Stencil>();
    const even = { first: 0, weights: [1] };
    return (x: number): Stencil => {
      if (!points) return even;
      if (known.size === KEPT_STENCILS) known.clear();
      if (!known.has(x)) known.set(x, stencilAt(points, x, order));
      return known.get(x) as Stencil;
    };
  });
  const [strideX, strideY, strideZ] = orders.map((_, axis) => axes[axis]?.stride ?? 0);
  const isValue = orders.every((order) => order === 0);
  return (x, y, z) => {
    const [a, b, c] = [alongX(x), alongY(y), alongZ(z)];
    const corner = a.first * strideX + b.first * strideY + c.first * strideZ;
    // Differences from one value keep a uniform field exact, and its slopes 0.
    const base = values[corner];
    let sum = 0;
    for (let k = 0; k < c.weights.length; k++) {
      for (let j = 0; j < b.weights.length; j++) {
        const start = corner + j * strideY + k * strideZ;
        let line = 0;
        for (let i = 0; i < a.weights.length; i++)
          line += a.weights[i] * (values[start + i * strideX] - base);
        sum += b.weights[j] * c.weights[k] * line;
      }
    }
    return isValue ? base + sum : sum;
  };
}
