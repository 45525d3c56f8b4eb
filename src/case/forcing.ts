import { FIELD, FLUID_VARIABLES, MASS, NODE_SIZE, SPECIES_SIZE, TAU } from "../physics/layout.ts";
import type { Nodes } from "../physics/layout.ts";
import { inputError } from "../scheme/errors.ts";
import type { Grid, Rows } from "../scheme/grid.ts";
import { compileFormulas } from "./case.ts";
import type { Case } from "./case.ts";
import { describePosition, forEachNode } from "./sampling.ts";
import { CASE_KEYS } from "./schema.ts";

/** The case's [forcing] terms. The host evaluates them in f64, since WGSL's `sin` is too rough. */
export class Forcing {
  readonly steady: boolean;
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly program;
  private readonly slots: number[];

  constructor(problem: Case, grid: Grid) {
    this.problem = problem;
    this.grid = grid;
    this.program = compileFormulas(
      problem,
      problem.forcing.map(([, formula]) => formula),
    );
    this.steady = !this.program.dependsOn("t");
    this.slots = problem.forcing.map(([key]) => {
      const variable = CASE_KEYS.forcing.indexOf(key);
      return variable + Math.min(Math.floor(variable / FLUID_VARIABLES), 2);
    });
  }

  /** Adds the terms at time t to `rates`, which holds the rows' nodes from index `offset` on. */
  addTo(rates: Nodes, offset: number, rows: Rows, t: number): void {
    forEachNode(this.grid, rows, (node, position) => {
      const values = this.program.evaluate(position, t);
      const at = offset + node * NODE_SIZE;
      for (let i = 0; i < values.length; i++) {
        if (!Number.isFinite(values[i])) {
          const place = describePosition(this.grid, position);
          throw inputError(
            `${this.problem.forcing[i][1].origin}: must be finite, but is ${values[i]} at ${place}, t = ${t}.`,
          );
        }
        const slot = this.slots[i];
        rates[at + slot] += values[i];
        // τ = E − D, so a source of mass alone is a sink of τ.
        if (slot < FIELD && slot % SPECIES_SIZE === MASS) rates[at + slot + TAU] -= values[i];
      }
    });
  }
}
