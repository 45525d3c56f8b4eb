import fields from "../../shaders/view/fields.wgsl";
import flux from "../../shaders/view/flux.wgsl";
import range from "../../shaders/view/range.wgsl";
import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { Commands } from "../gpu/commands.ts";
import { DriveCode } from "../gpu/drive-code.ts";
import type { GpuSolver } from "../gpu/gpu-solver.ts";
import { compileKernel } from "../gpu/kernel.ts";
import type { BindingName, Kernel } from "../gpu/kernel.ts";
import { fixedBindings, independent } from "../gpu/kernels.ts";
import { mapAxes } from "../output/slice.ts";
import type { Slice } from "../output/slice.ts";
import { POINT_FIELDS } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import type { Grid } from "../scheme/grid.ts";
import { lagrangeBasis } from "../scheme/lobatto.ts";

export type Extremes = readonly [least: number, most: number];

/** One field and the flux function at every node of a 2D run or of a slice, kept on the GPU for drawing. */
export class FieldTables {
  readonly values: GPUBuffer;
  readonly flux: GPUBuffer;
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly solver: GpuSolver;
  private readonly commands: Commands;
  private readonly extremes: GPUBuffer[];
  private readonly slice: GPUBuffer;

  constructor(device: GPUDevice, problem: Case, solver: GpuSolver) {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    this.problem = problem;
    this.grid = gridOf(problem);
    this.solver = solver;
    this.commands = new Commands(device, DriveCode.of(problem).timeCount);
    [this.values, this.flux] = [0, 1].map(() =>
      device.createBuffer({ size: FieldTables.bytes(this.grid) / 2, usage }),
    );
    this.extremes = [0, 1].map(() => device.createBuffer({ size: 8, usage }));
    this.slice = device.createBuffer({ size: 20, usage });
  }

  /** Two tables of the largest plane. */
  static bytes({ axes, order }: Grid): number {
    const [most, next = 1] = axes.map(({ cells }) => cells * order).sort((a, b) => b - a);
    return 8 * most * next;
  }

  /**
   * Refills both tables. Only their four extreme values come back, for the colour bar's labels.
   * The tables and the flux's extremes are in the device's units, and `unit` is that of the field.
   */
  async update(
    name: FieldName,
    slice: Slice | null,
  ): Promise<{ values: Extremes; unit: number; flux: Extremes }> {
    const { commands, problem, grid, solver } = this;
    const FIELD = [...POINT_FIELDS, "limiter"].indexOf(name === "flux_function" ? "bx" : name);
    const [ACROSS, UP] = mapAxes(slice);
    const compile = (
      label: string,
      file: string,
      bindings: BindingName[],
      items: number,
    ): Promise<Kernel> =>
      compileKernel(
        commands.device,
        independent(
          problem,
          label,
          [range, file],
          ["input", "table", "extremes", ...bindings],
          items,
          { FIELD, ACROSS, UP },
        ),
      );
    const [tabulate, integrate] = await Promise.all([
      compile("view fields", fields, ["activity", "slice"], grid.order ** 2),
      slice ? null : compile("view flux", flux, fixedBindings(problem), grid.order),
    ]);
    const spans = this.extremes.map((buffer) => ({ buffer, offset: 0, size: 8 }));
    for (const span of spans) commands.clear(span);
    if (slice) {
      const { cell, xi } = grid.locate(slice.axis, slice.position);
      const weights = lagrangeBasis(grid.basis.nodes, xi);
      commands.write(
        this.slice,
        0,
        Float32Array.of(...[0, 1, 2, 3].map((i) => weights[i] ?? 0), cell),
      );
    }
    for (const slab of solver.resident.slabs) {
      const buffers = { ...slab.buffers, input: slab.registers[solver.current], slice: this.slice };
      const params = slab.paramsFor();
      commands.dispatch(
        tabulate,
        { ...buffers, table: this.values, extremes: this.extremes[0] },
        params,
      );
      if (!integrate) continue;
      commands.dispatch(
        integrate,
        { ...buffers, table: this.flux, extremes: this.extremes[1] },
        { ...params, first: 0, count: grid.rowElements },
      );
    }
    if (name === "flux_function")
      commands.copy({ buffer: this.flux, offset: 0, size: this.flux.size }, this.values, 0);
    const ordered = new Uint32Array(await commands.read(spans));
    const [most, least, mostFlux, leastFlux] = new Float32Array(
      ordered.map((bits) => (bits >= 2 ** 31 ? bits - 2 ** 31 : ~bits)).buffer,
    );
    const fluxExtremes = [-leastFlux, mostFlux] as const;
    const [low, high] = name === "flux_function" ? fluxExtremes : [-least, most];
    const unit = solver.resident.units.ofField(name);
    return { values: [low * unit, high * unit], unit, flux: fluxExtremes };
  }

  /** The flux function on one row of elements, for the value under the pointer. */
  async fluxOnRow(row: number): Promise<Float64Array> {
    const size = 4 * this.grid.rowNodes;
    const unit = this.solver.resident.units.ofField("flux_function");
    const bytes = await this.commands.read([{ buffer: this.flux, offset: row * size, size }]);
    return Float64Array.from(new Float32Array(bytes), (value) => value * unit);
  }

  destroy(): void {
    for (const buffer of [this.values, this.flux, this.slice, ...this.extremes]) buffer.destroy();
    this.commands.dispose();
  }
}
