import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { FixedData, NO_CHANNEL } from "../../case/initial/fixed.ts";
import type { Tape } from "../../expression/tape.ts";
import { FIELD, NODE_SIZE, PRESSURE, Primitive, SPECIES_SIZE } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import { primitive } from "../../physics/state.ts";
import type { Grid } from "../../dg/grid.ts";

/**
 * A case on its whole grid, with the data that stay fixed at each node. A state is one array of all
 * nodes in grid order, and a node is named by where it starts in that array.
 */
export class Mesh {
  readonly problem: Case;
  readonly plasma: Plasma;
  readonly grid: Grid;
  readonly elements: readonly number[];
  private readonly fixed: FixedData;
  private readonly fixedValues: Float64Array;

  constructor(problem: Case) {
    this.problem = problem;
    this.plasma = problem.plasma;
    this.grid = gridOf(problem);
    this.elements = Array.from({ length: this.grid.rows * this.grid.rowElements }, (_, i) => i);
    this.fixed = FixedData.of(problem);
    this.fixedValues = this.fixed.values(this.grid.allRows);
  }

  newState(): Float64Array {
    return new Float64Array(this.grid.nodeCount * NODE_SIZE);
  }

  /** Where an element's node number n starts. */
  node(element: number, n: number): number {
    return (element * this.grid.elementNodes + n) * NODE_SIZE;
  }

  nodes(element: number): number[] {
    return this.grid.meanWeights.map((_, n) => this.node(element, n));
  }

  /** An element's lines of nodes along an axis, each from the low face to the high one. */
  lines(element: number, axis: number): number[][] {
    const { grid } = this;
    return grid.lineStarts[axis].map((start) =>
      grid.basis.nodes.map((_, i) => this.node(element, start + i * grid.nodeStride(axis))),
    );
  }

  elementOf(node: number): number {
    return Math.floor(node / (this.grid.elementNodes * NODE_SIZE));
  }

  /** The node's weight in an integral over the domain. */
  volume(node: number): number {
    const { grid } = this;
    const meanWeight = grid.meanWeights[(node / NODE_SIZE) % grid.elementNodes];
    return grid.elementVolume(this.elementOf(node)) * meanWeight;
  }

  /** The element across the low (side 0) or high (1) face, or null at a boundary. */
  neighbour(element: number, axis: number, side: number): number | null {
    const { cells, boundary } = this.grid.axes[axis];
    const step = (2 * side - 1) * this.grid.elementStride(axis);
    if (!this.grid.isAtEdge(element, axis, side)) return element + step;
    return boundary[side] === "periodic" ? element - (cells - 1) * step : null;
  }

  /** Writes the element's mean to `mean`, which is laid out like a node. */
  findMean(state: Float64Array, element: number, mean: Float64Array): void {
    const weights = this.grid.meanWeights;
    const first = this.node(element, 0);
    for (let k = 0; k < NODE_SIZE; k++) {
      let sum = 0;
      for (let n = 0; n < weights.length; n++) sum += weights[n] * state[first + n * NODE_SIZE + k];
      mean[k] = sum;
    }
  }

  /** The mean over an element of the values at its nodes. */
  mean(values: readonly number[]): number {
    return this.grid.meanWeights.reduce((sum, weight, n) => sum + weight * values[n], 0);
  }

  /** The same over its low and its high face across an axis. */
  faceMeans(values: readonly number[], axis: number): number[] {
    const { grid } = this;
    return [0, 1].map((side) =>
      grid.lineStarts[axis].reduce((sum, start) => {
        const weight = (2 * grid.meanWeights[start]) / grid.basis.weights[0];
        return sum + weight * values[grid.faceNode(start, axis, side)];
      }, 0),
    );
  }

  /** Both species' primitives at a node. */
  fluids(state: Float64Array, node: number): Primitive[] {
    return this.plasma.species.map((species) => primitive(species, state, node, new Primitive()));
  }

  backgroundCharge(node: number): number {
    return this.fixedValue(node, this.fixed.backgroundChannel);
  }

  /** The normal field that a wall across this axis holds. */
  heldField(node: number, axis: number): number {
    return this.fixedValue(node, this.fixed.wallChannels[axis]);
  }

  /** Loads the node's terms of place alone into a group of a tape. */
  loadPlace(node: number, tape: Tape, group: number): void {
    const { channels, firstPlaceChannel } = this.fixed;
    tape.load(group, this.fixedValues, (node / NODE_SIZE) * channels + firstPlaceChannel);
  }

  private fixedValue(node: number, channel: number): number {
    if (channel === NO_CHANNEL) return 0;
    return this.fixedValues[(node / NODE_SIZE) * this.fixed.channels + channel];
  }
}

export function newNode(): Float64Array {
  return new Float64Array(NODE_SIZE);
}

export function copyNode(from: Float64Array, node: number, to: Float64Array, at = 0): void {
  for (let k = 0; k < NODE_SIZE; k++) to[at + k] = from[node + k];
}

/** Whether a node's slot holds a recovered pressure, which is no unknown. */
export function isPressure(slot: number): boolean {
  return slot < FIELD && slot % SPECIES_SIZE === PRESSURE;
}

/** Adds `factor` times `change`, which is laid out like a node, to one of `nodes`. */
export function addScaled(
  nodes: Float64Array,
  node: number,
  factor: number,
  change: Float64Array,
): void {
  for (let k = 0; k < NODE_SIZE; k++) nodes[node + k] += factor * change[k];
}
