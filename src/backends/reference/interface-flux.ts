import type { Case } from "../../case/case.ts";
import { poyntingFlux } from "../../physics/energy.ts";
import { acousticSpeed, llfFlux, physicalFlux } from "../../physics/fluxes.ts";
import { MASS, NODE_SIZE, Primitive, SPECIES_SIZE, TAU } from "../../physics/layout.ts";
import { primitive } from "../../physics/state.ts";
import { fastestSpeed } from "../../dg/time-step.ts";

/** The LLF flux between two nodes, at the case's choice of speeds. */
export class InterfaceFlux {
  readonly fieldSpeed: number;
  private readonly flux = new Float64Array(NODE_SIZE);
  private readonly rightFlux = new Float64Array(NODE_SIZE);
  private readonly speeds: Float64Array;
  private readonly problem: Case;
  private readonly w = new Primitive();

  constructor(problem: Case) {
    this.problem = problem;
    this.fieldSpeed = fastestSpeed(problem.plasma);
    this.speeds = new Float64Array(NODE_SIZE).fill(this.fieldSpeed);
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

  /** The flux of the total energy, for the nodes that `between` has just had. */
  energyFlux(nodes: Float64Array, left: number, right: number, axis: number): number {
    const { plasma } = this.problem;
    let sum = poyntingFlux(plasma, nodes, left, right, axis, this.fieldSpeed);
    for (const { offset } of plasma.species)
      sum += this.flux[offset + MASS] + this.flux[offset + TAU];
    return sum;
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
