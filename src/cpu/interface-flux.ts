import type { Case } from "../case/case.ts";
import { acousticSpeed, llfFlux, physicalFlux } from "../physics/fluxes.ts";
import { NODE_SIZE, Primitive, SPECIES_SIZE } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";
import { fastestSpeed } from "../scheme/time-step.ts";

/** The LLF flux between two states. Fill `left` and `right`, then call `solve`. */
export class InterfaceFlux {
  readonly left = new Float64Array(NODE_SIZE);
  readonly right = new Float64Array(NODE_SIZE);
  readonly leftFlux = new Float64Array(NODE_SIZE);
  readonly rightFlux = new Float64Array(NODE_SIZE);
  readonly flux = new Float64Array(NODE_SIZE);
  private readonly speeds: Float64Array;
  private readonly problem: Case;
  private readonly w = new Primitive();

  constructor(problem: Case) {
    this.problem = problem;
    this.speeds = new Float64Array(NODE_SIZE).fill(fastestSpeed(problem.plasma));
  }

  solve(axis: number): void {
    const { left, right, leftFlux, rightFlux } = this;
    physicalFlux(this.problem.plasma, left, 0, axis, leftFlux);
    physicalFlux(this.problem.plasma, right, 0, axis, rightFlux);
    if (this.problem.acousticLlf) this.findAcousticSpeeds(axis);
    llfFlux(left, leftFlux, right, rightFlux, this.speeds, this.flux);
  }

  private findAcousticSpeeds(axis: number): void {
    for (let s = 0; s < 2; s++) {
      const species = this.problem.plasma.species[s];
      const speed = Math.max(
        acousticSpeed(species, primitive(species, this.left, 0, this.w), axis),
        acousticSpeed(species, primitive(species, this.right, 0, this.w), axis),
      );
      for (let k = 0; k < SPECIES_SIZE; k++) this.speeds[species.offset + k] = speed;
    }
  }
}
