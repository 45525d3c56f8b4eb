import type { Nodes } from "../physics/layout.ts";
import { physicalRange } from "../dg/fields.ts";
import type { FieldName } from "../dg/fields.ts";
import type { Grid, Rows } from "../dg/grid.ts";
import { lagrangeBasis } from "../dg/lobatto.ts";

/** A point along one axis: its cell, and the weights of that cell's nodes. */
interface Location {
  readonly cell: number;
  readonly polynomial: Float64Array;
  readonly linear: Float64Array;
}

/** Some lines of a lattice, x fastest. A line is all points with one coordinate along the last axis. */
export interface Lines {
  readonly firstLine: number;
  readonly lines: number;
  readonly values: Float64Array;
}

/** The centres of `count` equal parts of an axis. */
export function evenPoints(grid: Grid, axis: number, count: number): number[] {
  const { low, high } = grid.axes[axis];
  return Array.from({ length: count }, (_, i) => low + ((i + 0.5) * (high - low)) / count);
}

/**
 * Evaluates each element's polynomial on a lattice of points. Where that would leave the field's
 * physical range, as with a negative density beside a shock, it interpolates linearly between the
 * nodes instead, and counts the point.
 */
export class Resampler {
  linearPoints = 0;
  private readonly grid: Grid;
  /** By axis: the lattice's points, and the step in a table from one node to the next. */
  private readonly locations: Location[][];
  private readonly strides: number[];
  /** By axis: the nodes' values that are left once the later axes have been interpolated. */
  private readonly partial: Float64Array[];
  private values = new Float64Array(0);

  /** `points` has ascending coordinates for each axis. */
  constructor(grid: Grid, points: readonly (readonly number[])[]) {
    this.grid = grid;
    this.locations = points.map((coordinates, axis) =>
      coordinates.map((x) => locate(grid, axis, x)),
    );
    this.strides = points.map((_, axis) => grid.elementStride(axis) * grid.nodeStride(axis));
    this.partial = this.strides.map((size) => new Float64Array(size));
  }

  /** The lines that lie in the rows. The next call overwrites the values. */
  sample(name: FieldName, rows: Rows, table: Nodes): Lines {
    const { order, dimensions } = this.grid;
    const [least, most] = physicalRange(name);
    const along = this.locations[dimensions - 1];
    const inRows = along
      .filter(({ cell }) => cell >= rows.first && cell < rows.first + rows.count)
      .map((location) => ({ ...location, cell: location.cell - rows.first }));
    const lattice = this.locations.with(-1, inRows);
    const count = lattice.reduce((product, { length }) => product * length, 1);
    if (this.values.length < count) this.values = new Float64Array(count);
    const values = this.values.subarray(0, count);
    const point: Location[] = [];
    let at = 0;
    const descend = (axis: number, nodes: Nodes): void => {
      const [stride, partial] = [this.strides[axis], this.partial[axis]];
      for (const location of lattice[axis]) {
        point[axis] = location;
        const first = location.cell * order * stride;
        for (let i = 0; i < stride; i++)
          partial[i] = weigh(nodes, first + i, stride, location.polynomial);
        if (axis > 0) descend(axis - 1, partial);
        else if (partial[0] > least && partial[0] < most) values[at++] = partial[0];
        else values[at++] = this.keptPhysical(table, point, partial[0]);
      }
    };
    descend(dimensions - 1, table);
    const firstLine = Math.max(
      along.findIndex(({ cell }) => cell >= rows.first),
      0,
    );
    return { firstLine, lines: inRows.length, values };
  }

  private keptPhysical(table: Nodes, point: readonly Location[], curved: number): number {
    const { order } = this.grid;
    const corner = point.reduce(
      (sum, { cell }, axis) => sum + cell * order * this.strides[axis],
      0,
    );
    // A uniform cell may lie on the range's end, as Γ = 1 does.
    if (curved === table[corner]) return curved;
    const linear = (axis: number, first: number): number =>
      axis < 0
        ? table[first]
        : weigh(
            point[axis].linear.map((_, i) => linear(axis - 1, first + i * this.strides[axis])),
            0,
            1,
            point[axis].linear,
          );
    this.linearPoints++;
    return linear(point.length - 1, corner);
  }
}

/** Equal nodes give their value exactly, whatever the weights' round-off. */
function weigh(nodes: Nodes, first: number, stride: number, weights: Float64Array): number {
  let sum = 0;
  let uniform = true;
  for (let i = 0; i < weights.length; i++) {
    const value = nodes[first + i * stride];
    sum += weights[i] * value;
    uniform &&= value === nodes[first];
  }
  return uniform ? nodes[first] : sum;
}

function locate(grid: Grid, axis: number, coordinate: number): Location {
  const { nodes } = grid.basis;
  const { cell, xi } = grid.locate(axis, coordinate);
  const left = Math.min(
    Math.max(
      nodes.findLastIndex((node) => node <= xi),
      0,
    ),
    nodes.length - 2,
  );
  const share = (xi - nodes[left]) / (nodes[left + 1] - nodes[left]);
  const linear = Float64Array.from(nodes, (_, i) =>
    i === left ? 1 - share : i === left + 1 ? share : 0,
  );
  return { cell, polynomial: Float64Array.from(lagrangeBasis(nodes, xi)), linear };
}
