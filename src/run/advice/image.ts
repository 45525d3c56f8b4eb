// The size of a snapshot's image, whose points are evenly spaced even where the cells are not.
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { AXIS_NAMES } from "../../dg/grid.ts";
import type { Grid } from "../../dg/grid.ts";
import { inputError } from "../../support/errors.ts";

/** VTK 9.1 overruns a buffer on a flat image, so each missing axis gets two equal layers. */
export const IMAGE_LAYERS = 2;
/** Any image may be refined by this factor, and by more within a usual or a greatest size. */
const LEAST_REFINEMENT = 2;
const VALUES = { usual: 1 << 18, most: 1 << 26 };

/** By axis: as many as there would be distinct nodes, if all cells were as fine as the narrowest. */
export function imagePoints(problem: Case): number[] {
  const grid = gridOf(problem);
  return refinedBy(grid, problem.output.imageRefinement ?? refinementWithin(grid, VALUES.usual));
}

/** The values of one field. */
export function imageValues(points: readonly number[]): number {
  return points.reduce((a, b) => a * b, IMAGE_LAYERS ** (3 - points.length));
}

/** Throws if the case asks for too large an image. */
export function imageWarnings(problem: Case): string[] {
  const grid = gridOf(problem);
  const asked = problem.output.imageRefinement;
  const most = refinementWithin(grid, VALUES.most);
  const points = imagePoints(problem);
  if (imageValues(points) > imageValues(refinedBy(grid, most)))
    throw inputError(
      `output.image_refinement = ${asked} makes too large an image. Set it to ${most} at most.`,
    );
  const coarse = AXIS_NAMES.filter(
    (_, axis) => axis < grid.dimensions && points[axis] < finestCells(grid, axis),
  );
  if (coarse.length === 0 || asked !== null) return [];
  return [
    `The snapshots' image, which ParaView shows, is coarser than the narrowest cells along ${coarse.join(" and ")}. It holds means there, so a thin sheet's peak is too low. The nodes are exact. For the finest image that this grid allows, set output.image_refinement = ${most}.`,
  ];
}

/** How many of its narrowest cell an axis would hold. */
function finestCells(grid: Grid, axis: number): number {
  return (grid.axes[axis].cells * grid.meanWidth(axis)) / grid.widthRange(axis).narrowest;
}

function refinedBy(grid: Grid, most: number): number[] {
  return grid.axes.map(
    ({ cells }, axis) =>
      Math.round(Math.min(finestCells(grid, axis), most * cells)) * Math.max(grid.order - 1, 2),
  );
}

/** The factor that resolves all cells, or else one that keeps the image to so many values. */
function refinementWithin(grid: Grid, values: number): number {
  let factor = Math.ceil(
    Math.max(...grid.axes.map(({ cells }, axis) => finestCells(grid, axis) / cells)),
  );
  while (factor > LEAST_REFINEMENT && imageValues(refinedBy(grid, factor)) > values)
    factor = Math.floor(0.9 * factor);
  return factor;
}
