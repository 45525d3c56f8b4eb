import type { Case } from "../case/case.ts";
import { Forcing } from "../case/forcing.ts";
import { energyChange } from "../physics/energy.ts";
import { NODE_SIZE } from "../physics/layout.ts";
import type { Mesh } from "./mesh.ts";

/** The case's forcing on one mesh. */
export class ForcingTerm {
  private readonly problem: Case;
  private readonly mesh: Mesh;
  private readonly forcing: Forcing;
  private rates: Float64Array | null = null;

  constructor(problem: Case, mesh: Mesh) {
    this.problem = problem;
    this.mesh = mesh;
    this.forcing = new Forcing(problem, mesh.grid);
  }

  /** Adds the forcing at time t to `rate`, and returns its power. */
  add(state: Float64Array, rate: Float64Array, t: number): number {
    const { grid, rows, rowSize } = this.mesh;
    if (!this.rates || !this.forcing.steady) {
      this.rates ??= new Float64Array(rows.count * rowSize);
      this.forcing.addTo(this.rates.fill(0), 0, rows, t);
    }
    const { rates } = this;
    let power = 0;
    for (let element = this.mesh.first, at = 0; element < this.mesh.end; element++) {
      const volume = this.mesh.volume(element);
      for (let n = 0; n < grid.elementNodes; n++, at += NODE_SIZE) {
        for (let k = at; k < at + NODE_SIZE; k++) rate[rowSize + k] += rates[k];
        power +=
          volume *
          grid.meanWeights[n] *
          energyChange(this.problem.plasma, state, rowSize + at, rates, at);
      }
    }
    return power;
  }
}
