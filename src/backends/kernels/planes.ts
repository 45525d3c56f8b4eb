// Between the host's order of a state and the device's, which shaders/grid/grid.wgsl describes.
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Nodes } from "../../physics/layout.ts";
import type { Grid } from "../../dg/grid.ts";

/** `units` has the device's unit for each of a node's numbers. */
export function toPlanes(
  grid: Grid,
  nodes: Nodes,
  units: Float64Array,
  planes: Float32Array,
): void {
  const { rowNodes } = grid;
  const factors = units.map((unit) => 1 / unit);
  for (let row = 0, at = 0; row < nodes.length; row += rowNodes * NODE_SIZE) {
    for (let node = 0; node < rowNodes; node++) {
      for (let k = 0; k < NODE_SIZE; k++)
        planes[row + (k & ~3) * rowNodes + 4 * node + (k & 3)] = nodes[at++] * factors[k];
    }
  }
}

export function fromPlanes(
  grid: Grid,
  planes: Float32Array,
  units: Float64Array,
  nodes: Nodes,
): Nodes {
  const { rowNodes } = grid;
  for (let row = 0, from = 0; row < nodes.length; row += rowNodes * NODE_SIZE) {
    for (let k = 0; k < NODE_SIZE; k += 4) {
      const [a, b, c, d] = units.subarray(k, k + 4);
      for (let node = 0, to = row + k; node < rowNodes; node++, to += NODE_SIZE, from += 4) {
        nodes[to] = planes[from] * a;
        nodes[to + 1] = planes[from + 1] * b;
        nodes[to + 2] = planes[from + 2] * c;
        nodes[to + 3] = planes[from + 3] * d;
      }
    }
  }
  return nodes;
}
