import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { FixedData } from "../../case/initial/fixed.ts";
import { inputError } from "../../support/errors.ts";
import { AXIS_NAMES, splitRows } from "../../dg/grid.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { tvbTolerance } from "../../dg/limiters.ts";
import { formatBytes } from "../../dg/memory.ts";
import { registerCount } from "../../dg/runge-kutta.ts";
import type { Params } from "./params.ts";
import type { DeviceBuffer, Processor, Span } from "./processor.ts";
import { IMPULSE_PLANES, PLANES } from "./source/shader-source.ts";
import type { Units } from "./units.ts";

const NODE_BYTES = 16 * PLANES;
const WORKLIST_HEADER_BYTES = 16;
const NO_ROW = 0xffffffff;
/** Keeps one dispatch short on a slow GPU, whatever its limits allow. */
export const LARGEST_BUFFER = 2 ** 29;
/** A larger state is not copied for its outputs, so that it may fill the card. */
const LARGEST_HELD = 2 ** 28;

/** Splits rows into the fewest slabs whose buffers, halo rows included, fit the device's limits. */
export function planSlabs(
  grid: Grid,
  rows: Rows,
  limits: Pick<GPUSupportedLimits, "maxStorageBufferBindingSize" | "maxBufferSize">,
  atLeast = 1,
): Rows[] {
  const largest = Math.min(
    limits.maxStorageBufferBindingSize,
    limits.maxBufferSize,
    LARGEST_BUFFER,
  );
  const rowBytes = grid.rowNodes * NODE_BYTES;
  const rowsPerSlab = Math.floor(largest / rowBytes) - 2;
  if (rowsPerSlab < 1) {
    throw inputError(
      `Three rows of this grid need ${formatBytes(3 * rowBytes)}, and a buffer on this device holds ${formatBytes(largest)}. Use fewer cells along ${AXIS_NAMES.slice(0, grid.dimensions - 1).join(" or ")}.`,
    );
  }
  return splitRows(
    rows,
    Math.min(Math.max(Math.ceil(rows.count / rowsPerSlab), atLeast), rows.count),
  );
}

type BufferName = "activity" | "worklist" | "means" | "fixedData" | "facesOut" | "facesIn";

/** The size of each of a slab's buffers. Those that the case does not use have none. */
export function bufferSizes(problem: Case, rows: number): Record<"register" | BufferName, number> {
  const grid = gridOf(problem);
  const elements = (rows + 2) * grid.rowElements;
  const register = elements * grid.elementNodes * NODE_BYTES;
  const faces = rows < grid.rows ? (2 * grid.rowNodes * NODE_BYTES) / grid.order : 0;
  const fixedValues = elements * grid.elementNodes * FixedData.of(problem).channels;
  return {
    register,
    activity: 4 * elements,
    worklist: WORKLIST_HEADER_BYTES + 4 * Math.max(elements, 4),
    means: problem.limiter === "tvb" ? elements * NODE_BYTES : 0,
    fixedData: 4 * (scaleCount(grid, rows) + fixedValues),
    facesOut: faces,
    facesIn: faces,
  };
}

/** The cell widths at the start of a slab's `fixedData`: see shaders/grid/grid.wgsl. */
export function scaleCount(grid: Grid, rows: number): number {
  return grid.isRefined
    ? grid.axes.slice(0, -1).reduce((sum, { cells }) => sum + cells, rows + 2)
    : 0;
}

/** The device memory that a slab of so many rows takes. */
export function gpuBytes(
  problem: Case,
  rows: number = gridOf(problem).rows,
  implicit = problem.sources === "implicit",
): number {
  const { register, ...others } = bufferSizes(problem, rows);
  return Object.values(others).reduce(
    (sum, size) => sum + size,
    (registerCount(problem.order) + (implicit ? IMPULSE_PLANES / PLANES : 0)) * register,
  );
}

/** The same in f64. */
export function cpuBytes(problem: Case, rows?: number, implicit?: boolean): number {
  return 2 * gpuBytes(problem, rows, implicit);
}

/** What the copy takes from which outputs are written while the run goes on. 0 if there is none. */
export function heldBytes(problem: Case, rows: number = gridOf(problem).rows): number {
  const { register, activity } = bufferSizes(problem, rows);
  return register <= LARGEST_HELD ? register + activity : 0;
}

