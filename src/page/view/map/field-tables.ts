import fields from "../../../../shaders/view/fields.wgsl";
import flux from "../../../../shaders/view/flux.wgsl";
import range from "../../../../shaders/view/range.wgsl";
import { fieldTerms } from "../../../case/diagnostics.ts";
import { Commands } from "../../../backends/webgpu/commands.ts";
import { DriveCode } from "../../../backends/kernels/source/drive-code.ts";
import { FieldKernel } from "../../../backends/kernels/field-kernel.ts";
import type { GpuSolver } from "../../../backends/webgpu/gpu-solver.ts";
import { compileKernel } from "../../../backends/webgpu/kernel.ts";
import type { Resources, Span } from "../../../backends/kernels/processor.ts";
import { independent } from "../../../backends/kernels/specs.ts";
import type { Slab } from "../../../backends/kernels/slabs.ts";
import { mapAxes } from "../../../output/slice.ts";
import type { Slice } from "../../../output/slice.ts";
import type { Run } from "../../../run/run.ts";
import { inputError } from "../../../support/errors.ts";
import { hasFormula } from "../../../dg/fields.ts";
import type { FieldName } from "../../../dg/fields.ts";
import { lagrangeBasis } from "../../../dg/lobatto.ts";
import { Recent } from "../../../support/memo.ts";
import { planeOf } from "../still.ts";
import type { Table, Tabulator } from "../still.ts";

const KEPT_KERNELS = 8;

/** Fills the table with one field, a slab at a time. */
interface Filler {
  readonly unit: number;
  fill(slab: Slab, resources: Resources): void;
  destroy(): void;
}

/** Finds fields on the GPU, at the nodes of a 2D run or of a slice. Only those tables come back. */
export class FieldTables implements Tabulator {
  private readonly run: () => Run;
  private readonly solver: GpuSolver;
  private readonly commands: Commands;
  private readonly buffers: Record<"table" | "extremes" | "slice", GPUBuffer>;
  private readonly fillers = new Recent<Promise<Filler>>(
    KEPT_KERNELS,
    (made) => void made.then((filler) => filler.destroy()).catch(() => undefined),
  );

  constructor(run: () => Run, solver: GpuSolver) {
    const { problem, grid } = run();
    const { device } = solver.resident.commands;
    const [most, next] = grid.axes.map(({ cells }) => cells * grid.order).sort((a, b) => b - a);
    if (4 * most * next > device.limits.maxStorageBufferBindingSize)
      throw inputError(
        "This grid is too large for this GPU to draw. Use fewer cells, or run it from the command line.",
      );
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const [table, extremes, slice] = [4 * most * next, 8, 20].map((size) =>
      device.createBuffer({ size, usage }),
    );
    this.run = run;
    this.solver = solver;
    this.commands = new Commands(device, DriveCode.of(problem).timeCount);
    this.buffers = { table, extremes, slice };
  }

  async tabulate(names: readonly FieldName[], slice: Slice | null): Promise<Table[]> {
    const { commands, solver, buffers } = this;
    const fillers = await Promise.all(names.map((name) => this.fillerFor(name, slice)));
    const { problem, grid } = this.run();
    if (slice) {
      const { cell, xi } = grid.locate(slice.axis, slice.position);
      const weights = lagrangeBasis(grid.basis.nodes, xi);
      commands.write(
        buffers.slice,
        0,
        Float32Array.of(...[0, 1, 2, 3].map((i) => weights[i] ?? 0), cell),
      );
    }
    const extremes: Span = { buffer: buffers.extremes, offset: 0, size: 8 };
    const table: Span = {
      buffer: buffers.table,
      offset: 0,
      size: 4 * planeOf(problem, slice).grid.nodeCount,
    };
    solver.findCurrent();
    // What the solver has recorded must come first, since `current` already counts it.
    void solver.resident.commands.submit();
    const tables = fillers.map(async (filler): Promise<Table> => {
      commands.clear(extremes);
      for (const slab of solver.resident.slabs)
        filler.fill(slab, { ...slab.buffers, ...buffers, input: slab.registers[solver.current] });
      const bytes = await commands.read([extremes, table]);
      const [most, least] = new Float32Array(
        new Uint32Array(bytes, 0, 2).map((bits) => (bits >= 2 ** 31 ? bits - 2 ** 31 : ~bits))
          .buffer,
      );
      const { unit } = filler;
      return {
        values: new Float32Array(bytes, 8),
        unit,
        extremes: Number.isNaN(most) ? [Infinity, -Infinity] : [-least * unit, most * unit],
      };
    });
    return Promise.all(tables);
  }

  destroy(): void {
    this.fillers.clear();
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
    this.commands.dispose();
  }

  private fillerFor(name: FieldName, slice: Slice | null): Promise<Filler> {
    return this.fillers.get(`${name} ${slice?.axis}`, () =>
      name === "flux_function" ? this.fluxFiller() : this.fieldFiller(name, slice),
    );
  }

  private async fieldFiller(name: FieldName, slice: Slice | null): Promise<Filler> {
    const { commands } = this;
    const { problem } = this.run();
    const [ACROSS, UP] = mapAxes(slice);
    const terms = fieldTerms(problem, [hasFormula(name) ? name : "bx"]);
    const evaluator = new FieldKernel(
      terms,
      { ...this.solver.resident, commands },
      {
        name: "view fields",
        files: [range, fields],
        values: { ACROSS, UP, SHOWS_LIMITER: name === "limiter" },
      },
    );
    const kernel = await evaluator.ready;
    return {
      unit: hasFormula(name) ? evaluator.code.units[0] : 1,
      fill: (slab, resources) => evaluator.dispatch(kernel, slab, this.run().clock.t, resources),
      destroy: () => evaluator.destroy(),
    };
  }

  private async fluxFiller(): Promise<Filler> {
    const { problem, grid } = this.run();
    const { field, length } = this.solver.resident.units;
    const kernel = await compileKernel(
      this.commands.device,
      independent(problem, "view flux", [range, flux], { ITEMS: grid.order, ACROSS: 0, UP: 1 }),
    );
    return {
      unit: field * length,
      fill: (slab, resources) =>
        this.commands.dispatch(kernel, resources, {
          ...slab.paramsFor(),
          first: 0,
          count: grid.rowElements,
        }),
      destroy: () => undefined,
    };
  }
}
