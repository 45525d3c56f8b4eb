import { NODE_SIZE } from "../../physics/layout.ts";
import type { Grid, Rows } from "../../dg/grid.ts";

export const NO_NEIGHBOUR = -1;

/**
 * The elements that one CPU solver holds: its own rows, between two halo rows. Elements are
 * numbered locally, from the low halo row on.
 */
export class Mesh {
  readonly grid: Grid;
  readonly rows: Rows;
  /** The owned elements are first ≤ element < end. */
  readonly first: number;
  readonly end: number;
  /** Numbers an element, and a row. */
  readonly elementSize: number;
  readonly rowSize: number;
  /** Where a state has one spare node, after its high halo row, for what lies beyond a boundary. */
  readonly ghost: number;
  private readonly neighbours: Int32Array;
  private readonly scales: Float64Array;
  private readonly weights: Float64Array;

  constructor(grid: Grid, rows: Rows) {
    this.grid = grid;
    this.rows = rows;
    this.first = grid.rowElements;
    this.end = ((rows.count + 1) * grid.rowElements) | 0;
    this.elementSize = grid.elementNodes * NODE_SIZE;
    this.rowSize = grid.rowNodes * NODE_SIZE;
    this.ghost = (this.end + this.first) * this.elementSize;
    this.weights = Float64Array.from(grid.meanWeights);
    this.neighbours = new Int32Array(this.end * grid.dimensions * 2);
    this.scales = new Float64Array((this.end + this.first) * grid.dimensions);
    for (let element = this.first; element < this.end; element++) {
      for (let axis = 0; axis < grid.dimensions; axis++)
        this.scales[element * grid.dimensions + axis] =
          2 / grid.elementWidth(this.globalElement(element), axis);
      for (let face = 0; face < 2 * grid.dimensions; face++) {
        this.neighbours[2 * element * grid.dimensions + face] = this.find(
          element,
          face >> 1,
          face & 1,
        );
      }
    }
  }

  newState(): Float64Array {
    return new Float64Array(this.ghost + NODE_SIZE);
  }

  /** The part of `values` for some owned rows, where a row has `perRow` values. */
  view<T extends Float64Array | Float32Array>(values: T, rows: Rows, perRow: number): T {
    const row = rows.first - this.rows.first + 1;
    return values.subarray(row * perRow, (row + rows.count) * perRow) as T;
  }

  globalElement(element: number): number {
    return element + (this.rows.first - 1) * this.grid.rowElements;
  }

  /** 2/Δx of an owned element. For any other it is 0. */
  scale(element: number, axis: number): number {
    return element === NO_NEIGHBOUR ? 0 : this.scales[element * this.grid.dimensions + axis];
  }

  volume(element: number): number {
    return this.grid.elementVolume(this.globalElement(element));
  }

  owns(element: number): boolean {
    return element >= this.first && element < this.end;
  }

  /** The element across the low (side 0) or high (1) face, or NO_NEIGHBOUR at a boundary. */
  neighbour(element: number, axis: number, side: number): number {
    return this.neighbours[2 * (element * this.grid.dimensions + axis) + side];
  }

  /** Writes the element's mean of `count` variables, from `offset` on, to the same place in `mean`. */
  mean(
    state: Float64Array,
    element: number,
    offset: number,
    count: number,
    mean: Float64Array,
  ): void {
    const weights = this.weights;
    for (let k = offset; k < offset + count; k++) {
      const at = element * this.elementSize + k;
      let sum = 0;
      for (let n = 0; n < weights.length; n++) sum += weights[n] * state[at + n * NODE_SIZE];
      mean[k] = sum;
    }
  }

  private find(element: number, axis: number, side: number): number {
    const { grid } = this;
    const { cells, boundary } = grid.axes[axis];
    const step = (2 * side - 1) * grid.elementStride(axis);
    if (!grid.isAtEdge(this.globalElement(element), axis, side)) return element + step;
    if (boundary[side] !== "periodic") return NO_NEIGHBOUR;
    const inHalo = axis === grid.dimensions - 1 && this.rows.count < grid.rows;
    return inHalo ? element + step : element - (cells - 1) * step;
  }
}

export function copyNode(from: Float64Array, at: number, to: Float64Array): void {
  for (let k = 0; k < NODE_SIZE; k++) to[k] = from[at + k];
}
