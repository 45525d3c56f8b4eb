// From an array in a file to the table that expressions read, a slab at a time. Along an axis on
// which the array has more points than the grid has nodes, the table holds only its values at those.
import type { Axis, Grid } from "../dg/grid.ts";
import type { Table } from "../expression/data/data-field.ts";
import { stencilAt } from "../expression/data/stencil.ts";
import type { Points } from "../expression/data/stencil.ts";
import { blended } from "../support/blend.ts";
import type { Blend } from "../support/blend.ts";
import { inputError } from "../support/errors.ts";
import { asIndexed, fillsOnePeriod } from "./placement.ts";
import type { Placed } from "./placement.ts";
import { valuesIn } from "./stored-array.ts";
import type { StoredArray } from "./stored-array.ts";

/** A slab has about this many values, or up to the larger number if the file compresses so many together. */
const SLAB_VALUES = { usual: 1 << 20, most: 1 << 23 };
/** The points beyond each end of a periodic axis that a cubic reads. */
const GHOSTS = 3;
/** An array goes on across a periodic edge if it changes there by no more than this many times as much as beside it. */
const SEAM_FACTOR = 2;

export async function tabulate(
  array: StoredArray,
  placed: readonly Placed[],
  grid: Grid,
  isLinear: boolean,
): Promise<Pick<Table, "axes" | "values">> {
  const joinsUp = await survey(array, placed);
  const plans = placed.map((each, i) => plan(each, grid, isLinear, joinsUp[i], array.cellNodes));
  const counts = plans.map(({ blends }) => blends.length);
  const strides = counts.map((_, i) => counts.slice(i + 1).reduce((a, b) => a * b, 1));
  const values = new Float64Array(counts.reduce((a, b) => a * b, 1));
  const axes = grid.axes.map((_, axis) => {
    const i = placed.findIndex((each) => each.axis === axis);
    return i < 0 ? null : { ...plans[i].points, stride: strides[i] };
  });
  if (placed.length === 0) return { axes, values: await array.read(0, 0, 1) };

  // For each step along the slowest dimension, the table's points that have a share of it.
  const shares = new Map<number, [point: number, weight: number][]>();
  plans[0].blends.forEach((blend, point) => {
    for (const [index, weight] of blend)
      shares.set(index, [...(shares.get(index) ?? []), [point, weight]]);
  });
  await forEachStep(array, placed, (step, whole) => {
    if (!shares.has(step)) return;
    let plane = whole;
    for (let i = placed.length - 1; i > 0; i--)
      plane = blended(plane, placed[i].coordinates.length, strides[i], plans[i].blends);
    for (const [point, weight] of shares.get(step) ?? [])
      for (let at = 0; at < plane.length; at++)
        values[point * strides[0] + at] += weight * plane[at];
  });
  return { axes, values };
}

/** Calls `visit` with the values at each step along the slowest dimension that is placed. */
async function forEachStep(
  array: StoredArray,
  placed: readonly Placed[],
  visit: (step: number, values: Float64Array) => void,
): Promise<void> {
  const dimension = placed.at(0)?.dimension ?? 0;
  const steps = array.dimensions.at(dimension)?.count ?? 1;
  const size = valuesIn(array.dimensions.slice(dimension + 1));
  const chunk = Math.min(array.chunks?.[dimension] ?? 1, Math.ceil(SLAB_VALUES.most / size));
  const thickness = chunk * Math.ceil(SLAB_VALUES.usual / (size * chunk));
  for (let first = 0; first < steps; first += thickness) {
    const slab = await array.read(dimension, first, Math.min(thickness, steps - first));
    for (let at = 0; at < slab.length; at += size)
      visit(first + at / size, slab.subarray(at, at + size));
  }
}

