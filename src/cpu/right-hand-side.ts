import type { Case } from "../case/case.ts";
import { entropyConservativeFlux, physicalFlux } from "../physics/fluxes.ts";
import { FIELD, NODE_SIZE, Primitive } from "../physics/layout.ts";
import { recoverPressure } from "../physics/recovery.ts";
import { electromagneticSource, frictionSource } from "../physics/sources.ts";
import { primitive } from "../physics/state.ts";
import { reflect } from "../physics/wall.ts";
import { InterfaceFlux } from "./interface-flux.ts";
import { NO_NEIGHBOUR, copyNode } from "./mesh.ts";
import type { Mesh } from "./mesh.ts";

/**
 * The terms of the semi-discrete scheme. Along each line of nodes,
 *   dUᵢ/dt = −(2/Δx) [ Σⱼ 2Dᵢⱼ (F(Uᵢ, Uⱼ) − f(Uᵢ)) ± (f̂ − f(Uᵢ))/ωᵢ at the ends ] + S(Uᵢ).
 * Each method adds one term to `rate`. What lands in its pressure slots means nothing.
 */
export class RightHandSide {
  readonly rate: Float64Array;
  private readonly problem: Case;
  private readonly mesh: Mesh;
  private readonly face: InterfaceFlux;
  /** For each node of the element in hand, both species' primitives. */
  private readonly fluids: Primitive[][];
  /** For each node of the line in hand, its own flux. */
  private readonly own: Float64Array[];
  private readonly pair = new Float64Array(NODE_SIZE);

  constructor(problem: Case, mesh: Mesh) {
    this.problem = problem;
    this.mesh = mesh;
    this.rate = mesh.newState();
    this.face = new InterfaceFlux(problem);
    this.fluids = mesh.grid.meanWeights.map(() => [new Primitive(), new Primitive()]);
    this.own = mesh.grid.basis.nodes.map(() => new Float64Array(NODE_SIZE));
  }

  /** The terms that need no neighbour. `blend` is each element's share of the subcell scheme. */
  addElementTerms(state: Float64Array, blend: Float64Array): void {
    const { grid, first, end, elementSize } = this.mesh;
    for (let element = first; element < end; element++) {
      this.findPrimitives(state, element * elementSize);
      for (let axis = 0; axis < grid.dimensions; axis++) {
        const starts = grid.lineStarts[axis];
        for (let line = 0; line < starts.length; line++) {
          this.addVolumeTerm(state, blend, element, axis, starts[line]);
          if (blend[element] > 0) this.addSubcellTerm(state, blend, element, axis, starts[line]);
        }
      }
      this.addSources(state, element * elementSize);
    }
  }

