import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import type { SolverInfo } from "../../dg/solver.ts";
import { KernelSolver } from "../kernels/kernel-solver.ts";
import type { Resident } from "../kernels/resident.ts";
import { gpuBytes } from "../kernels/slabs.ts";
import type { Slab } from "../kernels/slabs.ts";
import { DriveCode } from "../kernels/source/drive-code.ts";
import type { StageKernels } from "../kernels/specs.ts";
import { Units } from "../kernels/units.ts";
import { allocateHeld, allocateImpulses, allocateSlabs } from "./allocation.ts";
import type { GpuOptions } from "./allocation.ts";
import { Commands } from "./commands.ts";
import { describeAdapter } from "./device.ts";
import {
  compileKernels,
  compileStage,
  emptied,
  readsMirrors,
  scheduleFor,
  withOtherSchedules,
} from "./kernels.ts";
import type { Schedule } from "./kernels.ts";
import { Mirrors } from "./mirrors.ts";
import { Pacer } from "./pacer.ts";

/** The kernels in f32, through WebGPU. `advance` resolves when all but its last submit is done. */
export class GpuSolver extends KernelSolver<Commands> {
  readonly info: SolverInfo;
  private readonly schedule: Schedule;
  private readonly emptyStages: boolean;
  private readonly mirrors: Mirrors | null;
  private readonly pacer: Pacer;

  static async create(
    device: GPUDevice,
    problem: Case,
    options: GpuOptions = {},
  ): Promise<GpuSolver> {
    const schedule = scheduleFor(describeAdapter(device).software, options);
    const [grid, units] = [gridOf(problem), Units.of(problem)];
    const commands = new Commands(device, DriveCode.of(problem).timeCount);
    let slabs: Slab[] = [];
    try {
      slabs = await allocateSlabs(commands, problem, options);
      const kernels = await compileKernels(
        commands,
        problem,
        schedule,
        slabs[0].rows.count < grid.rows,
      );
      return new GpuSolver({ problem, grid, units, commands, kernels, slabs }, schedule, options);
    } catch (error) {
      for (const slab of slabs) slab.destroy();
      commands.dispose();
      throw error;
    }
  }

  private constructor(
    resident: Resident<Commands>,
    schedule: Schedule,
    { partition, emptyStages = false }: GpuOptions,
  ) {
    const { problem, commands, slabs, units } = resident;
    const largest = Math.max(...slabs.map((slab) => slab.registers[0].size));
    const mirrors = readsMirrors(schedule)
      ? new Mirrors(commands.device, slabs[0].registers.length - 1, largest)
      : null;
    const reflect: Resident["reflect"] = (isStage, ...registers) =>
      mirrors?.reflect(isStage && emptyStages ? null : commands, ...(registers as [GPUBuffer])) ??
      {};
    super({ ...resident, reflect }, partition);
    const { name, software } = describeAdapter(commands.device);
    this.info = {
      backend: "gpu",
      adapter: name,
      softwareAdapter: software,
      storage: units.density === 1 ? "f32" : "f64",
      schedule,
      slabs: slabs.length,
      stateBytes: slabs.reduce(
        (sum, slab) => sum + gpuBytes(problem, slab.rows.count),
        mirrors?.bytes ?? 0,
      ),
      mirrorBytes: mirrors?.bytes ?? 0,
    };
    this.schedule = schedule;
    this.emptyStages = emptyStages;
    this.mirrors = mirrors;
    this.pacer = new Pacer(commands);
  }

  override async dispose(): Promise<void> {
    await super.dispose();
    this.mirrors?.destroy();
  }

  protected allowHolding(): Promise<boolean> {
    return allocateHeld(this.resident.commands.device, this.resident.slabs);
  }

  protected async compileStage(implicit: boolean): Promise<StageKernels> {
    const { problem, commands, slabs } = this.resident;
    if (implicit) await allocateImpulses(commands.device, problem, slabs);
    const kernels = await compileStage(commands.device, problem, this.schedule, implicit).catch(
      (error: unknown) => {
        throw withOtherSchedules(error, this.schedule);
      },
    );
    await this.pacer.calibrate();
    return this.emptyStages ? emptied(commands.device, kernels) : kernels;
  }

  protected pace(nodes: number | null): Promise<void> | undefined {
    return nodes === null || this.pacer.add(nodes) ? this.pacer.submit() : undefined;
  }
}
