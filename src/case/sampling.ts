import { AXIS_NAMES } from "../scheme/grid.ts";
import type { Grid, Rows } from "../scheme/grid.ts";

/**
 * Where a formula is evaluated for a node. A face node sits a few ulp inside its element, so that
 * on a jump it takes its own element's side.
 */
export function samplePosition(grid: Grid, axis: number, cell: number, index: number): number {
  const { low, high } = grid.axes[axis];
  const inward = index === 0 ? 1 : index === grid.order - 1 ? -1 : 0;
  const nudge = 16 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high));
  return grid.coordinate(axis, cell, grid.basis.nodes[index]) + inward * nudge;
}

/** Calls `visit` for each node of the rows, in grid order. In 1D, y is 0. */
export function forEachNode(
  grid: Grid,
  rows: Rows,
  visit: (node: number, x: number, y: number) => void,
): void {
  const lines = grid.elementNodes / grid.order;
  let node = 0;
  const end = (rows.first + rows.count) * grid.rowElements;
  for (let element = rows.first * grid.rowElements; element < end; element++) {
    const column = grid.cellIndex(element, 0);
    for (let j = 0; j < lines; j++) {
      const y = grid.dimensions > 1 ? samplePosition(grid, 1, grid.cellIndex(element, 1), j) : 0;
      for (let i = 0; i < grid.order; i++) visit(node++, samplePosition(grid, 0, column, i), y);
    }
  }
}

/** A few thousand nodes: those of evenly spread cells, among them the first, last and middle one. */
export function spreadPositions(grid: Grid): (readonly [number, number])[] {
  const parts = grid.dimensions === 1 ? 2048 : 20;
  const [xs, ys = [0]] = grid.axes.map(({ cells }, axis) => {
    const chosen = Array.from({ length: parts + 1 }, (_, i) =>
      Math.min(Math.floor((i * cells) / parts), cells - 1),
    );
    return [...new Set(chosen)].flatMap((cell) =>
      grid.basis.nodes.map((_, i) => samplePosition(grid, axis, cell, i)),
    );
  });
  return ys.flatMap((y) => xs.map((x) => [x, y] as const));
}

/** Where a formula is evaluated for one node of an element. */
export function nodePosition(grid: Grid, element: number, node: number): [number, number] {
  const [x, y = 0] = grid.axes.map((_, axis) =>
    samplePosition(grid, axis, grid.cellIndex(element, axis), grid.nodeIndex(node, axis)),
  );
  return [x, y];
}

/** "x = 0.25, y = -1.5" */
export function describePosition(grid: Grid, position: readonly number[]): string {
  return grid.spacing
    .map((width, axis) => {
      const value = Math.abs(position[axis]) < 1e-6 * width ? 0 : position[axis];
      return `${AXIS_NAMES[axis]} = ${Number(value.toPrecision(6))}`;
    })
    .join(", ");
}
