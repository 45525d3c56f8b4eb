import { NODE_SIZE } from "../physics/layout.ts";
import { XpointError } from "../support/errors.ts";
import type { Grid } from "./grid.ts";
import { registerCount } from "./runge-kutta.ts";

export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const value = bytes / 1024 ** power;
  return `${value >= 100 ? Math.round(value) : Number(value.toPrecision(3))} ${units[power]}`;
}

/** `available` is null where the device does not say how much it has. */
export function notEnoughMemory(grid: Grid, needed: number, available: number | null): XpointError {
  const cells = grid.axes.map((axis) => axis.cells).join("×");
  const limit =
    available === null
      ? "the device could not allocate that"
      : `only ${formatBytes(available)} is available`;
  return new XpointError(
    "input",
    `A grid of ${cells} cells at order ${grid.order} needs ${formatBytes(needed)} of memory, and ${limit}. Use fewer cells or a lower order, or spread the run over several machines with MPI.`,
  );
}

/** Of the reference back end: the Runge-Kutta registers, the right-hand side and an implicit step's earlier sources. */
export function referenceBytes(grid: Grid, implicit: boolean): number {
  return (registerCount(grid.order) + 1 + 2 * Number(implicit)) * grid.nodeCount * NODE_SIZE * 8;
}
