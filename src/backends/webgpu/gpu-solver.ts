import { gridOf, timeOrder } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { InitialState } from "../../case/initial/initial.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import { borrow, giveBack } from "../../support/buffer-pool.ts";
import { overlap } from "../../dg/grid.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { assignRegisters, rungeKuttaStages } from "../../dg/runge-kutta.ts";
import type { StageRegisters } from "../../dg/runge-kutta.ts";
import { TaskQueue } from "../../dg/solver.ts";
import type { Band, Probe, Solver, SolverInfo, Step, Totals } from "../../dg/solver.ts";
import { allocateHeld, allocateImpulses, allocateSlabs } from "./allocation.ts";
import type { GpuOptions } from "./allocation.ts";
import { Commands, NO_STAGE } from "./commands.ts";
import type { Span, StageParams } from "./commands.ts";
import { describeAdapter } from "./device.ts";
import { DriveCode } from "../kernels/source/drive-code.ts";
import { writeFixedData } from "../kernels/fixed-data.ts";
import { Halo } from "../kernels/halo.ts";
import { HistoryFolds } from "../kernels/history-folds.ts";
import type { Resources } from "./kernel.ts";
import {
  compileKernels,
  compileStage,
  emptied,
  readsMirrors,
  scheduleFor,
  withOtherSchedules,
} from "./kernels.ts";
import type { Kernels, Schedule, StageKernels } from "./kernels.ts";
import { Mirrors } from "./mirrors.ts";
import { Pacer } from "./pacer.ts";
import { fromPlanes, toPlanes } from "./planes.ts";
import { STATUS_BYTES, measureState, probeState } from "../kernels/reductions.ts";
import type { DeviceState } from "../kernels/reductions.ts";
import { gpuBytes } from "../kernels/slabs.ts";
import type { Slab } from "../kernels/slabs.ts";
import { Units } from "../kernels/units.ts";

/** The f32 solver. The state stays on the device, and a step reads nothing back. */
export class GpuSolver implements Solver {
  readonly info: SolverInfo;
  /** What a view or benchmark needs to work on the state in place. */
  readonly resident: DeviceState;
  /** The register that holds the latest whole step. */
  current = 0;
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly schedule: Schedule;
  private readonly emptyStages: boolean;
  /** By whether they are implicit. Each kind is compiled when it is first needed. */
  private readonly stageKernels = new Map<boolean, StageKernels>();
  private readonly halo: Halo;
  /** Each slab's rows that need no halo from another rank, and those that do. */
  private readonly parts: Record<"early" | "late", (readonly [Slab, Rows])[]>;
  private readonly pacer: Pacer;
  private readonly drives: DriveCode;
  private readonly folds: Promise<HistoryFolds[]>;
  private readonly queue = new TaskQueue();
  private stepTimes: number[] = [];

  static async create(
    device: GPUDevice,
    problem: Case,
    options: GpuOptions = {},
  ): Promise<GpuSolver> {
    const schedule = scheduleFor(describeAdapter(device).software, options);
    const slabs = await allocateSlabs(device, problem, options);
    try {
      const hasHalo = slabs[0].rows.count < gridOf(problem).rows;
      const kernels = await compileKernels(device, problem, schedule, hasHalo);
      return new GpuSolver(device, problem, schedule, kernels, slabs, options);
    } catch (error) {
      for (const slab of slabs) slab.destroy();
      throw error;
    }
  }

  private constructor(
    device: GPUDevice,
    problem: Case,
    schedule: Schedule,
    kernels: Kernels,
    slabs: Slab[],
    { partition, emptyStages = false }: GpuOptions,
  ) {
    const grid = gridOf(problem);
    this.drives = DriveCode.of(problem);
    const commands = new Commands(device, this.drives.timeCount);
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const { name, software } = describeAdapter(device);
    const largest = Math.max(...slabs.map((slab) => slab.registers[0].size));
    const mirrors = readsMirrors(schedule)
      ? new Mirrors(device, slabs[0].registers.length - 1, largest)
      : null;
    const stateBytes = slabs.reduce(
      (sum, slab) => sum + gpuBytes(problem, slab.rows.count),
      mirrors?.bytes ?? 0,
    );
    const units = Units.of(problem);
    this.info = {
      backend: "gpu",
      adapter: name,
      softwareAdapter: software,
      storage: units.density === 1 ? "f32" : "f64",
      schedule,
      slabs: slabs.length,
      stateBytes,
      mirrorBytes: mirrors?.bytes ?? 0,
    };
    this.resident = {
      commands,
      kernels,
      slabs,
      mirrors,
      status: device.createBuffer({ size: STATUS_BYTES, usage }),
      grid,
      units,
    };
    this.problem = problem;
    this.grid = grid;
    this.schedule = schedule;
    this.emptyStages = emptyStages;

    this.pacer = new Pacer(commands);
    this.halo = new Halo(commands, kernels.faces, slabs, grid.rowsWrap, partition);
    const inner = partition
      ? { first: partition.rows.first + 1, count: partition.rows.count - 2 }
      : grid.allRows;
    this.parts = {
      early: this.slabsOf(inner),
      late: this.halo.lateRows.flatMap((rows) => this.slabsOf(rows)),
    };
    writeFixedData(problem, this.resident);
    this.folds = HistoryFolds.create(problem, this.resident);
    // `reduce` sees the error.
    this.folds.catch(() => undefined);
  }

