import { compileFormulas, gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { describePosition, forEachNode } from "../../case/initial/sampling.ts";
import { inputError } from "../../support/errors.ts";
import { FieldEvaluator } from "../../case/field-evaluator.ts";
import type { Solver } from "../../dg/solver.ts";

export interface ErrorNorms {
  /** ∫|error|, by the scheme's quadrature. */
  l1: number;
  /** The paper's norm: the cell's size times the sum over all nodes, with no weights. */
  l1_nodal: number;
  max: number;
}

/** The distance from the case's [exact] formulas at time t, by column. */
export async function exactErrors(
  problem: Case,
  solver: Solver,
  t: number,
): Promise<Record<string, ErrorNorms>> {
  const grid = gridOf(problem);
  const program = compileFormulas(
    problem,
    problem.exact.map(([, formula]) => formula),
  );
  const norms = problem.exact.map((): ErrorNorms => ({ l1: 0, l1_nodal: 0, max: 0 }));
  const evaluator = FieldEvaluator.of(
    problem,
    problem.exact.map(([column]) => column),
  );
  for (const rows of grid.bands()) {
    const { nodes } = await solver.read(rows);
    const computed = evaluator.evaluate({ nodes }, rows.first * grid.rowElements, t);
    forEachNode(grid, rows, (node, position) => {
      program.evaluate(position, t).forEach((exact, i) => {
        if (!Number.isFinite(exact)) {
          throw inputError(
            `${problem.exact[i][1].origin}: must be finite, but is ${exact} at ${describePosition(grid, position)}, t = ${t}.`,
          );
        }
        const error = Math.abs(computed[i][node] - exact);
        const volume = grid.elementVolume(
          rows.first * grid.rowElements + Math.floor(node / grid.elementNodes),
        );
        norms[i].l1 += volume * grid.meanWeights[node % grid.elementNodes] * error;
        norms[i].l1_nodal += volume * error;
        norms[i].max = Math.max(norms[i].max, error);
      });
    });
  }
  return Object.fromEntries(problem.exact.map(([column], i) => [column, norms[i]]));
}
