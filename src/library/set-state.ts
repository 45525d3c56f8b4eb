import { FixedData } from "../case/initial/fixed.ts";
import { conserve } from "../case/initial/initial.ts";
import { describePosition, forEachNode } from "../case/initial/sampling.ts";
import { quote, suggest } from "../support/suggest.ts";
import { Units } from "../backends/kernels/units.ts";
import { MAGNETIC, NODE_SIZE, squaredNorm } from "../physics/layout.ts";
import { tablePlaces } from "../run/measure/field-bands.ts";
import { totalEnergy } from "../run/measure/history.ts";
import type { Run } from "../run/run.ts";
import { inputError } from "../support/errors.ts";
import { FieldEvaluator } from "../case/field-evaluator.ts";
import { COLUMNS } from "../dg/fields.ts";
import type { Column } from "../dg/fields.ts";
import type { Rows } from "../dg/grid.ts";
import type { Band } from "../dg/solver.ts";

type Tables = Partial<Record<Column, ArrayLike<number>>>;

/** Of the field at the node. */
const WALL_TOLERANCE = 1e-3;

export async function setState(
  run: Run,
  given: Tables,
  warn: (text: string) => void,
): Promise<void> {
  const { problem, grid, solver, clock } = run;
  for (const [name, values] of Object.entries(given)) {
    if (!COLUMNS.some((column) => column === name))
      throw inputError(
        `${quote(name)} is not a variable that can be set.${suggest(name, COLUMNS)}`,
      );
    if (values.length !== grid.nodeCount)
      throw inputError(
        `${name} has ${values.length} values, and the grid has ${grid.nodeCount} nodes.`,
      );
  }
  const tables = problem.plasma.carriesGauss ? { ...given, phi: undefined } : given;
  // A first pass finds any bad value before the state is touched.
  let movesWalls = false;
  for (const rows of grid.bands())
    movesWalls = leavesWallField(run, await merge(run, tables, rows)) || movesWalls;
  if (!tables.phi && Array.from(given.phi ?? []).some((value) => value !== 0))
    warn('phi stays 0, since physics.gauss_law is "carry". Choose "clean" to set it.');
  if (movesWalls && (given.bx ?? given.by ?? given.bz)) {
    warn(
      "The walls hold the normal field of the case's own [field], and will pull this one towards it. Give the case the same normal field on its walls.",
    );
  }
  const before = totalEnergy(problem, await solver.measure());
  for (const rows of grid.bands()) await solver.write(await merge(run, tables, rows));
  await run.stateChanged();
  // To the energy audit, a change in mid-run is a forcing.
  if (clock.history.length > 0)
    clock.supplied.forcing += totalEnergy(problem, await solver.measure()) - before;
}

function leavesWallField({ problem, grid }: Run, band: Band): boolean {
  let leaves = false;
  for (let axis = 0; axis < grid.dimensions; axis++) {
    FixedData.of(problem).forEachWallNode(band, axis, (node, held) => {
      const at = node * NODE_SIZE + MAGNETIC;
      const size = Math.sqrt(squaredNorm(band.nodes, at) + squaredNorm(held, 0));
      leaves ||= Math.abs(band.nodes[at + axis] - held[axis]) > WALL_TOLERANCE * size;
    });
  }
  return leaves;
}

async function merge({ problem, grid, solver }: Run, tables: Tables, rows: Rows): Promise<Band> {
  const { plasma } = problem;
  const band = await solver.read(rows);
  const kept = FieldEvaluator.of(problem, COLUMNS).evaluate(
    band,
    rows.first * grid.rowElements,
    NaN,
  );
  const nodes = new Float64Array(band.nodes.length);
  const values = new Float64Array(COLUMNS.length);
  const places = tablePlaces(grid);
  forEachNode(grid, rows, (node, position) => {
    const inRow = node % grid.rowNodes;
    const index = rows.first * grid.rowNodes + node - inRow + places[inRow];
    COLUMNS.forEach((name, k) => (values[k] = tables[name] ? tables[name][index] : kept[k][node]));
    const fault = conserve(plasma, [false, false], values, nodes, node * NODE_SIZE);
    if (fault)
      throw inputError(
        `${COLUMNS[fault.column]}[${index}]: ${fault.problem} at ${describePosition(grid, position)}.`,
      );
  });
  if (solver.info.backend === "gpu") Units.of(problem).checkFits(nodes);
  return { ...rows, nodes, activity: band.activity };
}