  async initialise(): Promise<void> {
    const initial = new InitialState(this.problem, this.grid);
    for (const slab of this.resident.slabs) {
      for (const band of initial.bands(slab.rows)) await this.write(band);
    }
  }

  write(band: Band): Promise<void> {
    return this.queue.run(async () => {
      const { commands, units } = this.resident;
      units.checkFits(band.nodes);
      const planes = new Float32Array(borrow(4 * band.nodes.length), 0, band.nodes.length);
      toPlanes(this.grid, band.nodes, units.node, planes);
      for (const [slab, rows] of this.slabsOf(band)) {
        const put = (buffer: GPUBuffer, values: Float32Array): void => {
          const perRow = values.length / band.count;
          const from = (rows.first - band.first) * perRow;
          commands.write(
            buffer,
            slab.span(buffer, rows).offset,
            values.subarray(from, from + rows.count * perRow),
          );
        };
        put(slab.registers[this.current], planes);
        put(slab.buffers.activity, band.activity);
      }
      giveBack(planes.buffer);
      // Waiting frees the upload's staging memory before the next band arrives.
      await commands.submit();
    });
  }

  hold(): Promise<boolean> {
    return this.queue.run(async () => {
      const { commands, slabs } = this.resident;
      if (!(await allocateHeld(commands.device, this.problem, slabs))) return false;
      for (const slab of slabs) slab.hold(commands, this.current);
      return true;
    });
  }

  read({ first, count }: Rows, held = false): Promise<Band> {
    const { commands, units } = this.resident;
    const parts = this.slabsOf({ first, count });
    const spansOf = (bufferOf: (slab: Slab) => GPUBuffer): Span[] =>
      parts.map(([slab, rows]) => slab.span(bufferOf(slab), rows));
    const toBand = (bytes: ArrayBuffer): Band => {
      const planes = new Float32Array(bytes, 0, count * this.grid.rowNodes * NODE_SIZE);
      const Numbers = this.info.storage === "f32" ? Float32Array : Float64Array;
      const memory = borrow(planes.length * Numbers.BYTES_PER_ELEMENT);
      const nodes = fromPlanes(
        this.grid,
        planes,
        units.node,
        new Numbers(memory, 0, planes.length),
      );
      return { first, count, nodes, activity: new Float32Array(bytes.slice(planes.byteLength)) };
    };
    return this.enqueue(() =>
      commands.readWith(
        [
          ...spansOf((slab) => (held ? slab.held[0] : slab.registers[this.current])),
          ...spansOf((slab) => (held ? slab.held[1] : slab.buffers.activity)),
        ],
        toBand,
      ),
    );
  }

  async prepare(implicit: boolean): Promise<void> {
    await this.queue.run(() => this.kernelsFor(implicit));
  }

  /** Resolves when the last of the work is queued, and all but that is done. */
  advance(steps: readonly Step[]): Promise<void> {
    return this.queue.run(async () => {
      const { length, density, energy } = this.resident.units;
      for (const { t, dt, implicit = false } of steps) {
        const kernels = await this.kernelsFor(implicit);
        const order = timeOrder(this.problem, implicit);
        const step = this.stepTimes.push(t) - 1;
        const plan = assignRegisters(order, this.current);
        for (const [i, { start, second, slope, time, reaches, weight }] of rungeKuttaStages(
          order,
        ).entries()) {
          await this.stage(kernels, plan[i], {
            step,
            stage: i,
            dt: dt / length,
            toStart: start,
            toSecond: second,
            slope: (slope * dt) / length,
            times: this.drives.timeValues(t + time * dt, t + reaches * dt),
            ledgerWeight: ((weight * dt) / length) * (density / energy),
          });
        }
        if (!this.emptyStages) this.current = plan[plan.length - 1].output;
      }
      await this.pacer.submit();
    });
  }

  probe(t: number | null): Promise<Probe> {
    const stage = t === null ? null : { ...NO_STAGE, times: this.drives.timeValues(t, t) };
    return this.enqueue(() =>
      probeState(this.resident, this.current, this.stepTimes.splice(0), stage),
    );
  }

