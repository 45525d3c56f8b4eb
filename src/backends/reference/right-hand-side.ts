import { hasFriction } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { entropyConservativeFlux, maxwellFlux } from "../../physics/fluxes.ts";
import { carriedCharges } from "../../physics/gauss.ts";
import { dampedMomentum, shareHeat } from "../../physics/heating.ts";
import { FIELD, MASS, NODE_SIZE, PSI, PHI, Primitive } from "../../physics/layout.ts";
import { recoverPressure } from "../../physics/recovery.ts";
import { electromagneticSource, frictionSource } from "../../physics/sources.ts";
import { primitive } from "../../physics/state.ts";
import { freeNormalField, reflect } from "../../physics/wall.ts";
import type { Driver } from "./driver.ts";
import type { FixedNodes } from "./fixed-nodes.ts";
import { InterfaceFlux } from "./interface-flux.ts";
import { NO_NEIGHBOUR, copyNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

/**
 * The terms of the semi-discrete scheme. Along each line of nodes, in its weak form,
 *   dUᵢ/dt = −(2/Δx) [ Σⱼ≠ᵢ 2Dᵢⱼ F(Uᵢ, Uⱼ) ± f̂/ωᵢ at the ends ] + S(Uᵢ),
 * since by summation by parts each node's own flux drops out. What lands in `rate`'s
 * pressure slots, halo rows and ghost means nothing.
 */
export class RightHandSide {
  readonly rate: Float64Array;
  /** The energy that the latest surface terms bring through open boundaries, per unit time. */
  boundaryPower = 0;
  private readonly problem: Case;
  private readonly fixed: FixedNodes;
  private readonly driver: Driver;
  private readonly mesh: Mesh;
  private readonly llf: InterfaceFlux;
  /** For each node of the element in hand, both species' primitives. */
  private readonly fluids: Primitive[][];
  /** For each node of the line in hand, Maxwell's flux. */
  private readonly fieldFluxes: Float64Array[];
  private readonly pair = new Float64Array(NODE_SIZE);
  private readonly outside = new Float64Array(NODE_SIZE);
  private readonly jump = new Float64Array(NODE_SIZE);
  private readonly heat = new Float64Array(4);
  private readonly charges = new Float64Array(2);

  constructor(problem: Case, mesh: Mesh, fixed: FixedNodes, driver: Driver) {
    this.driver = driver;
    this.fixed = fixed;
    this.problem = problem;
    this.mesh = mesh;
    this.rate = mesh.newState();
    this.llf = new InterfaceFlux(problem);
    this.fluids = mesh.grid.meanWeights.map(() => [new Primitive(), new Primitive()]);
    this.fieldFluxes = mesh.grid.basis.nodes.map(() => new Float64Array(NODE_SIZE));
  }

  /** Starts `rate` with the terms that need no neighbour. `blend` is the subcell scheme's α. */
  setElementTerms(state: Float64Array, blend: Float64Array, implicit = false): void {
    const { grid, first, end, elementSize } = this.mesh;
    for (let element = first; element < end; element++) {
      this.rate.fill(0, element * elementSize, (element + 1) * elementSize);
      this.findPrimitives(state, element * elementSize);
      for (let axis = 0; axis < grid.dimensions; axis++) {
        const starts = grid.lineStarts[axis];
        for (let line = 0; line < starts.length; line++) {
          this.addVolumeTerm(state, blend, element, axis, starts[line]);
          if (blend[element] > 0) this.addSubcellTerm(state, blend, element, axis, starts[line]);
        }
      }
      if (hasFriction(this.problem) && !implicit) this.addFriction(state, element * elementSize);
    }
  }

  /** Visits each face once, from the element on its low side where this solver owns that. */
  addSurfaceTerms(state: Float64Array): void {
    const { mesh } = this;
    this.boundaryPower = 0;
    for (let axis = 0; axis < mesh.grid.dimensions; axis++) {
      for (let element = mesh.first; element < mesh.end; element++) {
        const below = mesh.neighbour(element, axis, 0);
        if (!mesh.owns(below)) this.addFace(state, below, element, axis);
        this.addFace(state, element, mesh.neighbour(element, axis, 1), axis);
      }
    }
  }

  /** Call after all fluxes: where the residual is carried, φ's rate is then −∇·E, and is used up. */
  addElectromagneticTerms(state: Float64Array): void {
    const { rate, charges } = this;
    const { plasma } = this.problem;
    const { first, end, elementSize } = this.mesh;
    for (let node = first * elementSize; node < end * elementSize; node += NODE_SIZE) {
      const background = this.fixed.background(node);
      if (plasma.carriesGauss) {
        carriedCharges(
          plasma,
          state,
          node,
          -rate[node + PHI] / plasma.coupling - background,
          charges,
        );
        rate[node + PHI] = 0;
      } else {
        for (let s = 0; s < 2; s++) {
          const { chargeToMass, offset } = plasma.species[s];
          charges[s] = chargeToMass * state[node + offset + MASS];
        }
        rate[node + PHI] += plasma.coupling * plasma.chi * (charges[0] + charges[1] + background);
      }
      electromagneticSource(plasma, charges, state, node, rate, node);
    }
  }

  private findPrimitives(state: Float64Array, origin: number): void {
    const { species } = this.problem.plasma;
    for (let n = 0; n < this.fluids.length; n++) {
      for (let s = 0; s < 2; s++)
        primitive(species[s], state, origin + n * NODE_SIZE, this.fluids[n][s]);
    }
  }

  private addVolumeTerm(
    state: Float64Array,
    blend: Float64Array,
    element: number,
    axis: number,
    start: number,
  ): void {
    const { rate, fieldFluxes, pair, fluids } = this;
    const { plasma } = this.problem;
    const { grid, elementSize } = this.mesh;
    const stride = grid.nodeStride(axis);
    const origin = element * elementSize + start * NODE_SIZE;
    const scale = 2 * (1 - blend[element]) * this.mesh.scale(element, axis);
    for (let i = 0; i < grid.order; i++)
      maxwellFlux(plasma, state, origin + i * stride * NODE_SIZE, axis, fieldFluxes[i]);

    for (let i = 0; i < grid.order; i++) {
      for (let j = i + 1; j < grid.order; j++) {
        const atI = origin + i * stride * NODE_SIZE;
        const atJ = origin + j * stride * NODE_SIZE;
        const dij = scale * grid.basis.derivative[i][j];
        const dji = scale * grid.basis.derivative[j][i];
        for (let s = 0; s < 2; s++) {
          entropyConservativeFlux(
            plasma.species[s],
            fluids[start + i * stride][s],
            fluids[start + j * stride][s],
            axis,
            pair,
          );
        }
        // Maxwell's equations are linear, so their central flux conserves entropy.
        const fieldI = fieldFluxes[i];
        const fieldJ = fieldFluxes[j];
        for (let k = 0; k < NODE_SIZE; k++) {
          const flux = k < FIELD ? pair[k] : 0.5 * (fieldI[k] + fieldJ[k]);
          rate[atI + k] -= dij * flux;
          rate[atJ + k] -= dji * flux;
        }
      }
    }
  }

  /** First-order finite volumes, whose cells are the nodes with their quadrature weights. */
  private addSubcellTerm(
    state: Float64Array,
    blend: Float64Array,
    element: number,
    axis: number,
    start: number,
  ): void {
    const { rate } = this;
    const { grid, elementSize } = this.mesh;
    const step = grid.nodeStride(axis) * NODE_SIZE;
    const scale = blend[element] * this.mesh.scale(element, axis);
    for (let i = 0; i + 1 < grid.order; i++) {
      const at = element * elementSize + start * NODE_SIZE + i * step;
      const flux = this.llf.between(state, at, at + step, axis);
      for (let k = 0; k < NODE_SIZE; k++) {
        rate[at + k] -= (scale / grid.basis.weights[i]) * flux[k];
        rate[at + step + k] += (scale / grid.basis.weights[i + 1]) * flux[k];
      }
      const { weights } = grid.basis;
      this.returnHeat(state, at, at + step, scale / weights[i], scale / weights[i + 1]);
    }
  }

  private addFriction(state: Float64Array, origin: number): void {
    for (let n = 0, node = origin; n < this.fluids.length; n++, node += NODE_SIZE) {
      const resistivity = this.driver.resistivity(state, node);
      frictionSource(this.problem.plasma, this.fluids[n], this.rate, node, resistivity);
    }
  }

  /**
   * LLF takes Λ times the momentum and energy of the jump out of the field. The fluids of each node
   * get half, with the weight that the flux has there.
   */
  private returnHeat(
    state: Float64Array,
    left: number,
    right: number,
    leftWeight: number,
    rightWeight: number,
  ): void {
    const { jump, heat, rate } = this;
    const { plasma, fieldHeating } = this.problem;
    if (!fieldHeating) return;
    for (let k = FIELD; k < NODE_SIZE; k++) jump[k] = state[right + k] - state[left + k];
    heat[0] = heat[1] = heat[2] = heat[3] = 0;
    dampedMomentum(plasma, jump, 0.5 * this.llf.fieldSpeed, heat);
    shareHeat(plasma, state, left, heat, leftWeight, rate, left);
    shareHeat(plasma, state, right, heat, rightWeight, rate, right);
  }

  private addFace(state: Float64Array, low: number, high: number, axis: number): void {
    const { rate } = this;
    const { grid, elementSize, ghost } = this.mesh;
    const across = (grid.order - 1) * grid.nodeStride(axis) * NODE_SIZE;
    const leftWeight = this.mesh.scale(low, axis) / grid.basis.weights[0];
    const rightWeight = this.mesh.scale(high, axis) / grid.basis.weights[0];
    const starts = grid.lineStarts[axis];
    for (let line = 0; line < starts.length; line++) {
      const lowLine = low * elementSize + starts[line] * NODE_SIZE;
      const highLine = high * elementSize + starts[line] * NODE_SIZE;
      if (low === NO_NEIGHBOUR) this.fillGhost(state, highLine, axis, 0);
      if (high === NO_NEIGHBOUR) this.fillGhost(state, lowLine, axis, 1);
      const left = low === NO_NEIGHBOUR ? ghost : lowLine + across;
      const right = high === NO_NEIGHBOUR ? ghost : highLine;
      const flux = this.llf.between(state, left, right, axis);
      for (let k = 0; k < NODE_SIZE; k++) {
        rate[left + k] -= leftWeight * flux[k];
        rate[right + k] += rightWeight * flux[k];
      }
      this.returnHeat(state, left, right, leftWeight, rightWeight);
      const side = low === NO_NEIGHBOUR ? 0 : 1;
      if ((left === ghost || right === ghost) && grid.axes[axis].boundary[side] !== "wall") {
        const volume = this.mesh.volume(side === 0 ? high : low) * grid.meanWeights[starts[line]];
        const area = (leftWeight + rightWeight) * volume;
        this.boundaryPower += (1 - 2 * side) * area * this.llf.energyFlux(state, left, right, axis);
      }
    }
  }

  /**
   * The state beyond a boundary. For outflow it is the mean along the line: a copy of the face
   * value would leave incoming waves undamped, which is unstable.
   */
  private fillGhost(state: Float64Array, line: number, axis: number, side: number): void {
    const { outside } = this;
    const { grid, ghost } = this.mesh;
    const step = grid.nodeStride(axis) * NODE_SIZE;
    const face = line + side * (grid.order - 1) * step;
    const boundary = grid.axes[axis].boundary[side];
    if (boundary === "inflow") {
      this.driver.inflow(state, face, outside);
      freeNormalField(outside, state, face, axis);
    } else if (boundary === "wall") {
      copyNode(state, face, outside);
      reflect(outside, axis, this.fixed.held(face, axis));
    } else {
      for (let k = 0; k < NODE_SIZE; k++) {
        let sum = 0;
        for (let i = 0; i < grid.order; i++)
          sum += grid.basis.weights[i] * state[line + i * step + k];
        outside[k] = 0.5 * sum;
      }
      // ψ is held at 0. With its mean, a field that changes across the face would make it build up.
      if (this.problem.plasma.carriesGauss) outside[PSI] = -state[face + PSI];
      // Admissible states form a convex set, so the mean has a pressure.
      for (let s = 0; s < 2; s++) recoverPressure(this.problem.plasma.species[s], outside, 0);
    }
    state.set(outside, ghost);
  }
}
