// The part of the domain that a file holds: all of it in a snapshot, and less in a slice.
import { gridOf } from "../../case/case.ts";
import type { Case, Extent } from "../../case/case.ts";
import type { FieldName } from "../../dg/fields.ts";
import { Grid } from "../../dg/grid.ts";
import type { Axis } from "../../dg/grid.ts";
import { fieldBands } from "../../run/measure/field-bands.ts";
import type { FieldBand, TimedState } from "../../run/measure/field-bands.ts";
import { blended } from "../../support/blend.ts";
import type { Blend } from "../../support/blend.ts";
import type { Slice } from "../slice.ts";

/** It has the whole cells that meet its windows, so its nodes are exact. */
export class Part {
  /** It lacks the axes that are cut. */
  readonly grid: Grid;
  /** For each axis of that grid, its number in the domain. */
  readonly axes: readonly number[];
  readonly cuts: readonly Slice[];
  private readonly whole: Grid;
  /** By the domain's axis. A cut on a face has two, and takes their mean. */
  private readonly cells: readonly (readonly number[])[];

  /** `extents` is by axis. With none, the part is the whole domain. */
  constructor(problem: Case, extents: readonly (Extent | null)[] = []) {
    const whole = (this.whole = gridOf(problem));
    this.cuts = extents.flatMap((extent, axis) =>
      extent && extent.low === extent.high ? [{ axis, position: extent.low }] : [],
    );
    this.axes = [...whole.axes.keys()].filter((axis) => !this.cutAcross(axis));
    this.cells = whole.axes.map((own, axis) => {
      const { low, high } = extents[axis] ?? own;
      if (low === high) return whole.cellsAt(axis, low).map(({ cell }) => cell);
      // An end that misses a face by round-off takes no further cell.
      const slack = Math.min(1e-9 * whole.meanWidth(axis), 0.25 * (high - low));
      return extents[axis]
        ? whole.cellsWithin(axis, low + slack, high - slack)
        : [...Array(own.cells).keys()];
    });
    this.grid = new Grid(
      this.axes.map((axis) => this.axisOver(axis, this.cells[axis])),
      whole.order,
    );
  }

  /** The domain's axes as the part has them, with one cell across each cut. */
  get thickAxes(): Axis[] {
    return this.cells.map((cells, axis) => {
      const cut = this.cutAcross(axis);
      return this.axisOver(axis, cut ? [this.whole.locate(axis, cut.position).cell] : cells);
    });
  }

  /** Fields on the part's own grid. It reads only the rows that it needs. */
  async *bands(state: TimedState, names: readonly FieldName[]): AsyncGenerator<FieldBand> {
    const { whole, grid } = this;
    if (this.cuts.length === 0 && grid.nodeCount === whole.nodeCount) {
      if (names.length > 0) yield* fieldBands(state, names);
      return;
    }
    const { order, dimensions } = whole;
    const sources = whole.axes.map((_, axis) => this.sourcesAlong(axis));
    const [across, rows] = [sources.slice(0, -1), this.cells[dimensions - 1]];
    const tables = (band: FieldBand, along: readonly Blend[]): Float64Array[] =>
      names.map((name) => this.gather(band.fields.get(name) as Float64Array, [...across, along]));
    const named = (all: Float64Array[]): FieldBand["fields"] =>
      new Map(names.map((name, i) => [name, all[i]]));

    if (!this.cutAcross(dimensions - 1)) {
      for await (const band of fieldBands(state, names, { first: rows[0], count: rows.length })) {
        const along = Array.from({ length: band.count * order }, (_, i): Blend => [[i, 1]]);
        yield { ...band, first: band.first - rows[0], fields: named(tables(band, along)) };
      }
      return;
    }
    const sums = names.map(() => new Float64Array(grid.nodeCount));
    for (const [side, first] of rows.entries()) {
      const own = sources[dimensions - 1][0].slice(side * order, (side + 1) * order);
      for await (const band of fieldBands(state, names, { first, count: 1 }))
        tables(band, [own.map(([node, weight]) => [node % order, weight])]).forEach((table, i) =>
          table.forEach((value, at) => (sums[i][at] += value)),
        );
    }
    yield { ...grid.allRows, fields: named(sums) };
  }

  /** A whole table of the part, repeated across each cut to fill the cell of `thickAxes`. */
  thickened(table: Float64Array): Float64Array {
    const { order } = this.whole;
    let [values, run] = [table, 1];
    this.cells.forEach(({ length }, axis) => {
      const [thin, size] = [values, run];
      run *= this.cutAcross(axis) ? order : length * order;
      if (!this.cutAcross(axis)) return;
      values = new Float64Array(thin.length * order).map(
        (_, at) => thin[Math.floor(at / (size * order)) * size + (at % size)],
      );
    });
    return values;
  }

  private cutAcross(axis: number): Slice | undefined {
    return this.cuts.find((cut) => cut.axis === axis);
  }

  private axisOver(axis: number, cells: readonly number[]): Axis {
    const { whole } = this;
    if (cells.length === whole.axes[axis].cells) return whole.axes[axis];
    const [first, last] = [cells[0], cells[cells.length - 1]];
    return {
      low: whole.coordinate(axis, first, -1),
      high: whole.coordinate(axis, last, 1),
      cells: cells.length,
      boundary: ["outflow", "outflow"],
      faces: whole.axes[axis].faces?.slice(first, last + 2),
    };
  }

  /** For each of the part's nodes along an axis, of which a cut has one. */
  private sourcesAlong(axis: number): Blend[] {
    const { order } = this.whole;
    const cut = this.cutAcross(axis);
    const first = this.cells[axis][0] * order;
    if (!cut)
      return Array.from({ length: this.cells[axis].length * order }, (_, i) => [[first + i, 1]]);
    const sides = this.whole.cellsAt(axis, cut.position);
    return [
      sides.flatMap(({ cell, weights }) =>
        weights.map((weight, i) => [cell * order + i, weight / sides.length] as const),
      ),
    ];
  }

  /** Takes a band's table to the part's nodes, one axis at a time from the last. */
  private gather(table: Float64Array, sources: readonly (readonly Blend[])[]): Float64Array {
    const { whole } = this;
    let [values, outer] = [table, 1];
    for (let axis = sources.length - 1; axis >= 0; axis--) {
      const inner = whole.elementStride(axis) * whole.nodeStride(axis);
      values = blended(values, values.length / (outer * inner), inner, sources[axis]);
      outer *= sources[axis].length;
    }
    return values;
  }
}