  measure(): Promise<Totals> {
    return this.enqueue(() => measureState(this.resident, this.current));
  }

  async reduce(t: number): Promise<number[][]> {
    const readings = await this.queue.run(async () => {
      const groups = await this.folds;
      return this.resident.slabs.map((slab) =>
        Promise.all(groups.map((group) => group.reduce(slab, this.current, t))),
      );
    });
    return (await Promise.all(readings)).map((groups) => groups.flat());
  }

  dispose(): Promise<void> {
    return this.queue.run(async () => {
      for (const group of await this.folds.catch(() => [])) group.destroy();
      for (const slab of this.resident.slabs) slab.destroy();
      this.resident.mirrors?.destroy();
      this.resident.status.destroy();
      this.resident.commands.dispose();
    });
  }

  /** Records a reading in its turn, but lets later calls go ahead while its answer travels. */
  private async enqueue<T>(record: () => Promise<T>): Promise<T> {
    const [answer] = await this.queue.run(() => [record()]);
    return answer;
  }

  private async kernelsFor(implicit: boolean): Promise<StageKernels> {
    const { commands, slabs } = this.resident;
    if (!this.stageKernels.has(implicit)) {
      if (implicit) await allocateImpulses(commands.device, this.problem, slabs);
      const kernels = await compileStage(
        commands.device,
        this.problem,
        this.schedule,
        implicit,
      ).catch((error: unknown) => {
        throw withOtherSchedules(error, this.schedule);
      });
      this.stageKernels.set(
        implicit,
        this.emptyStages ? await emptied(commands.device, kernels) : kernels,
      );
      await this.pacer.calibrate();
    }
    return this.stageKernels.get(implicit) as StageKernels;
  }

  private async stage(
    stageKernels: StageKernels,
    registers: StageRegisters,
    params: StageParams,
  ): Promise<void> {
    this.halo.begin(registers.input);
    this.bookSupplies(registers.input, params);
    await this.updateParts(stageKernels, this.parts.early, registers, params);
    await this.halo.finish(registers.input);
    await this.updateParts(stageKernels, this.parts.late, registers, params);

    const { commands, kernels, slabs, status } = this.resident;
    if (!kernels.means || !kernels.findRough || !kernels.tvb) return;
    const buffersOf = (slab: Slab): Resources => ({
      ...slab.buffers,
      status,
      output: slab.registers[registers.output],
    });
    for (const slab of slabs)
      commands.dispatch(kernels.means, buffersOf(slab), slab.paramsFor(), params);
    await this.halo.exchangeMeans();
    for (const slab of slabs) {
      commands.clear(slab.worklistHeader);
      commands.dispatch(kernels.findRough, buffersOf(slab), slab.paramsFor(), params);
      commands.dispatch(
        kernels.tvb,
        buffersOf(slab),
        slab.paramsFor(),
        params,
        slab.buffers.worklist,
      );
      if (this.pacer.add(slab.rows.count * this.grid.rowNodes)) await this.pacer.submit();
    }
  }

  private async updateParts(
    kernels: StageKernels,
    parts: (readonly [Slab, Rows])[],
    registers: StageRegisters,
    stage: StageParams,
  ): Promise<void> {
    const { commands, mirrors, status } = this.resident;
    for (const [slab, rows] of parts) {
      const [input, start, second, output] = [
        registers.input,
        registers.start,
        registers.second,
        registers.output,
      ].map((register) => slab.registers[register]);
      const mirrored = mirrors?.reflect(this.emptyStages ? null : commands, input, start, second);
      const buffers = { ...slab.buffers, status, input, start, second, output, ...mirrored };
      const params = slab.paramsFor(rows);
      if (kernels.general) commands.clear(slab.worklistHeader);
      commands.dispatch(kernels.stage, buffers, params, stage);
      if (kernels.general)
        commands.dispatch(kernels.general, buffers, params, stage, slab.buffers.worklist);
      if (this.pacer.add(rows.count * this.grid.rowNodes)) await this.pacer.submit();
    }
  }

  private bookSupplies(register: number, stage: StageParams): void {
    const { commands, kernels, slabs, status } = this.resident;
    for (const slab of slabs) {
      const buffers = { ...slab.buffers, status, input: slab.registers[register] };
      if (kernels.boundaryPower)
        commands.dispatch(kernels.boundaryPower, buffers, slab.paramsForFaces(), stage);
    }
  }

  private slabsOf(rows: Rows): (readonly [Slab, Rows])[] {
    return this.resident.slabs
      .map((slab) => [slab, overlap(slab.rows, rows)] as const)
      .filter(([, part]) => part.count > 0);
  }
}
