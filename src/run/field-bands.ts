import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { pointField } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import type { Grid, Rows } from "../scheme/grid.ts";
import { readBands } from "../scheme/solver.ts";
import type { Band, Solver } from "../scheme/solver.ts";

/** Named fields on some rows, each a table with x fastest, over `Grid.nodeCoordinates`. */
export interface FieldBand extends Rows {
  readonly fields: ReadonlyMap<FieldName, Float64Array>;
}

/** Reads fields from the bottom of the grid up, a band at a time, so that memory stays small. */
export async function* fieldBands(
  problem: Case,
  solver: Solver,
  names: readonly FieldName[],
): AsyncGenerator<FieldBand> {
  const grid = gridOf(problem);
  const flux = new FluxFunction(grid);
  const places = tablePlaces(grid);
  for await (const band of readBands(solver, grid)) {
    const table = (name: Exclude<FieldName, "flux_function">): Float64Array =>
      localField(problem, grid, band, name, places);
    const fields = names.map(
      (name) =>
        [
          name,
          name === "flux_function" ? flux.next(band.first, table("bx"), table("by")) : table(name),
        ] as const,
    );
    yield { first: band.first, count: band.count, fields: new Map(fields) };
  }
}

/** A field that needs nothing from outside the band. */
export function localField(
  problem: Case,
  grid: Grid,
  band: Band,
  name: Exclude<FieldName, "flux_function">,
  places = tablePlaces(grid),
): Float64Array {
  const values = name === "limiter" ? null : pointField(problem.plasma, band.nodes, name);
  const table = new Float64Array(band.count * grid.rowNodes);
  for (let row = 0; row < table.length; row += grid.rowNodes) {
    for (let node = 0; node < places.length; node++) {
      table[row + places[node]] = values
        ? values[row + node]
        : band.activity[Math.floor((row + node) / grid.elementNodes)];
    }
  }
  return table;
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
  problem: Case,
  solver: Solver,
  names: readonly FieldName[],
): Promise<Float64Array[]> {
  const grid = gridOf(problem);
  const tables = names.map(() => new Float64Array(grid.nodeCount));
  for await (const { first, fields } of fieldBands(problem, solver, names)) {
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
