// The memory and the disk that a run takes.
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { referenceBytes } from "../../dg/memory.ts";
import { cpuBytes, gpuBytes, heldBytes } from "../../backends/kernels/slabs.ts";
import { Units } from "../../backends/kernels/units.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Grid } from "../../dg/grid.ts";
import { HISTORY_COLUMNS } from "../../dg/history-row.ts";
import type { Backend } from "../../dg/solver.ts";
import { workLeft } from "../timeline.ts";

const MOST_IMAGE_REFINEMENT = 2;
/** VTK 9.1 overruns a buffer on a flat image, so each missing axis gets two equal layers. */
export const IMAGE_LAYERS = 2;
/** Two are kept, and a third is there while it is being written. */
const CHECKPOINTS = 3;
const BYTES = { column: 20, snapshotField: 6000, picture: 200_000 };

export function memoryNeeded(problem: Case, backend: Backend, implicit: boolean): number {
  const grid = gridOf(problem);
  if (backend === "reference") return referenceBytes(grid, implicit);
  if (backend === "cpu") return cpuBytes(problem, grid.rows, implicit);
  return gpuBytes(problem, grid.rows, implicit) + heldBytes(problem);
}

/**
 * The points of a snapshot's image along an axis: as many as there are distinct nodes. An image is
 * even, so along a refined axis it takes more, to show the narrow cells.
 */
export function imagePoints(grid: Grid, axis: number): number {
  const finer = grid.meanWidth(axis) / grid.widthRange(axis).narrowest;
  return (
    Math.round(grid.axes[axis].cells * Math.min(finer, MOST_IMAGE_REFINEMENT)) *
    Math.max(grid.order - 1, 2)
  );
}

/** At its peak. A field that is 0 everywhere takes less. */
export function diskNeeded(problem: Case, backend: Backend): number {
  const grid = gridOf(problem);
  const { fields, snapshotEvery } = problem.output;
  const number = backend === "gpu" && Units.of(problem).density === 1 ? 4 : 8;
  const due = workLeft(problem, problem.start, Infinity);
  const image = grid.axes.reduce(
    (points, _, axis) => points * imagePoints(grid, axis),
    IMAGE_LAYERS ** (3 - grid.dimensions),
  );
  const snapshot = fields.length * (number * (grid.nodeCount + image) + BYTES.snapshotField);
  const history =
    (due.history + 1) * (HISTORY_COLUMNS.length + problem.history.length) * BYTES.column;
  const checkpoint = grid.nodeCount * NODE_SIZE * number + 2 * history;
  const profile = grid.dimensions === 1 ? grid.nodeCount * NODE_SIZE * BYTES.column : 0;
  const snapshots = Math.max(due.snapshot + Number(snapshotEvery !== null), 1);
  return (
    snapshots * snapshot +
    Math.min(Math.max(due.checkpoint, 1), CHECKPOINTS) * checkpoint +
    history +
    profile +
    BYTES.picture
  );
}
