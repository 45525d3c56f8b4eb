import { MASS, NODE_SIZE, PRESSURE, TAU } from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { inputError } from "../scheme/errors.ts";
import type { Grid } from "../scheme/grid.ts";

/** Transposes each row of the grid, seen as a matrix of groups of four numbers with `width` columns. */
function transposeRows(grid: Grid, from: Nodes, width: number): Float32Array {
  const to = new Float32Array(from.length);
  const rowSize = grid.rowNodes * NODE_SIZE;
  const height = (rowSize / (4 * width)) | 0;
  for (let row = 0, source = 0; row < from.length; row += rowSize) {
    for (let line = 0; line < height; line++) {
      for (let column = 0; column < width; column++) {
        const target = row + 4 * (column * height + line);
        for (let k = 0; k < 4; k++) to[target + k] = from[source++];
      }
    }
  }
  return to;
}

/** From the host's order to the device's, which shaders/kernels/grid.wgsl describes. */
export function toPlanes(grid: Grid, nodes: Nodes): Float32Array {
  return transposeRows(grid, nodes, NODE_SIZE / 4);
}

export function fromPlanes(grid: Grid, planes: Float32Array): Float32Array {
  return transposeRows(grid, planes, grid.rowNodes);
}

/** The shaders square these values, and f32 would flush a smaller square to zero unseen. */
const SMALLEST = 1e-15;
const LARGEST = 1e15;

export function checkFitsF32(plasma: Plasma, nodes: Nodes): void {
  for (const { name, offset } of plasma.species) {
    for (let at = offset; at < nodes.length; at += NODE_SIZE) {
      const least = Math.min(nodes[at + MASS], nodes[at + PRESSURE]);
      const most = Math.max(nodes[at + MASS], nodes[at + TAU]);
      if (least >= SMALLEST && most <= LARGEST) continue;
      throw inputError(
        `The ${name} density, pressure or energy reaches ${(least < SMALLEST ? least : most).toExponential(2)}, outside the range of 1e-15 to 1e15 that the GPU's f32 can work in. Choose units nearer 1, or use the CPU back end.`,
      );
    }
  }
}
