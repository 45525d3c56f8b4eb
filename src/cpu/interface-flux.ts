import type { Case } from "../case/case.ts";
import { acousticSpeed, llfFlux, physicalFlux } from "../physics/fluxes.ts";
import { NODE_SIZE, Primitive, SPECIES_SIZE } from "../physics/layout.ts";
import { primitive } from "../physics/state.ts";
import { fastestSpeed } from "../scheme/time-step.ts";

/** The LLF flux between two nodes, at the case's choice of speeds. */
export class InterfaceFlux {
  private readonly flux = new Float64Array(NODE_SIZE);
  private readonly rightFlux = new Float64Array(NODE_SIZE);
  private readonly speeds: Float64Array;
  private readonly problem: Case;
  private readonly w = new Primitive();

  constructor(problem: Case) {
    this.problem = problem;
    this.speeds = new Float64Array(NODE_SIZE).fill(fastestSpeed(problem.plasma));
  }

  /** The next call overwrites the result. */
  between(nodes: Float64Array, left: number, right: number, axis: number): Float64Array {
    const { flux, rightFlux } = this;
    physicalFlux(this.problem.plasma, nodes, left, axis, flux);
    physicalFlux(this.problem.plasma, nodes, right, axis, rightFlux);
    if (this.problem.acousticLlf) this.findAcousticSpeeds(nodes, left, right, axis);
    llfFlux(nodes, left, right, this.speeds, flux, rightFlux);
    return flux;
  }

  private findAcousticSpeeds(nodes: Float64Array, left: number, right: number, axis: number): void {
    for (let s = 0; s < 2; s++) {
      const species = this.problem.plasma.species[s];
      const speed = Math.max(
        acousticSpeed(species, primitive(species, nodes, left, this.w), axis),
        acousticSpeed(species, primitive(species, nodes, right, this.w), axis),
      );
      for (let k = 0; k < SPECIES_SIZE; k++) this.speeds[species.offset + k] = speed;
    }
  }
}
