import { conserve } from "../case/initial.ts";
import { describePosition, forEachNode } from "../case/sampling.ts";
import { quote, suggest } from "../case/suggest.ts";
import { checkFitsF32 } from "../gpu/planes.ts";
import { NODE_SIZE } from "../physics/layout.ts";
import { tablePlaces } from "../run/field-bands.ts";
import type { Run } from "../run/run.ts";
import { inputError } from "../scheme/errors.ts";
import { COLUMNS, pointField } from "../scheme/fields.ts";
import type { Column } from "../scheme/fields.ts";
import type { Rows } from "../scheme/grid.ts";
import type { Band } from "../scheme/solver.ts";

type Tables = Partial<Record<Column, ArrayLike<number>>>;

export async function setState(run: Run, tables: Tables): Promise<void> {
  const { grid, solver } = run;
  for (const [name, values] of Object.entries(tables)) {
    if (!COLUMNS.some((column) => column === name))
      throw inputError(
        `${quote(name)} is not a variable that can be set.${suggest(name, COLUMNS)}`,
      );
    if (values.length !== grid.nodeCount)
      throw inputError(
        `${name} has ${values.length} values, and the grid has ${grid.nodeCount} nodes.`,
      );
  }
  // A first pass finds any bad value before the state is touched.
  for (const rows of grid.bands()) await merge(run, tables, rows);
  for (const rows of grid.bands()) await solver.write(await merge(run, tables, rows));
  await run.stateChanged();
}

async function merge(
  { problem: { plasma }, grid, solver }: Run,
  tables: Tables,
  rows: Rows,
): Promise<Band> {
  const band = await solver.read(rows);
  const kept = COLUMNS.map((name) => pointField(plasma, band.nodes, name));
  const nodes = new Float64Array(band.nodes.length);
  const values = new Float64Array(COLUMNS.length);
  const places = tablePlaces(grid);
  forEachNode(grid, rows, (node, x, y) => {
    const inRow = node % grid.rowNodes;
    const index = rows.first * grid.rowNodes + node - inRow + places[inRow];
    COLUMNS.forEach((name, k) => (values[k] = tables[name] ? tables[name][index] : kept[k][node]));
    const fault = conserve(plasma, [false, false], values, nodes, node * NODE_SIZE);
    if (fault)
      throw inputError(
        `${COLUMNS[fault.column]}[${index}]: ${fault.problem} at ${describePosition(grid, [x, y])}.`,
      );
  });
  if (solver.info.backend === "gpu") checkFitsF32(plasma, nodes);
  return { ...band, nodes };
}
