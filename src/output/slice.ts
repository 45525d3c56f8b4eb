import { quote } from "../support/suggest.ts";
import { short } from "../run/format.ts";
import { inputError } from "../support/errors.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import type { Grid } from "../dg/grid.ts";

/** A plane through a 3D domain, across one axis. */
export interface Slice {
  readonly axis: number;
  readonly position: number;
}

export function middleSlice(grid: Grid, axis = 2): Slice {
  return { axis, position: 0.5 * (grid.axes[axis].low + grid.axes[axis].high) };
}

/** Reads "y=0.5", or "y" for the middle of that axis. */
export function parseSlice(grid: Grid, text: string): Slice {
  const [, name, value] = /^\s*([xyz])\s*(?:=\s*(\S+))?\s*$/i.exec(text) ?? [];
  if (!name)
    throw inputError(`${quote(text)} is not a cut. Write an axis and a position, as in y=0.`);
  const axis = AXIS_NAMES.findIndex((known) => known === name.toLowerCase());
  if (axis >= grid.dimensions)
    throw inputError(`This run is ${grid.dimensions}D, and has no ${name}.`);
  const { low, high } = grid.axes[axis];
  const position = value ? Number(value) : middleSlice(grid, axis).position;
  if (position >= low && position <= high) return { axis, position };
  throw inputError(
    `A cut across ${name} must lie from ${short(low, 6)} to ${short(high, 6)}, but is at ${quote(value)}.`,
  );
}

/** "z=0.5", which `parseSlice` reads back. */
export function sliceName({ axis, position }: Slice): string {
  return `${AXIS_NAMES[axis]}=${short(position)}`;
}

/** The axes that a map shows, across and up. A 2D grid needs no slice. */
export function mapAxes(slice: Slice | null): number[] {
  return [0, 1, 2].filter((axis) => axis !== (slice?.axis ?? 2));
}