/** Some rows of the grid on the device, between two halo rows. */
export class Slab {
  readonly rows: Rows;
  readonly registers: DeviceBuffer[];
  /** Copies of a register and of the activity, once they are needed. */
  readonly held: DeviceBuffer[] = [];
  readonly buffers: Record<BufferName | "finishedWorklist", DeviceBuffer> & {
    impulses?: DeviceBuffer;
  };
  /** Makes a buffer that the kernels can bind beside these. */
  readonly createBuffer: (label: string, size: number) => DeviceBuffer;
  private readonly grid: Grid;
  private readonly params: Omit<Params, "first" | "count">;

  /** `overTexels` is that of the mirrors, where there are any. */
  constructor(
    problem: Case,
    units: Units,
    rows: Rows,
    createBuffer: Slab["createBuffer"],
    overTexels = 0,
  ) {
    const grid = gridOf(problem);
    const sizes = bufferSizes(problem, rows.count);
    const create = (label: keyof typeof sizes): DeviceBuffer => createBuffer(label, sizes[label]);
    const worklist = create("worklist");
    this.createBuffer = createBuffer;
    this.grid = grid;
    this.rows = rows;
    this.registers = Array.from({ length: registerCount(grid.order) }, () => create("register"));
    this.buffers = {
      activity: create("activity"),
      means: create("means"),
      fixedData: create("fixedData"),
      facesOut: create("facesOut"),
      facesIn: create("facesIn"),
      worklist,
      finishedWorklist: worklist,
    };
    this.params = {
      rowElements: grid.rowElements,
      rows: rows.count,
      outerRows: outerRows(grid, rows),
      elementOffset: ((rows.first - 1) * grid.rowElements) >>> 0,
      scale: grid.axes.map((_, axis) => (2 * units.length) / grid.meanWidth(axis)),
      columns: grid.axes[0].cells,
      overTexels,
      tvbTolerance: grid.axes.map((axis, i) =>
        tvbTolerance(axis, grid.meanWidth(i), problem.tvbConstant),
      ),
    };
  }

  /** Implicit steps need one more buffer, which a run of explicit ones is spared. */
  allowImplicit(): void {
    this.buffers.impulses ??= this.createBuffer(
      "impulses",
      (this.registers[0].size / PLANES) * IMPULSE_PLANES,
    );
  }

  allowHolding(): void {
    for (const { size } of [this.registers[0], this.buffers.activity])
      this.held.push(this.createBuffer("held", size));
  }

  hold(commands: Processor, register: number): void {
    [this.registers[register], this.buffers.activity].forEach((buffer, i) =>
      commands.copy({ buffer, offset: 0, size: buffer.size }, this.held[i], 0),
    );
  }

  /** Clearing this empties the list. */
  get worklistHeader(): Span {
    return { buffer: this.buffers.worklist, offset: 0, size: WORKLIST_HEADER_BYTES };
  }

  /** The slab's rows and its halo rows. */
  get withHalo(): Rows {
    return { first: this.rows.first - 1, count: this.rows.count + 2 };
  }

  /** The row just inside (depth 0) or outside (depth 1) the low or high side. */
  edge(side: number, depth: number): Rows {
    const { first, count } = this.rows;
    return { first: side === 0 ? first - depth : first + count - 1 + depth, count: 1 };
  }

  paramsFor(rows: Rows = this.rows): Params {
    const { rowElements } = this.grid;
    return {
      ...this.params,
      first: (rows.first - this.withHalo.first) * rowElements,
      count: rows.count * rowElements,
    };
  }

  /** The faces of cells on the slab's own edges, as the elements of a dispatch. */
  paramsForFaces(): Params {
    const { rowElements, axes } = this.grid;
    const elements = this.rows.count * rowElements;
    const cells = axes.slice(0, -1).reduce((sum, axis) => sum + elements / axis.cells, rowElements);
    return { ...this.params, first: 0, count: 2 * cells };
  }

  /** Where some rows lie in one of the slab's buffers. */
  span(buffer: DeviceBuffer, rows: Rows): Span {
    const rowBytes = buffer.size / this.withHalo.count;
    return {
      buffer,
      offset: (rows.first - this.withHalo.first) * rowBytes,
      size: rows.count * rowBytes,
    };
  }

  destroy(): void {
    for (const buffer of [...this.registers, ...this.held, ...Object.values(this.buffers)])
      buffer.destroy();
  }
}

/** A slab that holds all of a periodic grid wraps onto itself, and needs no halo. */
function outerRows(grid: Grid, { first, count }: Rows): [number, number] {
  if (grid.rowsWrap && count === grid.rows) return [count, 1];
  return [
    grid.rowsWrap || first > 0 ? 0 : NO_ROW,
    grid.rowsWrap || first + count < grid.rows ? count + 1 : NO_ROW,
  ];
}
