import type { Case } from "../../case/case.ts";
import {
  fieldScale,
  fromFluidWaves,
  swapFieldWaves,
  toFluidWaves,
} from "../../physics/eigenvectors.ts";
import { dampedMomentum, keepHeating, shareHeat } from "../../physics/heating.ts";
import {
  FIELD,
  FLUID_VARIABLES,
  NODE_SIZE,
  Primitive,
  SPECIES_SIZE,
} from "../../physics/layout.ts";
import { recoverPressure } from "../../physics/recovery.ts";
import { primitive } from "../../physics/state.ts";
import { reflect } from "../../physics/wall.ts";
import { tvbTolerance } from "../../dg/limiters.ts";
import type { FixedNodes } from "./fixed-nodes.ts";
import { NO_NEIGHBOUR, copyNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

const FIELD_BLOCK = 2;
const newNode = (): Float64Array => new Float64Array(NODE_SIZE);

/**
 * Cockburn and Shu's TVB limiter, in characteristic variables. Where minmod would change a face
 * value of a block (ion, electron or field), the block moves towards a linear one with limited slopes.
 * It moves by the largest cut over the largest wave, and the slopes are held to half the jumps.
 * A sharp switch, or the whole jumps, would amplify round-off to the size of the solution.
 */
export class TvbLimiter {
  private readonly problem: Case;
  private readonly mesh: Mesh;
  private readonly means: Float64Array;
  private readonly mean = newNode();
  private readonly fluids = [new Primitive(), new Primitive()];
  /** Differences across the low and high side: to the neighbour's mean, and to the own face's. */
  private readonly jumps = [newNode(), newNode()];
  private readonly deviations = [newNode(), newNode()];
  private readonly slopes: Float64Array[];
  /** For each block, the largest cut of a wave, and then how far the block moves: from 0 to 1. */
  private readonly troubled = new Float64Array(3);
  /** For each block, its largest wave at a face. */
  private readonly sizes = new Float64Array(3);
  private readonly fixed: FixedNodes;
  private readonly deviation = newNode();
  private readonly heat = new Float64Array(4);

  constructor(problem: Case, mesh: Mesh, fixed: FixedNodes) {
    this.fixed = fixed;
    this.problem = problem;
    this.mesh = mesh;
    this.means = new Float64Array((mesh.end + mesh.first) * NODE_SIZE);
    this.slopes = mesh.grid.axes.map(newNode);
  }

  /** Call once a stage. The halo rows of the result are the caller's to fill. */
  findMeans(state: Float64Array): Float64Array {
    for (let element = this.mesh.first; element < this.mesh.end; element++) {
      this.mesh.mean(state, element, 0, NODE_SIZE, this.mean);
      for (let k = 0; k < NODE_SIZE; k++) this.means[element * NODE_SIZE + k] = this.mean[k];
    }
    return this.means;
  }

  /** Returns how hard it acted on the element, from 0 (not) to 1. */
  limit(state: Float64Array, element: number): number {
    const { troubled, sizes, mean } = this;
    copyNode(this.means, element * NODE_SIZE, mean);
    for (let s = 0; s < 2; s++) {
      const species = this.problem.plasma.species[s];
      recoverPressure(species, mean, 0);
      primitive(species, mean, 0, this.fluids[s]);
    }
    for (let block = 0; block < 3; block++) troubled[block] = sizes[block] = 0;
    for (let axis = 0; axis < this.slopes.length; axis++) {
      this.findDifferences(state, element, axis);
      this.limitSlope(element, axis);
    }
    for (let block = 0; block < 3; block++) troubled[block] &&= troubled[block] / sizes[block];
    const hardest = Math.max(troubled[0], troubled[1], troubled[FIELD_BLOCK]);
    if (hardest === 0) return 0;
    const heats = this.problem.fieldHeating && troubled[FIELD_BLOCK] > 0;
    if (heats) this.addFieldDeviation(state, element, 1, this.heat.fill(0));
    this.linearise(state, element);
    if (heats) this.returnHeat(state, element);
    return hardest;
  }

  /** Adds what the field's momentum and energy exceed those of its mean by, times `sign`. */
  private addFieldDeviation(
    state: Float64Array,
    element: number,
    sign: number,
    sum: Float64Array,
  ): void {
    const { grid, elementSize } = this.mesh;
    for (let n = 0; n < grid.elementNodes; n++) {
      const at = element * elementSize + n * NODE_SIZE;
      for (let k = FIELD; k < NODE_SIZE; k++) this.deviation[k] = state[at + k] - this.mean[k];
      dampedMomentum(this.problem.plasma, this.deviation, sign * grid.meanWeights[n], sum);
    }
  }

  /** Gives the fluids what flattening took from the field, spread evenly over the element. */
  private returnHeat(state: Float64Array, element: number): void {
    const { heat } = this;
    const { elementSize } = this.mesh;
    this.addFieldDeviation(state, element, -1, heat);
    keepHeating(heat);
    for (let at = element * elementSize; at < (element + 1) * elementSize; at += NODE_SIZE)
      shareHeat(this.problem.plasma, this.mean, 0, heat, 1, state, at);
  }

  /** The mean of the normal field that a wall holds on the element's face. */
  private heldOnFace(element: number, axis: number, side: number): number {
    const { grid, elementSize } = this.mesh;
    let held = 0;
    for (const start of grid.lineStarts[axis]) {
      const node = element * elementSize + grid.faceNode(start, axis, side) * NODE_SIZE;
      held += grid.meanWeights[start] * this.fixed.held(node, axis);
    }
    return (2 * held) / grid.basis.weights[0];
  }

  private findDifferences(state: Float64Array, element: number, axis: number): void {
    const { mesh, mean } = this;
    const { grid } = mesh;
    const slope = this.slopes[axis];
    for (let side = 0; side < 2; side++) {
      const jump = this.jumps[side];
      const neighbour = mesh.neighbour(element, axis, side);
      copyNode(this.means, (neighbour === NO_NEIGHBOUR ? element : neighbour) * NODE_SIZE, jump);
      if (neighbour === NO_NEIGHBOUR && grid.axes[axis].boundary[side] === "wall")
        reflect(jump, axis, this.heldOnFace(element, axis, side));
      for (let k = 0; k < NODE_SIZE; k++) {
        jump[k] = (2 * side - 1) * (jump[k] - mean[k]);
        this.deviations[side][k] = slope[k] = 0;
      }
    }
    for (let n = 0; n < grid.elementNodes; n++) {
      const i = grid.nodeIndex(n, axis);
      const xi = grid.basis.nodes[i];
      // The slope is the projection on ξ. At order 2 the quadrature gives ξ² the mean 1, not 1/3.
      const slopeWeight = (grid.order === 2 ? 1 : 3) * grid.meanWeights[n] * xi;
      const faceWeight = (2 * grid.meanWeights[n] * xi) / grid.basis.weights[0];
      const at = element * mesh.elementSize + n * NODE_SIZE;
      for (let k = 0; k < NODE_SIZE; k++) {
        const change = state[at + k] - mean[k];
        slope[k] += slopeWeight * change;
        if (Math.abs(xi) === 1) this.deviations[i === 0 ? 0 : 1][k] += faceWeight * change;
      }
    }
  }

  private limitSlope(element: number, axis: number): void {
    const { jumps, deviations, fluids, troubled, sizes } = this;
    const { species } = this.problem.plasma;
    const slope = this.slopes[axis];
    const { grid } = this.mesh;
    const width = grid.elementWidth(this.mesh.globalElement(element), axis);
    const leftAlone = tvbTolerance(grid.axes[axis], width, this.problem.tvbConstant);
    const below = this.linearShare(element, axis, 0);
    const above = this.linearShare(element, axis, 1);
    const fieldSize = fieldScale(this.problem.plasma, this.mean, 0);
    this.toWaves(axis, slope);
    for (let side = 0; side < 2; side++) {
      this.toWaves(axis, jumps[side]);
      this.toWaves(axis, deviations[side]);
    }
    for (let k = 0; k < NODE_SIZE; k++) {
      if (isPressureSlot(k)) continue;
      const block = blockOf(k);
      const tolerance = leftAlone * (block === FIELD_BLOCK ? fieldSize : 1);
      for (let side = 0; side < 2; side++) {
        const a = deviations[side][k];
        const limited = minmod(a, jumps[0][k], jumps[1][k], tolerance);
        sizes[block] = Math.max(sizes[block], Math.abs(a));
        if (limited !== a) troubled[block] = Math.max(troubled[block], Math.abs(a - limited));
      }
      slope[k] = minmod(slope[k], below * jumps[0][k], above * jumps[1][k], tolerance);
    }
    for (let s = 0; s < 2; s++) fromFluidWaves(species[s], fluids[s], axis, slope);
    swapFieldWaves(axis, slope);
  }

  /** The share of the jump to a neighbour's mean that a straight line has at the face: ½ on even cells. */
  private linearShare(element: number, axis: number, side: number): number {
    const { mesh } = this;
    if (mesh.neighbour(element, axis, side) === NO_NEIGHBOUR) return 0.5;
    const cell = mesh.grid.cellIndex(mesh.globalElement(element), axis);
    const width = mesh.grid.width(axis, cell);
    return width / (width + mesh.grid.width(axis, cell + 2 * side - 1));
  }

  private toWaves(axis: number, difference: Float64Array): void {
    for (let s = 0; s < 2; s++)
      toFluidWaves(this.problem.plasma.species[s], this.fluids[s], axis, difference);
    swapFieldWaves(axis, difference);
  }

  private linearise(state: Float64Array, element: number): void {
    const { grid, elementSize } = this.mesh;
    for (let k = 0; k < NODE_SIZE; k++) {
      const flattening = this.troubled[blockOf(k)];
      if (isPressureSlot(k) || flattening === 0) continue;
      for (let n = 0; n < grid.elementNodes; n++) {
        let change = 0;
        for (let axis = 0; axis < grid.dimensions; axis++) {
          change += this.slopes[axis][k] * grid.basis.nodes[grid.nodeIndex(n, axis)];
        }
        const at = element * elementSize + n * NODE_SIZE + k;
        state[at] += flattening * (this.mean[k] + change - state[at]);
      }
    }
  }
}

/** minmod(a, below, above), but never nearer to 0 than the tolerance. */
function minmod(a: number, below: number, above: number, tolerance: number): number {
  const least = Math.min(-tolerance, Math.max(below, above));
  const most = Math.max(tolerance, Math.min(below, above));
  return Math.min(Math.max(a, least), most);
}

function blockOf(slot: number): number {
  return slot >= FIELD ? FIELD_BLOCK : slot >= SPECIES_SIZE ? 1 : 0;
}

function isPressureSlot(slot: number): boolean {
  return slot < FIELD && slot % SPECIES_SIZE === FLUID_VARIABLES;
}
