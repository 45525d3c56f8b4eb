import { MASS, NODE_SIZE, PRESSURE, TAU } from "../physics/layout.ts";
import type { Nodes, Plasma } from "../physics/layout.ts";
import { inputError } from "../scheme/errors.ts";
import type { Grid } from "../scheme/grid.ts";

/** Calls `move` for each number of whole rows, with its index among nodes and among planes. */
function forEachPlace(
  grid: Grid,
  length: number,
  move: (inNodes: number, inPlanes: number) => void,
): void {
  const { rowNodes } = grid;
  for (let row = 0; row < length; row += rowNodes * NODE_SIZE) {
    for (let node = 0; node < rowNodes; node++) {
      for (let k = 0; k < NODE_SIZE; k++) {
        move(row + node * NODE_SIZE + k, row + 4 * ((k >> 2) * rowNodes + node) + (k & 3));
      }
    }
  }
}

/** From the host's order to the device's, which shaders/kernels/grid.wgsl describes. */
export function toPlanes(grid: Grid, nodes: Nodes): Float32Array {
  const planes = new Float32Array(nodes.length);
  forEachPlace(grid, nodes.length, (inNodes, inPlanes) => (planes[inPlanes] = nodes[inNodes]));
  return planes;
}

export function fromPlanes(grid: Grid, planes: Float32Array): Float32Array {
  const nodes = new Float32Array(planes.length);
  forEachPlace(grid, planes.length, (inNodes, inPlanes) => (nodes[inNodes] = planes[inPlanes]));
  return nodes;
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