/** Refuses a value that is not finite. Tells for each dimension whether its two ends join up. */
async function survey(array: StoredArray, placed: readonly Placed[]): Promise<boolean[]> {
  const counts = placed.map(({ coordinates }) => coordinates.length);
  const changes = placed.map(() => ({ across: 0, beside: 0 }));
  const compare = (
    i: number,
    first: number,
    second: number,
    penultimate: number,
    last: number,
  ): void => {
    const change = changes[i];
    change.across = Math.max(change.across, Math.abs(first - last));
    change.beside = Math.max(change.beside, Math.abs(second - first), Math.abs(last - penultimate));
  };
  const edgeSteps = [0, 1, counts[0] - 2, counts[0] - 1];
  const edges: Float64Array[] = [];
  await forEachStep(array, placed, (step, plane) => {
    for (let at = 0; at < plane.length; at++)
      if (!Number.isFinite(plane[at])) throw notFinite(array, step * plane.length + at, plane[at]);
    edgeSteps.forEach((edge, k) => edge === step && (edges[k] = plane.slice()));
    for (let i = counts.length - 1, inner = 1; i > 0; inner *= counts[i--]) {
      const span = (counts[i] - 1) * inner;
      for (let start = 0; start < plane.length; start += counts[i] * inner)
        for (let at = start; at < start + inner; at++)
          compare(i, plane[at], plane[at + inner], plane[at + span - inner], plane[at + span]);
    }
  });
  if (placed.length > 0)
    edges[0].forEach((first, at) => compare(0, first, edges[1][at], edges[2][at], edges[3][at]));
  return changes.map(({ across, beside }) => across <= SEAM_FACTOR * beside);
}

function notFinite(array: StoredArray, place: number, value: number): Error {
  const { dimensions, label } = array;
  const index = dimensions.map(
    ({ count }, i) => Math.floor(place / valuesIn(dimensions.slice(i + 1))) % count,
  );
  const found = Number.isNaN(value) ? "NaN or a missing value" : "an infinite value";
  return inputError(
    `${label} has ${found} at the index [${asIndexed(array, index)}]. Every value must be finite.`,
  );
}

/** The table's points along one axis, and how each follows from the array's. */
function plan(
  { axis, coordinates, falls }: Placed,
  grid: Grid,
  isLinear: boolean,
  joinsUp: boolean,
  cellNodes?: number,
): { points: Points; blends: Blend[] } {
  const domain = grid.axes[axis];
  const between = isLinear ? "linear" : "cubic";
  const wraps = joinsUp && !cellNodes && fillsOnePeriod(coordinates, domain);
  const given = extended(coordinates, domain, wraps, isLinear && !cellNodes);
  const points: Points = {
    coordinates: given.coordinates,
    interpolation: isLinear ? between : (cellNodes ?? between),
  };
  const indices = given.indices.map((index) => (falls ? coordinates.length - 1 - index : index));
  if (grid.nodeCoordinates(axis).length >= coordinates.length)
    return { points, blends: indices.map((index) => [[index, 1]]) };
  const nodes = Float64Array.from(new Set(grid.nodeCoordinates(axis)));
  const kept = extended(nodes, domain, wraps, false);
  return {
    points: { coordinates: kept.coordinates, interpolation: between },
    blends: kept.indices.map((node) => {
      const { first, weights } = stencilAt(points, nodes[node]);
      return weights.map((weight, i) => [indices[first + i], weight]);
    }),
  };
}

/** With points beyond the ends: those of the next period, or copies that hold the ends' values. */
function extended(
  coordinates: Float64Array,
  { low, high }: Axis,
  wraps: boolean,
  holdsEnds: boolean,
): { coordinates: Float64Array; indices: number[] } {
  const [period, last] = [high - low, coordinates.length - 1];
  const indices = [...coordinates.keys()];
  if (wraps) {
    const gap = coordinates[0] + period - coordinates[last];
    // An array with both ends has that point twice.
    const count = gap < 0.01 * (coordinates[1] - coordinates[0]) ? last : last + 1;
    const all = Array.from({ length: count + 2 * GHOSTS + 1 }, (_, i) => i - GHOSTS);
    const wrapped = all.map((i) => i - count * Math.floor(i / count));
    return {
      coordinates: Float64Array.from(
        all,
        (i, k) => coordinates[wrapped[k]] + period * Math.floor(i / count),
      ),
      indices: wrapped,
    };
  }
  if (!holdsEnds) return { coordinates, indices };
  const held = [0, ...indices, last];
  const shift = (k: number): number => (k === 0 ? -period : k === held.length - 1 ? period : 0);
  return {
    coordinates: Float64Array.from(held, (i, k) => coordinates[i] + shift(k)),
    indices: held,
  };
}
