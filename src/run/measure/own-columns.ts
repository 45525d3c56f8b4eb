import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { reductionsOf } from "../../case/diagnostics.ts";
import { FieldEvaluator } from "../../case/field-evaluator.ts";
import { Split } from "../../expression/split.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Position } from "../../dg/grid.ts";
import type { Band, Solver } from "../../dg/solver.ts";

/** The columns of the case's [history], for a state of time t. */
export async function ownColumns(
  problem: Case,
  solver: Solver,
  t: number,
): Promise<Record<string, number>> {
  const reductions = reductionsOf(problem);
  const rows = new Map<number, Promise<Band>>();
  const readRow = (first: number): Promise<Band> => {
    if (!rows.has(first)) rows.set(first, solver.read({ first, count: 1 }));
    return rows.get(first) as Promise<Band>;
  };
  const [parts, ...atPoints] = await Promise.all([
    reductions.folds.length > 0 ? solver.reduce(t) : [],
    ...reductions.points.map(async ({ term, position }) => {
      const split = new Split(reductions.compiler.graph, [term]);
      return (await valuesAt(problem, split, readRow, position, t))[0];
    }),
  ]);
  const values = reductions.values(t, parts, atPoints);
  return Object.fromEntries(problem.history.map(([name], i) => [name, values[i]]));
}

/** Some terms' polynomials at a point. On a face, the mean over the cells that meet there. */
export async function valuesAt(
  problem: Case,
  split: Split,
  readRow: (row: number) => Promise<Band>,
  position: Position,
  t: number,
): Promise<number[]> {
  const grid = gridOf(problem);
  const evaluator = new FieldEvaluator(problem, split);
  const size = grid.elementNodes * NODE_SIZE;
  const meeting = grid.axes.reduce(
    (partial: ReturnType<typeof grid.cellsAt>[], _, axis) =>
      partial.flatMap((sides) =>
        grid.cellsAt(axis, position[axis]).map((side) => [...sides, side]),
      ),
    [[]],
  );
  const bands = await Promise.all(meeting.map((sides) => readRow(sides[sides.length - 1].cell)));
  const means = split.outputs.map(() => 0);
  meeting.forEach((sides, i) => {
    const element = sides.reduce((sum, { cell }, axis) => sum + cell * grid.elementStride(axis), 0);
    const from = (element % grid.rowElements) * size;
    const nodes = bands[i].nodes.subarray(from, from + size);
    const current = bands[i].current?.subarray((3 * from) / NODE_SIZE);
    evaluator.evaluate({ nodes, current }, element, t).forEach((values, k) =>
      values.forEach((value, node) => {
        means[k] += sides.reduce(
          (product, { weights }, axis) => product * weights[grid.nodeIndex(node, axis)],
          value / meeting.length,
        );
      }),
    );
  });
  return means;
}
