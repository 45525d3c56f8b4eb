import type { Fold } from "../expression/reductions.ts";
import type { Grid, Rows } from "../dg/grid.ts";

/** A pencil is the cells of some rows that differ only in x. This is how many each has. */
export function pencilLength(grid: Grid, rows: Rows): number {
  return grid.dimensions === 1 ? rows.count : grid.axes[0].cells;
}

/**
 * Finishes the folds over some rows. `alongLine` gives one fold over one of a pencil's lines of
 * nodes: the largest value for "max", and else the integral along x.
 */
export function foldLines(
  grid: Grid,
  rows: Rows,
  folds: readonly Fold[],
  alongLine: (pencil: number, line: number, fold: number) => number,
): number[] {
  const length = pencilLength(grid, rows);
  const totals = folds.map((fold): number => (fold === "max" ? -Infinity : 0));
  for (let pencil = 0; pencil < (rows.count * grid.rowElements) / length; pencil++) {
    const element = rows.first * grid.rowElements + pencil * length;
    const section = grid.elementVolume(element) / grid.elementWidth(element, 0);
    grid.lineStarts[0].forEach((start, line) => {
      const area = (2 * section * grid.meanWeights[start]) / grid.basis.weights[0];
      folds.forEach((fold, k) => {
        const value = alongLine(pencil, line, k);
        if (fold === "max") totals[k] = Math.max(totals[k], value);
        else totals[k] += area * (fold === "sum" ? value : value * value);
      });
    });
  }
  return totals;
}
