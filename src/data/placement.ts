// Which axis of the domain each of an array's dimensions runs along, and where its points lie.
import { AXIS_NAMES } from "../dg/grid.ts";
import type { Axis } from "../dg/grid.ts";
import type { DataField } from "../expression/data/data-field.ts";
import { inputError } from "../support/errors.ts";
import type { Dimension, StoredArray } from "./stored-array.ts";

/** Coordinates in f32 are this far off, as a share of their size. */
const ROUNDING = 3e-7;

/** A dimension of more than one point. */
export interface Placed {
  /** Its number in the array, and that of its axis in the domain. */
  readonly dimension: number;
  readonly axis: number;
  /** Ascending. If `falls`, the file has them the other way round. */
  readonly coordinates: Float64Array;
  readonly falls: boolean;
}

/** "32, 64", as numpy lists a shape or an index. It takes them in the file's order. */
export function asIndexed({ isReversed }: StoredArray, items: readonly number[]): string {
  return (isReversed ? items.toReversed() : items).join(", ");
}

export function placeArray(
  array: StoredArray,
  axes: readonly Axis[],
  placement: DataField["placement"],
  warn: (text: string) => void,
): Placed[] {
  return axesOf(array, axes, warn).flatMap((axis, dimension) => {
    const own = array.dimensions[dimension];
    if (own.count === 1) return [];
    if (placement && array.cellNodes)
      throw inputError(
        `${array.label} is from a snapshot, which has its own points. Leave "points" out.`,
      );
    if (placement || !own.coordinates)
      return [
        { dimension, axis, coordinates: evenly(axes[axis], own.count, placement), falls: false },
      ];
    const falls = own.coordinates[0] > own.coordinates[own.count - 1];
    const coordinates = falls ? own.coordinates.toReversed() : own.coordinates;
    checkCoordinates(array, coordinates, axes[axis], AXIS_NAMES[axis]);
    return [{ dimension, axis, coordinates, falls }];
  });
}

/** By their names if those are x, y and z, and otherwise as [z, y, x]. */
function axesOf(array: StoredArray, axes: readonly Axis[], warn: (text: string) => void): number[] {
  const { dimensions, label } = array;
  const shape = `the shape (${asIndexed(
    array,
    dimensions.map(({ count }) => count),
  )})`;
  if (dimensions.some(({ count }) => count === 0))
    throw inputError(`${label} is empty: it has ${shape}.`);
  const axisNamed = ({ name }: Dimension): number =>
    AXIS_NAMES.findIndex((known) => known === name?.toLowerCase());
  const long = dimensions.filter(({ count }) => count > 1);
  const named = long.map(axisNamed);
  if (!named.includes(-1) && new Set(named).size === long.length) {
    const extra = named.find((axis) => axis >= axes.length);
    if (extra === undefined) return dimensions.map(axisNamed);
    throw inputError(
      `${label} varies along ${AXIS_NAMES[extra]}, and the case is ${axes.length}D.`,
    );
  }
  const wanted = `[${AXIS_NAMES.slice(0, axes.length).toReversed().join(", ")}]`;
  // A dimension of one point may be a time, or stand for an axis along which the field is even.
  const taken = long.length === axes.length ? long : dimensions;
  if (taken.length !== axes.length)
    throw inputError(
      `${label} has ${shape}, and a ${axes.length}D case needs one that is indexed ${wanted}. An axis along which it is even may have the length 1.`,
    );
  const fastestFirst = array.isReversed ? taken : taken.toReversed();
  const other = fastestFirst.find((each, axis) => ![-1, axis].includes(axisNamed(each)));
  if (other)
    throw inputError(
      `${label} must be indexed ${wanted}, but its dimension ${other.name} is elsewhere. Name them all x, y and z, or none.`,
    );
  const fits = (order: readonly Dimension[]): boolean =>
    [0, 1].some((ends) =>
      order.every(
        ({ count }, axis) =>
          (count - ends) * axes[0].cells === (order[0].count - ends) * axes[axis].cells,
      ),
    );
  if (long.length === axes.length && !fits(fastestFirst) && fits(fastestFirst.toReversed()))
    warn(
      `${label} has ${shape}, which suits the cells if x comes first, but it is read as ${wanted}. If x does come first, save its transpose.`,
    );
  return dimensions.map((each) => fastestFirst.indexOf(each));
}

function evenly(
  { low, high }: Axis,
  count: number,
  placement: DataField["placement"],
): Float64Array {
  const parts = placement === "ends" ? count - 1 : count;
  const shift = (placement ?? "centres") === "centres" ? 0.5 : 0;
  return Float64Array.from({ length: count }, (_, i) => low + ((i + shift) * (high - low)) / parts);
}

/** Points may end one spacing short of an edge, as those of a periodic grid do. Cells may not. */
function checkCoordinates(
  { label, cellNodes }: StoredArray,
  coordinates: Float64Array,
  { low, high }: Axis,
  name: string,
): void {
  const remedy = cellNodes
    ? ""
    : ' To spread the array evenly over the domain instead, add points = "centres".';
  const isBetweenCells = (i: number): boolean => i % (cellNodes ?? Infinity) === 0;
  if (
    !coordinates.every(
      (x, i) => Number.isFinite(x) && (isBetweenCells(i) || x > coordinates[i - 1]),
    )
  )
    throw inputError(
      `${label} has ${name} coordinates that neither rise nor fall throughout.${remedy}`,
    );
  const [first, last] = [coordinates[0], coordinates[coordinates.length - 1]];
  const spacings = cellNodes
    ? [0, 0]
    : [coordinates[1] - first, last - coordinates[coordinates.length - 2]];
  const slack = 3 * ROUNDING * Math.max(-low, high);
  if (first - spacings[0] <= low + slack && last + spacings[1] >= high - slack) return;
  const [own, needed] = [
    [first, last],
    [low, high],
  ].map((ends) => ends.map((x) => Number(x.toPrecision(7))).join(" to "));
  throw inputError(
    `${label} has ${name} from ${own}, which does not cover the domain's ${needed}.${remedy}`,
  );
}

/** Whether points lie within one period of an axis, and so may be repeated beyond its ends. */
export function fillsOnePeriod(coordinates: Float64Array, { low, high, boundary }: Axis): boolean {
  const slack = ROUNDING * Math.max(-low, high);
  return (
    boundary[0] === "periodic" &&
    coordinates[0] >= low - slack &&
    coordinates[coordinates.length - 1] <= high + slack
  );
}
