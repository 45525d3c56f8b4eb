import type { Case } from "../case/case.ts";
import { fromFluidWaves, swapFieldWaves, toFluidWaves } from "../physics/eigenvectors.ts";
import { FIELD, FLUID_VARIABLES, NODE_SIZE, Primitive, SPECIES_SIZE } from "../physics/layout.ts";
import { recoverPressure } from "../physics/recovery.ts";
import { primitive } from "../physics/state.ts";
import { reflect } from "../physics/wall.ts";
import { tvbTolerances } from "../scheme/limiters.ts";
import { NO_NEIGHBOUR, copyNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

const FIELD_BLOCK = 2;
const newNode = (): Float64Array => new Float64Array(NODE_SIZE);

/**
 * Cockburn and Shu's TVB limiter, in characteristic variables. Where minmod would change a face
 * value of a block (ion, electron or field), the block becomes linear, with limited slopes.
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
  private readonly tolerances: number[];
  private readonly troubled = [false, false, false];

  constructor(problem: Case, mesh: Mesh) {
    this.problem = problem;
    this.mesh = mesh;
    this.means = new Float64Array((mesh.end + mesh.first) * NODE_SIZE);
    this.tolerances = tvbTolerances(problem.axes, problem.tvbConstant);
    this.slopes = mesh.grid.axes.map(newNode);
  }

  /** Call once a stage, with the halo rows in place. */
  findMeans(state: Float64Array): void {
    for (let element = 0; element * NODE_SIZE < this.means.length; element++) {
      this.mesh.mean(state, element, 0, NODE_SIZE, this.mean);
      for (let k = 0; k < NODE_SIZE; k++) this.means[element * NODE_SIZE + k] = this.mean[k];
    }
  }

  /** Returns whether it changed the element. */
  limit(state: Float64Array, element: number): boolean {
    const { troubled, mean } = this;
    copyNode(this.means, element * NODE_SIZE, mean);
    for (let s = 0; s < 2; s++) {
      const species = this.problem.plasma.species[s];
      recoverPressure(species, mean, 0);
      primitive(species, mean, 0, this.fluids[s]);
    }
    troubled[0] = troubled[1] = troubled[FIELD_BLOCK] = false;
    for (let axis = 0; axis < this.slopes.length; axis++) {
      this.findDifferences(state, element, axis);
      this.limitSlope(axis);
    }
    if (!troubled[0] && !troubled[1] && !troubled[FIELD_BLOCK]) return false;
    this.linearise(state, element);
    return true;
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
        reflect(jump, axis);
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

  private limitSlope(axis: number): void {
    const { jumps, deviations, fluids } = this;
    const { species } = this.problem.plasma;
    const slope = this.slopes[axis];
    const tolerance = this.tolerances[axis];
    this.toWaves(axis, slope);
    for (let side = 0; side < 2; side++) {
      this.toWaves(axis, jumps[side]);
      this.toWaves(axis, deviations[side]);
    }
    for (let k = 0; k < NODE_SIZE; k++) {
      if (isPressureSlot(k)) continue;
      // minmod(a, jumps) is a, held to this interval.
      const least = Math.min(0, Math.max(jumps[0][k], jumps[1][k]));
      const most = Math.max(0, Math.min(jumps[0][k], jumps[1][k]));
      for (let side = 0; side < 2; side++) {
        const a = deviations[side][k];
        if (Math.abs(a) > tolerance && (a < least || a > most)) this.troubled[blockOf(k)] = true;
      }
      if (Math.abs(slope[k]) > tolerance) slope[k] = Math.min(Math.max(slope[k], least), most);
    }
    for (let s = 0; s < 2; s++) fromFluidWaves(species[s], fluids[s], axis, slope);
    swapFieldWaves(axis, slope);
  }

  private toWaves(axis: number, difference: Float64Array): void {
    for (let s = 0; s < 2; s++)
      toFluidWaves(this.problem.plasma.species[s], this.fluids[s], axis, difference);
    swapFieldWaves(axis, difference);
  }

  private linearise(state: Float64Array, element: number): void {
    const { grid, elementSize } = this.mesh;
    for (let k = 0; k < NODE_SIZE; k++) {
      if (isPressureSlot(k) || !this.troubled[blockOf(k)]) continue;
      for (let n = 0; n < grid.elementNodes; n++) {
        let change = 0;
        for (let axis = 0; axis < grid.dimensions; axis++) {
          change += this.slopes[axis][k] * grid.basis.nodes[grid.nodeIndex(n, axis)];
        }
        state[element * elementSize + n * NODE_SIZE + k] = this.mean[k] + change;
      }
    }
  }
}

function blockOf(slot: number): number {
  return slot >= FIELD ? FIELD_BLOCK : slot >= SPECIES_SIZE ? 1 : 0;
}

function isPressureSlot(slot: number): boolean {
  return slot < FIELD && slot % SPECIES_SIZE === FLUID_VARIABLES;
}
