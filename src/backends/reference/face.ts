import { fluidSpeed } from "../../case/case.ts";
import { acousticSpeed, hllcFlux, llfFlux, physicalFlux } from "../../physics/fluxes.ts";
import { dampedMomentum } from "../../physics/heating.ts";
import { FIELD, NODE_SIZE, SPECIES_SIZE } from "../../physics/layout.ts";
import { fastestSpeed } from "../../dg/time-step.ts";
import type { Blend } from "./indicator.ts";
import { copyNode, newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";
import { gentler } from "./reconstruction.ts";

/** Where a pair of nodes has the one on the low side of a face, and the one on its high side. */
export const [LOW, HIGH] = [0, NODE_SIZE];
const [highFlux, sharpFlux, jump, speeds] = [newNode(), newNode(), newNode(), newNode()];

/** The flux through one face of an element or of a subcell. */
export class Face {
  readonly sides = new Float64Array(2 * NODE_SIZE);
  readonly flux = newNode();
  /** Half of the momentum and energy that the flux takes from the field. */
  readonly heat = new Float64Array(4);
  private readonly mesh: Mesh;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  /** `contact` is HLLC's weight, where the case has that flux. */
  between(
    below: Float64Array,
    low: number,
    above: Float64Array,
    high: number,
    axis: number,
    contact = 1,
  ): void {
    const { sides } = this;
    const { plasma } = this.mesh;
    copyNode(below, low, sides, LOW);
    copyNode(above, high, sides, HIGH);
    this.findFlux(sides, axis, contact, this.flux);
    // LLF takes Λ times the momentum and energy of the jump out of the field.
    for (let k = FIELD; k < NODE_SIZE; k++) jump[k] = sides[HIGH + k] - sides[LOW + k];
    dampedMomentum(plasma, jump, 0.5 * fastestSpeed(plasma), this.heat.fill(0));
  }

  /**
   * Raises it to second order, given the reconstructed pair. The field keeps the nodes' central flux.
   * Its whole jump is damped by one factor, so that what it loses has a field's momentum and energy.
   */
  sharpen(pair: Float64Array, axis: number, contact: number): void {
    const { flux, heat } = this;
    this.findFlux(pair, axis, contact, sharpFlux);
    flux.set(sharpFlux.subarray(0, FIELD));
    let [left, whole] = [0, 0];
    for (let k = FIELD; k < NODE_SIZE; k++) {
      left += jump[k] * gentler(pair[HIGH + k] - pair[LOW + k], jump[k]);
      whole += jump[k] * jump[k];
    }
    const damped = whole > 0 ? left / whole : 0;
    for (let k = FIELD; k < NODE_SIZE; k++) flux[k] += 0.5 * speeds[k] * (1 - damped) * jump[k];
    for (let k = 0; k < heat.length; k++) heat[k] *= damped;
  }

  /** Leaves the subcell scheme's shares of it. */
  scale({ fluid, field }: Blend): void {
    const { flux, heat } = this;
    for (let k = 0; k < NODE_SIZE; k++) flux[k] *= k < FIELD ? fluid : field;
    for (let k = 0; k < heat.length; k++) heat[k] *= field;
  }

  private findFlux(pair: Float64Array, axis: number, contact: number, flux: Float64Array): void {
    const { problem, plasma } = this.mesh;
    speeds.fill(fluidSpeed(problem)).fill(fastestSpeed(plasma), FIELD);
    if (problem.acousticLlf) {
      const fluids = [LOW, HIGH].map((node) => this.mesh.fluids(pair, node));
      plasma.species.forEach((species, s) => {
        const [low, high] = fluids.map((w) => acousticSpeed(species, w[s], axis));
        speeds.fill(Math.max(low, high), species.offset, species.offset + SPECIES_SIZE);
      });
    }
    physicalFlux(plasma, pair, LOW, axis, flux);
    physicalFlux(plasma, pair, HIGH, axis, highFlux);
    llfFlux(pair, LOW, HIGH, speeds, flux, highFlux);
    if (problem.flux !== "hllc") return;
    for (const species of plasma.species)
      hllcFlux(species, pair, LOW, HIGH, axis, speeds[species.offset], contact, flux);
  }
}