  /** Visits each face once, from the element on its low side where this solver owns that. */
  addSurfaceTerms(state: Float64Array): void {
    const { mesh } = this;
    for (let axis = 0; axis < mesh.grid.dimensions; axis++) {
      for (let element = mesh.first; element < mesh.end; element++) {
        const below = mesh.neighbour(element, axis, 0);
        if (!mesh.owns(below)) this.addFace(state, below, element, axis);
        this.addFace(state, element, mesh.neighbour(element, axis, 1), axis);
      }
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
    const { rate, own, pair, fluids } = this;
    const { plasma } = this.problem;
    const { grid, elementSize } = this.mesh;
    const stride = grid.nodeStride(axis);
    const origin = element * elementSize + start * NODE_SIZE;
    const scale = (4 * (1 - blend[element])) / grid.spacing[axis];
    for (let i = 0; i < grid.order; i++)
      physicalFlux(plasma, state, origin + i * stride * NODE_SIZE, axis, own[i]);

    for (let i = 0; i < grid.order; i++) {
      for (let j = i + 1; j < grid.order; j++) {
        const ownI = own[i];
        const ownJ = own[j];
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
        for (let k = FIELD; k < NODE_SIZE; k++) pair[k] = 0.5 * (ownI[k] + ownJ[k]);
        const atI = origin + i * stride * NODE_SIZE;
        const atJ = origin + j * stride * NODE_SIZE;
        const dij = scale * grid.basis.derivative[i][j];
        const dji = scale * grid.basis.derivative[j][i];
        for (let k = 0; k < NODE_SIZE; k++) {
          rate[atI + k] -= dij * (pair[k] - ownI[k]);
          rate[atJ + k] -= dji * (pair[k] - ownJ[k]);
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
    const { rate, face } = this;
    const { grid, elementSize } = this.mesh;
    const step = grid.nodeStride(axis) * NODE_SIZE;
    const scale = (2 * blend[element]) / grid.spacing[axis];
    for (let i = 0; i + 1 < grid.order; i++) {
      const at = element * elementSize + start * NODE_SIZE + i * step;
      copyNode(state, at, face.left);
      copyNode(state, at + step, face.right);
      face.solve(axis);
      const leftScale = scale / grid.basis.weights[i];
      const rightScale = scale / grid.basis.weights[i + 1];
      for (let k = 0; k < NODE_SIZE; k++) {
        rate[at + k] -= leftScale * (face.flux[k] - face.leftFlux[k]);
        rate[at + step + k] += rightScale * (face.flux[k] - face.rightFlux[k]);
      }
    }
  }

  private addSources(state: Float64Array, origin: number): void {
    const { plasma } = this.problem;
    for (let n = 0; n < this.fluids.length; n++) {
      const at = origin + n * NODE_SIZE;
      electromagneticSource(plasma, this.fluids[n], state, at, this.rate, at);
      if (plasma.resistivity > 0) frictionSource(plasma, this.fluids[n], this.rate, at);
    }
  }

  private addFace(state: Float64Array, low: number, high: number, axis: number): void {
    const { rate, face } = this;
    const { grid, elementSize } = this.mesh;
    const { flux, leftFlux, rightFlux } = face;
    const across = (grid.order - 1) * grid.nodeStride(axis) * NODE_SIZE;
    const scale = 2 / (grid.spacing[axis] * grid.basis.weights[0]);
    const starts = grid.lineStarts[axis];
    for (let line = 0; line < starts.length; line++) {
      const lowLine = low * elementSize + starts[line] * NODE_SIZE;
      const highLine = high * elementSize + starts[line] * NODE_SIZE;
      if (low === NO_NEIGHBOUR) this.ghost(state, highLine, axis, 0, face.left);
      else copyNode(state, lowLine + across, face.left);
      if (high === NO_NEIGHBOUR) this.ghost(state, lowLine, axis, 1, face.right);
      else copyNode(state, highLine, face.right);
      face.solve(axis);
      if (low !== NO_NEIGHBOUR) {
        for (let k = 0; k < NODE_SIZE; k++)
          rate[lowLine + across + k] -= scale * (flux[k] - leftFlux[k]);
      }
      if (high !== NO_NEIGHBOUR) {
        for (let k = 0; k < NODE_SIZE; k++) rate[highLine + k] += scale * (flux[k] - rightFlux[k]);
      }
    }
  }

  /**
   * The state beyond a boundary. For outflow it is the mean along the line: a copy of the face
   * value would leave incoming waves undamped, which is unstable.
   */
  private ghost(
    state: Float64Array,
    line: number,
    axis: number,
    side: number,
    ghost: Float64Array,
  ): void {
    const { grid } = this.mesh;
    const step = grid.nodeStride(axis) * NODE_SIZE;
    if (grid.axes[axis].boundary[side] === "wall") {
      copyNode(state, line + side * (grid.order - 1) * step, ghost);
      reflect(ghost, axis);
      return;
    }
    for (let k = 0; k < NODE_SIZE; k++) {
      let change = 0;
      for (let i = 1; i < grid.order; i++) {
        change += 0.5 * grid.basis.weights[i] * (state[line + i * step + k] - state[line + k]);
      }
      ghost[k] = state[line + k] + change;
    }
    // Admissible states form a convex set, so the mean has a pressure.
    for (let s = 0; s < 2; s++) recoverPressure(this.problem.plasma.species[s], ghost, 0);
  }
}
