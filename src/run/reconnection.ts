import { ELECTRIC, MAGNETIC, NODE_SIZE } from "../physics/layout.ts";
import type { Grid } from "../scheme/grid.ts";
import { readBands } from "../scheme/solver.ts";
import type { Solver } from "../scheme/solver.ts";

/**
 * The flux ½∫|By(x, y)|dx / b0, and its rate of change by Faraday's law, ∂By/∂t = ∂Ez/∂x − ∂Ex/∂z.
 * In 3D they are means over z. Where y is a face, they are the means of its two sides.
 */
export async function reconnection(
  grid: Grid,
  solver: Solver,
  { y, b0 }: { y: number; b0: number },
): Promise<{ flux: number; rate: number }> {
  const sides = grid.cellsAt(1, y);
  const bands =
    grid.dimensions === 2
      ? await Promise.all(sides.map(({ cell }) => solver.read({ first: cell, count: 1 })))
      : readBands(solver, grid);
  let [flux, rate] = [0, 0];
  for await (const { first, count, nodes } of bands) {
    for (let i = 0; i < count * grid.rowElements; i++) {
      const element = first * grid.rowElements + i;
      const side = sides.find(({ cell }) => cell === grid.cellIndex(element, 1));
      if (!side) continue;
      const onPlane = (node: number, variable: number): number =>
        side.weights.reduce(
          (sum, share, j) =>
            sum +
            share *
              nodes[(i * grid.elementNodes + node + j * grid.nodeStride(1)) * NODE_SIZE + variable],
          0,
        );
      const slope = (node: number, variable: number, axis: number): number => {
        if (axis >= grid.dimensions) return 0;
        const own = grid.nodeIndex(node, axis);
        const terms = grid.basis.derivative[own].map(
          (d, j) => d * onPlane(node + (j - own) * grid.nodeStride(axis), variable),
        );
        return (2 * terms.reduce((a, b) => a + b)) / grid.elementWidth(element, axis);
      };
      const area =
        (2 * grid.elementVolume(element)) / (grid.width(1, side.cell) * grid.basis.weights[0]);
      for (const node of grid.lineStarts[1]) {
        const by = area * grid.meanWeights[node] * onPlane(node, MAGNETIC + 1);
        flux += Math.abs(by);
        rate +=
          Math.sign(by) *
          area *
          grid.meanWeights[node] *
          (slope(node, ELECTRIC + 2, 0) - slope(node, ELECTRIC, 2));
      }
    }
  }
  const depth = grid.dimensions === 2 ? 1 : grid.axes[2].high - grid.axes[2].low;
  const divisor = 2 * sides.length * depth * b0;
  return { flux: flux / divisor, rate: rate / divisor };
}
