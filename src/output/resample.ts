import { physicalRange } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import type { Grid, Rows } from "../scheme/grid.ts";
import { lagrangeBasis } from "../scheme/lobatto.ts";

/** A point along one axis: its cell, and the weights of that cell's nodes. */
interface Location {
  readonly cell: number;
  readonly polynomial: Float64Array;
  readonly linear: Float64Array;
}

const ONLY_LINE: Location = { cell: 0, polynomial: Float64Array.of(1), linear: Float64Array.of(1) };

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
  /** Along a row, and from row to row. */
  private readonly across: Location[];
  private readonly along: Location[];

  /** `points` has ascending coordinates for each axis. */
  constructor(grid: Grid, points: readonly (readonly number[])[]) {
    const locations = points.map((coordinates, axis) =>
      coordinates.map((x) => locate(grid, axis, x)),
    );
    this.grid = grid;
    this.across = grid.dimensions > 1 ? locations[0] : [ONLY_LINE];
    this.along = locations[grid.dimensions - 1];
  }

  /** The values at the lattice's lines that lie in the rows, and the first such line's number. */
  sample(
    name: FieldName,
    rows: Rows,
    table: Float64Array,
  ): { firstLine: number; values: Float64Array } {
    const { order, rowNodes } = this.grid;
    const [least, most] = physicalRange(name);
    const firstLine = this.along.findIndex(({ cell }) => cell >= rows.first);
    const lines = this.along.filter(
      ({ cell }) => cell >= rows.first && cell < rows.first + rows.count,
    );
    const values = new Float64Array(lines.length * this.across.length);
    const width = (rowNodes / order) | 0;
    // The nodes' columns at one line's height: first by the polynomial, then linearly if need be.
    const [curved, straight] = [new Float64Array(width), new Float64Array(width)];
    let at = 0;
    for (const line of lines) {
      const bottom = (line.cell - rows.first) * rowNodes;
      for (let i = 0; i < width; i++) curved[i] = weigh(table, bottom + i, width, line.polynomial);
      for (const { cell, polynomial, linear } of this.across) {
        const left = cell * order;
        let value = weigh(curved, left, 1, polynomial);
        if ((value <= least || value >= most) && value !== table[bottom + left]) {
          for (let i = left; i < left + linear.length; i++)
            straight[i] = weigh(table, bottom + i, width, line.linear);
          value = weigh(straight, left, 1, linear);
          this.linearPoints++;
        }
        values[at++] = value;
      }
    }
    return { firstLine: Math.max(firstLine, 0), values };
  }
}

/** Equal nodes give their value exactly, whatever the weights' round-off. */
function weigh(nodes: Float64Array, first: number, stride: number, weights: Float64Array): number {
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
