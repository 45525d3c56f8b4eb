// The memory and the disk that a run takes.
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { referenceBytes } from "../../dg/memory.ts";
import { cpuBytes, gpuBytes, heldBytes } from "../../backends/kernels/slabs.ts";
import { Units } from "../../backends/kernels/units.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import { HISTORY_COLUMNS } from "../../dg/history-row.ts";
import type { Backend } from "../../dg/solver.ts";
import { workLeft } from "../timeline.ts";
import { imagePoints, imageValues } from "./image.ts";

/** Two are kept, and a third is there while it is being written. */
const CHECKPOINTS = 3;
const BYTES = { column: 20, snapshotField: 6000, picture: 200_000 };

export function memoryNeeded(problem: Case, backend: Backend, implicit: boolean): number {
  const grid = gridOf(problem);
  if (backend === "reference") return referenceBytes(grid, implicit);
  if (backend === "cpu") return cpuBytes(problem, grid.rows, implicit);
  return gpuBytes(problem, grid.rows, implicit) + heldBytes(problem);
}

/** At its peak. A field that is 0 everywhere takes less. */
export function diskNeeded(problem: Case, backend: Backend): number {
  const grid = gridOf(problem);
  const { fields, snapshotEvery } = problem.output;
  const number = backend === "gpu" && Units.of(problem).density === 1 ? 4 : 8;
  const due = workLeft(problem, problem.start, Infinity);
  const image = imageValues(imagePoints(problem));
  const snapshot = fields.length * (number * (grid.nodeCount + image) + BYTES.snapshotField);
  const history =
    (due.history + 1) * (HISTORY_COLUMNS.length + problem.history.length) * BYTES.column;
  const checkpoint = grid.nodeCount * (NODE_SIZE + 3) * number + 2 * history;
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
