import { hasFriction } from "../../case/case.ts";
import { poyntingFlux } from "../../physics/energy.ts";
import { acousticSpeed, entropyConservativeFlux, llfFlux } from "../../physics/fluxes.ts";
import { maxwellFlux, physicalFlux } from "../../physics/fluxes.ts";
import { carriedCharges } from "../../physics/gauss.ts";
import { dampedMomentum, shareHeat } from "../../physics/heating.ts";
import { FIELD, MASS, NODE_SIZE, PHI, PSI, SPECIES_SIZE, TAU } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import { recoverPressure } from "../../physics/recovery.ts";
import { electromagneticSource, frictionSource } from "../../physics/sources.ts";
import { freeNormalField, reflect } from "../../physics/wall.ts";
import { fastestSpeed } from "../../dg/time-step.ts";
import type { Driver } from "./driver.ts";
import { addScaled, copyNode, newNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

/** The nodes on the low and the high side of the face in hand. */
const sides = new Float64Array(2 * NODE_SIZE);
const [LOW, HIGH] = [0, NODE_SIZE];
const [flux, otherFlux, jump, outside] = [newNode(), newNode(), newNode(), newNode()];
const heat = new Float64Array(4);
const charges = new Float64Array(2);

/** ∇·E/C, from the fluxes' part of a rate. Where Gauss's residual is carried χ is 1, so φ's flux is E. */
export function gaussCharge(plasma: Plasma, fluxes: Float64Array, node: number): number {
  return -fluxes[node + PHI] / plasma.coupling;
}

/**
 * The terms of the semi-discrete scheme. Along each line of nodes, in its weak form,
 *   dUᵢ/dt = −(2/Δx) [ Σⱼ≠ᵢ 2Dᵢⱼ F(Uᵢ, Uⱼ) ± f̂/ωᵢ at the ends ] + S(Uᵢ),
 * since by summation by parts each node's own flux drops out. What lands in `rate`'s pressure slots
 * means nothing.
 */
export class RightHandSide {
  readonly rate: Float64Array;
  private readonly mesh: Mesh;
  private readonly driver: Driver;
  /** LLF has a speed for each variable. */
  private readonly speeds: Float64Array;

  constructor(mesh: Mesh, driver: Driver) {
    this.rate = mesh.newState();
    this.mesh = mesh;
    this.driver = driver;
    this.speeds = newNode().fill(fastestSpeed(mesh.plasma));
  }

  /** Starts `rate` with the fluxes inside elements. `blend` has each element's α of the subcell scheme. */
  setVolumeTerms(state: Float64Array, blend: readonly number[]): void {
    const { mesh } = this;
    this.rate.fill(0);
    for (const element of mesh.elements) {
      const alpha = blend[element];
      for (let axis = 0; axis < mesh.grid.dimensions; axis++) {
        const scale = 2 / mesh.grid.elementWidth(element, axis);
        for (const line of mesh.lines(element, axis)) {
          this.addFluxDifferences(state, line, axis, (1 - alpha) * scale);
          if (alpha > 0) this.addSubcellFluxes(state, line, axis, alpha * scale);
        }
      }
    }
  }

  /** Returns the power that comes in through open boundaries. */
  addSurfaceTerms(state: Float64Array): number {
    const { mesh } = this;
    const { grid } = mesh;
    let power = 0;
    for (let axis = 0; axis < grid.dimensions; axis++) {
      const weight = (element: number): number =>
        2 / grid.elementWidth(element, axis) / grid.basis.weights[0];
      for (const element of mesh.elements) {
        const [below, above] = [mesh.neighbour(element, axis, 0), mesh.neighbour(element, axis, 1)];
        const own = weight(element);
        for (const start of grid.lineStarts[axis]) {
          const first = mesh.node(element, start);
          const last = mesh.node(element, grid.faceNode(start, axis, 1));
          if (below === null) power += this.addBoundary(state, first, axis, 0, own);
          if (above === null) power += this.addBoundary(state, last, axis, 1, own);
          else this.addFace(state, last, mesh.node(above, start), axis, own, weight(above));
        }
      }
    }
    return power;
  }

  addFriction(state: Float64Array): void {
    const { mesh, rate, driver } = this;
    if (!hasFriction(mesh.problem)) return;
    for (let node = 0; node < state.length; node += NODE_SIZE)
      frictionSource(
        mesh.plasma,
        mesh.fluids(state, node),
        rate,
        node,
        driver.resistivity(state, node),
      );
  }

  /** Adds the Lorentz force, the current and φ's source. Call it after all fluxes. */
  addElectromagneticTerms(state: Float64Array): void {
    const { rate } = this;
    const { plasma } = this.mesh;
    for (let node = 0; node < state.length; node += NODE_SIZE) {
      const background = this.mesh.backgroundCharge(node);
      if (plasma.carriesGauss) {
        carriedCharges(plasma, state, node, gaussCharge(plasma, rate, node) - background, charges);
        rate[node + PHI] = 0;
      } else {
        for (const [s, { chargeToMass, offset }] of plasma.species.entries())
          charges[s] = chargeToMass * state[node + offset + MASS];
        rate[node + PHI] += plasma.coupling * plasma.chi * (charges[0] + charges[1] + background);
      }
      electromagneticSource(plasma, charges, state, node, rate, node);
    }
  }

  /** Adds −scale Σⱼ≠ᵢ 2Dᵢⱼ F(Uᵢ, Uⱼ) to each node i of a line. F is symmetric, so it serves i and j. */
  private addFluxDifferences(
    state: Float64Array,
    line: number[],
    axis: number,
    scale: number,
  ): void {
    const { rate } = this;
    const { plasma, grid } = this.mesh;
    const fluids = line.map((node) => this.mesh.fluids(state, node));
    for (let i = 0; i < line.length; i++) {
      for (let j = i + 1; j < line.length; j++) {
        for (let s = 0; s < 2; s++)
          entropyConservativeFlux(plasma.species[s], fluids[i][s], fluids[j][s], axis, flux);
        // Maxwell's equations are linear, so their central flux conserves entropy.
        maxwellFlux(plasma, state, line[i], axis, flux);
        maxwellFlux(plasma, state, line[j], axis, otherFlux);
        for (let k = FIELD; k < NODE_SIZE; k++) flux[k] = 0.5 * (flux[k] + otherFlux[k]);
        addScaled(rate, line[i], -2 * scale * grid.basis.derivative[i][j], flux);
        addScaled(rate, line[j], -2 * scale * grid.basis.derivative[j][i], flux);
      }
    }
  }

  /** Adds first-order finite volumes, whose cells are the nodes with their quadrature weights. */
  private addSubcellFluxes(state: Float64Array, line: number[], axis: number, scale: number): void {
    const { weights } = this.mesh.grid.basis;
    for (let i = 0; i + 1 < line.length; i++)
      this.addFace(state, line[i], line[i + 1], axis, scale / weights[i], scale / weights[i + 1]);
  }

  /** Adds the terms of the face between two nodes, each with its own weight 2/(Δx ω). */
  private addFace(
    state: Float64Array,
    low: number,
    high: number,
    axis: number,
    lowWeight: number,
    highWeight: number,
  ): void {
    copyNode(state, low, sides, LOW);
    copyNode(state, high, sides, HIGH);
    this.faceFlux(sides, axis);
    this.addFaceTerms(state, low, -1, lowWeight);
    this.addFaceTerms(state, high, 1, highWeight);
  }

  /** Adds the terms of a node's low (0) or high (1) face on a boundary, and returns the power that comes in. */
  private addBoundary(
    state: Float64Array,
    node: number,
    axis: number,
    side: number,
    weight: number,
  ): number {
    const { plasma, grid } = this.mesh;
    const inwards = 1 - 2 * side;
    this.findOutside(state, node, axis, side);
    copyNode(outside, 0, sides, side === 0 ? LOW : HIGH);
    copyNode(state, node, sides, side === 0 ? HIGH : LOW);
    this.faceFlux(sides, axis);
    this.addFaceTerms(state, node, inwards, weight);
    if (grid.axes[axis].boundary[side] === "wall") return 0;
    let energyFlux = poyntingFlux(plasma, sides, LOW, HIGH, axis, fastestSpeed(plasma));
    for (const { offset } of plasma.species) energyFlux += flux[offset + MASS] + flux[offset + TAU];
    return inwards * weight * this.mesh.volume(node) * energyFlux;
  }

  /** Adds ±weight f̂ to a node beside the face in hand, and its half of the heat. */
  private addFaceTerms(state: Float64Array, node: number, sign: number, weight: number): void {
    const { plasma, fieldHeating } = this.mesh.problem;
    addScaled(this.rate, node, sign * weight, flux);
    if (fieldHeating) shareHeat(plasma, state, node, heat, weight, this.rate, node);
  }

  /** Sets `flux` to the LLF flux f̂ between two nodes, and `heat` to half of what that takes from the field. */
  private faceFlux(pair: Float64Array, axis: number): Float64Array {
    const { plasma, acousticLlf } = this.mesh.problem;
    const { speeds } = this;
    if (acousticLlf) {
      const fluids = [LOW, HIGH].map((node) => this.mesh.fluids(pair, node));
      plasma.species.forEach((species, s) => {
        const [low, high] = fluids.map((w) => acousticSpeed(species, w[s], axis));
        speeds.fill(Math.max(low, high), species.offset, species.offset + SPECIES_SIZE);
      });
    }
    physicalFlux(plasma, pair, LOW, axis, flux);
    physicalFlux(plasma, pair, HIGH, axis, otherFlux);
    llfFlux(pair, LOW, HIGH, speeds, flux, otherFlux);
    // LLF takes Λ times the momentum and energy of the jump out of the field.
    for (let k = FIELD; k < NODE_SIZE; k++) jump[k] = pair[HIGH + k] - pair[LOW + k];
    dampedMomentum(plasma, jump, 0.5 * fastestSpeed(plasma), heat.fill(0));
    return flux;
  }

  /**
   * Sets `outside` to the state beyond a node on a boundary. For outflow it is the mean along the
   * line: a copy of the face value would leave incoming waves undamped, which is unstable.
   */
  private findOutside(state: Float64Array, node: number, axis: number, side: number): void {
    const { grid, plasma } = this.mesh;
    const boundary = grid.axes[axis].boundary[side];
    if (boundary === "inflow") {
      this.driver.inflow(state, node, outside);
      freeNormalField(outside, state, node, axis);
    } else if (boundary === "wall") {
      copyNode(state, node, outside);
      reflect(outside, axis, this.mesh.heldField(node, axis));
    } else {
      outside.fill(0);
      grid.basis.weights.forEach((weight, i) => {
        const along = node + (i - side * (grid.order - 1)) * grid.nodeStride(axis) * NODE_SIZE;
        for (let k = 0; k < NODE_SIZE; k++) outside[k] += 0.5 * weight * state[along + k];
      });
      // ψ is held at 0. With its mean, a field that changes across the face would make it build up.
      if (plasma.carriesGauss) outside[PSI] = -state[node + PSI];
      // Admissible states form a convex set, so the mean has a pressure.
      for (const species of plasma.species) recoverPressure(species, outside, 0);
    }
  }
}
