import { boundScale } from "../../physics/bounds.ts";
import { FIELD, FLUID_VARIABLES, NODE_SIZE } from "../../physics/layout.ts";
import { isAdmissible, recoverPressure } from "../../physics/recovery.ts";
import type { Failure } from "../../dg/solver.ts";
import { newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

const mean = newNode();

/**
 * Makes a freshly updated element physical: each species becomes mean + θ (U − mean), and its pressure
 * is recovered. Returns the largest 1 − θ, and the block that could not be made physical, if any.
 */
export function enforceBounds(
  mesh: Mesh,
  state: Float64Array,
  element: number,
): { cut: number; failed: Failure["block"] | null } {
  const nodes = mesh.nodes(element);
  mesh.findMean(state, element, mean);
  let cut = 0;
  for (const species of mesh.plasma.species) {
    const { offset, name } = species;
    if (!isAdmissible(mean, offset)) return { cut, failed: name };
    let theta = 1;
    for (const node of nodes)
      theta = Math.min(theta, boundScale(mean, offset, state, node + offset));
    cut = Math.max(cut, 1 - theta);
    for (const node of nodes) {
      if (theta !== 1)
        for (let k = offset; k < offset + FLUID_VARIABLES; k++)
          state[node + k] = mean[k] + theta * (state[node + k] - mean[k]);
      if (!recoverPressure(species, state, node)) return { cut, failed: name };
    }
  }
  let size = 0;
  for (const node of nodes)
    for (let k = FIELD; k < NODE_SIZE; k++) size += Math.abs(state[node + k]);
  return { cut, failed: size < Infinity ? null : "field" };
}
