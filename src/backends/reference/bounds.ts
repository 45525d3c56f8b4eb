import { boundScale } from "../../physics/bounds.ts";
import { FIELD, FLUID_VARIABLES, NODE_SIZE } from "../../physics/layout.ts";
import type { Plasma, Species } from "../../physics/layout.ts";
import { isAdmissible, recoverPressure } from "../../physics/recovery.ts";
import type { Failure } from "../../dg/solver.ts";
import type { Mesh } from "./mesh.ts";

/** Makes a freshly updated element physical: the bound-preserving limiter, then recovery. */
export class Bounds {
  /** Elements changed so far. */
  limited = 0;
  private readonly plasma: Plasma;
  private readonly mesh: Mesh;
  private readonly activity: Float32Array;
  private readonly mean = new Float64Array(NODE_SIZE);

  constructor(plasma: Plasma, mesh: Mesh, activity: Float32Array) {
    this.plasma = plasma;
    this.mesh = mesh;
    this.activity = activity;
  }

  /** Returns the block that could not be made physical, if there is one. */
  enforce(state: Float64Array, element: number): Failure["block"] | null {
    const start = element * this.mesh.elementSize;
    const end = start + this.mesh.elementSize;
    let limited = false;
    for (let s = 0; s < 2; s++) {
      const species = this.plasma.species[s];
      if (!this.findMean(state, element, species)) return species.name;
      if (this.scaleTowardsMean(state, element, species)) limited = true;
      for (let node = start; node < end; node += NODE_SIZE) {
        if (!recoverPressure(species, state, node)) return species.name;
      }
    }
    if (limited) this.limited++;
    let size = 0;
    for (let node = start; node < end; node += NODE_SIZE) {
      for (let k = FIELD; k < NODE_SIZE; k++) size += Math.abs(state[node + k]);
    }
    return size < Infinity ? null : "field";
  }

  private findMean(state: Float64Array, element: number, { offset }: Species): boolean {
    this.mesh.mean(state, element, offset, FLUID_VARIABLES, this.mean);
    return isAdmissible(this.mean, offset);
  }

  private scaleTowardsMean(state: Float64Array, element: number, { offset }: Species): boolean {
    const { mean } = this;
    const start = element * this.mesh.elementSize;
    const end = start + this.mesh.elementSize;
    let theta = 1;
    for (let node = start; node < end; node += NODE_SIZE) {
      theta = Math.min(theta, boundScale(mean, offset, state, node + offset));
    }
    if (theta === 1) return false;
    for (let node = start; node < end; node += NODE_SIZE) {
      for (let k = offset; k < offset + FLUID_VARIABLES; k++) {
        state[node + k] = mean[k] + theta * (state[node + k] - mean[k]);
      }
    }
    this.activity[element] = Math.max(this.activity[element], 1 - theta);
    return true;
  }
}
