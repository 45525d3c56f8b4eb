import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { FieldEvaluator } from "../../case/field-evaluator.ts";
import { hasFormula } from "../../dg/fields.ts";
import type { FieldName } from "../../dg/fields.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { readBands } from "../../dg/solver.ts";
import type { Band, Solver } from "../../dg/solver.ts";

/** Named fields on some rows, each a table with x fastest, over `Grid.nodeCoordinates`. */
export interface FieldBand extends Rows {
  readonly fields: ReadonlyMap<FieldName, Float64Array>;
}

/** A state and its time. A `Run` is one. */
export interface TimedState {
  readonly problem: Case;
  readonly solver: Pick<Solver, "read">;
  readonly clock: { readonly t: number };
}

/** Reads fields from the bottom of the grid up. Each band takes the memory of the one before. */
export async function* fieldBands(
  { problem, solver, clock: { t } }: TimedState,
  names: readonly FieldName[],
  rows?: Rows,
): AsyncGenerator<FieldBand> {
  const grid = gridOf(problem);
  const wanted = rows ?? grid.allRows;
  const flux = names.includes("flux_function") ? new FluxFunction(grid) : null;
  const evaluated = [...new Set([...names.filter(hasFormula), ...(flux ? ["bx", "by"] : [])])];
  const evaluator = FieldEvaluator.of(problem, evaluated);
  const places = tablePlaces(grid);
  // The flux function is an integral from the bottom edge.
  const below = { first: 0, count: flux ? wanted.first : 0 };
  async function* bands(): AsyncGenerator<Band> {
    if (below.count > 0) yield* readBands(solver, grid, below);
    yield* readBands(solver, grid, wanted);
  }
  for await (const band of bands()) {
    const { first, count, activity } = band;
    const values = evaluator.evaluate(band, first * grid.rowElements, t);
    const tables = new Map(evaluated.map((name, k) => [name, tabulate(values[k], places)]));
    const table = (name: FieldName): Float64Array => tables.get(name) as Float64Array;
    if (flux) tables.set("flux_function", flux.next(first, table("bx"), table("by")));
    if (first < wanted.first) continue;
    if (names.includes("limiter")) {
      const atNodes = new Float64Array(count * grid.rowNodes);
      activity.forEach((share, i) => {
        if (share !== 0) atNodes.fill(share, i * grid.elementNodes, (i + 1) * grid.elementNodes);
      });
      tables.set("limiter", tabulate(atNodes, places));
    }
    yield { first, count, fields: new Map(names.map((name) => [name, table(name)])) };
  }
}

/** Turns values in the order of the nodes into a table, in place. */
function tabulate(values: Float64Array, places: Int32Array): Float64Array {
  const table = new Float64Array(places.length);
  for (let row = 0; row < values.length; row += places.length) {
    for (let node = 0; node < places.length; node++) table[places[node]] = values[row + node];
    values.set(table, row);
  }
  return values;
}

/** Where each node of a row, in grid order, is in that row's part of a table. */
export function tablePlaces(grid: Grid): Int32Array {
  const { order, elementNodes, axes } = grid;
  return new Int32Array(grid.rowNodes).map((_, node) => {
    const element = Math.floor(node / elementNodes);
    let place = 0;
    for (let axis = axes.length - 1; axis >= 0; axis--) {
      const index =
        grid.cellIndex(element, axis) * order + grid.nodeIndex(node % elementNodes, axis);
      place = place * axes[axis].cells * order + index;
    }
    return place;
  });
}

/** Whole fields, for grids that are small enough. */
export async function readFields(
  state: TimedState,
  names: readonly FieldName[],
): Promise<Float64Array[]> {
  const grid = gridOf(state.problem);
  const tables = names.map(() => new Float64Array(grid.nodeCount));
  for await (const { first, fields } of fieldBands(state, names)) {
    names.forEach((name, i) =>
      tables[i].set(fields.get(name) as Float64Array, first * grid.rowNodes),
    );
  }
  return tables;
}

/**
 * A, with Bx = ∂A/∂y and By = −∂A/∂x, whose contours are the field lines. It is 0 at the low
 * corner, and integrated along the bottom edge, then upwards.
 */
class FluxFunction {
  private readonly grid: Grid;
  /** A along the top of the last band. */
  private edge: Float64Array | null = null;

  constructor(grid: Grid) {
    this.grid = grid;
  }

  next(row: number, bx: Float64Array, by: Float64Array): Float64Array {
    const { dimensions, rowElements, order } = this.grid;
    const width = dimensions === 1 ? 1 : rowElements * order;
    const alongX = (slopes: Float64Array, from: Float64Array): Float64Array =>
      this.integrate(
        0,
        dimensions === 1 ? row : 0,
        slopes.map((b) => -b),
        from,
      );
    this.edge ??=
      dimensions === 1 ? new Float64Array(1) : alongX(by.subarray(0, width), new Float64Array(1));
    const table = dimensions === 1 ? alongX(by, this.edge) : this.integrate(1, row, bx, this.edge);
    this.edge = table.slice(-width);
    return table;
  }

  /** Integrates each column of a table that is as wide as `from`. */
  private integrate(
    axis: number,
    firstCell: number,
    slopes: Float64Array,
    from: Float64Array,
  ): Float64Array {
    const { order, basis } = this.grid;
    const width = from.length;
    const table = new Float64Array(slopes.length);
    for (let cell = 0; cell < slopes.length; cell += order * width) {
      const size = this.grid.width(axis, firstCell + cell / (order * width));
      for (let column = 0; column < width; column++) {
        const below = cell === 0 ? from[column] : table[cell - width + column];
        for (let i = 0; i < order; i++) {
          let sum = 0;
          for (let j = 0; j < order; j++)
            sum += basis.integral[i][j] * slopes[cell + j * width + column];
          table[cell + i * width + column] = below + 0.5 * size * sum;
        }
      }
    }
    return table;
  }
}
