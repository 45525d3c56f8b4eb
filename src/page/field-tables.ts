import fields from "../../shaders/view/fields.wgsl";
import flux from "../../shaders/view/flux.wgsl";
import range from "../../shaders/view/range.wgsl";
import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { Commands } from "../gpu/commands.ts";
import { DriveCode } from "../gpu/drive-code.ts";
import type { GpuSolver } from "../gpu/gpu-solver.ts";
import { compileKernel } from "../gpu/kernel.ts";
import type { BindingName } from "../gpu/kernel.ts";
import { fixedBindings, independent } from "../gpu/kernels.ts";
import type { Extremes } from "../plot/colour.ts";
import { mapAxes } from "../output/slice.ts";
import type { Slice } from "../output/slice.ts";
import { fieldTerms } from "../case/diagnostics.ts";
import { FieldKernel } from "../gpu/field-kernel.ts";
import { hasFormula } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import type { Grid } from "../scheme/grid.ts";
import { lagrangeBasis } from "../scheme/lobatto.ts";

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
  private shown: { key: string; kernel: FieldKernel } | null = null;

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
    t: number,
  ): Promise<{ values: Extremes; unit: number; flux: Extremes }> {
    const { commands, problem, grid, solver } = this;
    const [ACROSS, UP] = mapAxes(slice);
    const tabulate = this.kernelFor(name, ACROSS, UP);
    const bindings: BindingName[] = ["input", "table", "extremes", ...fixedBindings(problem)];
    const [kernel, integrate] = await Promise.all([
      tabulate.ready,
      slice
        ? null
        : compileKernel(
            commands.device,
            independent(problem, "view flux", [range, flux], bindings, grid.order, { ACROSS, UP }),
          ),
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
      tabulate.dispatch(commands, kernel, slab, t, {
        ...buffers,
        table: this.values,
        extremes: this.extremes[0],
      });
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
    const unit =
      name === "flux_function" ? this.fluxUnit : name === "limiter" ? 1 : tabulate.code.units[0];
    return { values: [low * unit, high * unit], unit, flux: fluxExtremes };
  }

  /** The flux function on one row of elements, for the value under the pointer. */
  async fluxOnRow(row: number): Promise<Float64Array> {
    const size = 4 * this.grid.rowNodes;
    const bytes = await this.commands.read([{ buffer: this.flux, offset: row * size, size }]);
    return Float64Array.from(new Float32Array(bytes), (value) => value * this.fluxUnit);
  }

  destroy(): void {
    for (const buffer of [this.values, this.flux, this.slice, ...this.extremes]) buffer.destroy();
    this.shown?.kernel.destroy();
    this.commands.dispose();
  }

  private get fluxUnit(): number {
    const { field, length } = this.solver.resident.units;
    return field * length;
  }

  private kernelFor(name: FieldName, ACROSS: number, UP: number): FieldKernel {
    const key = [name, ACROSS, UP].join();
    if (this.shown?.key === key) return this.shown.kernel;
    const { problem, commands } = this;
    const terms = fieldTerms(problem, [hasFormula(name) ? name : "bx"]);
    const kernel = new FieldKernel(
      problem,
      terms,
      { ...this.solver.resident, commands },
      {
        name: "view fields",
        files: [range, fields],
        bindings: ["table", "extremes", "activity", "slice"],
        values: { ACROSS, UP, SHOWS_LIMITER: name === "limiter" },
      },
    );
    this.shown?.kernel.destroy();
    this.shown = { key, kernel };
    return kernel;
  }
}
