// Which grids `converge` runs, and how much finer each is than the last.
import type { Case } from "../../case/case.ts";
import { inputError } from "../../support/errors.ts";

/** The cells along each axis. */
export type Cells = readonly number[];

/** Fewer cells along an axis resolve nothing. */
const FEWEST_CELLS = 4;
/** Whole numbers of cells refine the axes only roughly alike. This bounds their ratios' logarithms. */
const LEAST_LIKENESS = 0.7;

export function cellsOf({ axes }: Case): number[] {
  return axes.map(({ cells }) => cells);
}

export function exactGrids({ axes }: Case): number[][] {
  const counts = [
    [16, 32, 64, 128],
    [8, 16, 32],
    [4, 8],
  ][axes.length - 1];
  const coarsest = axes.map(({ cells }) =>
    Math.max(1, Math.round((counts[0] * cells) / axes[0].cells)),
  );
  return counts.map((count) => coarsest.map((cells) => (cells * count) / counts[0]));
}

/** Grids that end at the case's own, or start there if it is too small to halve. */
export function gridsAround(problem: Case): number[][] {
  const own = cellsOf(problem);
  // An axis of a cell or two is one along which nothing varies, unless all are that short.
  const isScaled = (cells: number): boolean =>
    cells >= FEWEST_CELLS || Math.max(...own) < FEWEST_CELLS;
  const shortest = Math.min(...own.filter(isScaled));
  const coarser = [1 / 4, 1 / 2].filter((factor) => factor * shortest >= FEWEST_CELLS);
  return (coarser.length > 0 ? [...coarser, 1] : [1, 2]).map((factor) =>
    own.map((cells) => (isScaled(cells) ? Math.round(factor * cells) : cells)),
  );
}

/** The distinct grids, from coarse to fine. Throws unless each refines the one before. */
export function successiveGrids(given: readonly number[][]): number[][] {
  const count = (cells: Cells): number => cells.reduce((a, b) => a * b);
  const grids = [...new Map(given.map((cells) => [cells.join(), cells])).values()].sort(
    (a, b) => count(a) - count(b),
  );
  if (grids.length < 2) {
    const example = [grids[0], grids[0].map((cells) => 2 * cells)].map((cells) => cells.join("x"));
    throw inputError(
      `With no [exact] table, converge compares grids with each other, so it needs at least two different ones, such as --cells ${example.join()}.`,
    );
  }
  grids.slice(1).forEach((fine, i) => {
    if (fine.some((cells, axis) => cells < grids[i][axis]))
      throw inputError(
        `--cells: neither of ${grids[i].join("x")} and ${fine.join("x")} refines the other, since each has fewer cells along some axis.`,
      );
  });
  return grids;
}

/** The two ratios of cell sizes among three grids, or null if no one ratio suits all axes that change. */
export function refinementRatios([coarse, middle, fine]: readonly Cells[]): number[] | null {
  const axes = [...fine.keys()].filter((axis) => fine[axis] !== coarse[axis]);
  const steps = [
    [coarse, middle],
    [middle, fine],
  ].map(([from, to]) => axes.map((axis) => Math.log(to[axis] / from[axis])));
  if (steps.some((logs) => Math.min(...logs) < LEAST_LIKENESS * Math.max(...logs))) return null;
  return steps.map((logs) => Math.exp(logs.reduce((a, b) => a + b) / logs.length));
}
