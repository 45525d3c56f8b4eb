import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import type { SolverInfo } from "../../dg/solver.ts";
import { KernelSolver } from "../kernels/kernel-solver.ts";
import type { Resident } from "../kernels/resident.ts";
import { gpuBytes } from "../kernels/slabs.ts";
import type { Slab } from "../kernels/slabs.ts";
import { DriveCode } from "../kernels/source/drive-code.ts";
import { compileAll, sharedSpecs } from "../kernels/specs.ts";
import type { StageKernels } from "../kernels/specs.ts";
import { Units } from "../kernels/units.ts";
import { allocateHeld, allocateImpulses, allocateSlabs } from "./allocation.ts";
import type { GpuOptions } from "./allocation.ts";
import { Commands } from "./commands.ts";
import { describeAdapter } from "./device.ts";
import { emptied, readsMirrors, scheduleFor, stageSpecs, withOtherSchedules } from "./kernels.ts";
import type { Schedule } from "./kernels.ts";
import { Mirrors } from "./mirrors.ts";
import { Pacer } from "./pacer.ts";

/** The kernels in f32, through WebGPU. `advance` resolves when all but its last submit is done. */
export class GpuSolver extends KernelSolver<Commands> {
  readonly info: SolverInfo;
  private readonly schedule: Schedule;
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
      const [hasHalo, MIRRORED] = [slabs[0].rows.count < grid.rows, readsMirrors(schedule)];
      // A browser compiles few kernels at a time, so the slowest start first. They finish while the
      // host evaluates the initial data, and `compileStage` then finds them, or their error.
      const { stage, general } = stageSpecs(problem, schedule, problem.sources === "implicit");
      commands.compile(stage).catch(() => undefined);
      const compiling = compileAll(commands, sharedSpecs(problem, { hasHalo, MIRRORED }));
      if (general) commands.compile(general).catch(() => undefined);
      const kernels = await compiling;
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
    const specs = stageSpecs(problem, this.schedule, implicit);
    const kernels = await compileAll(commands, specs).catch((error: unknown) => {
      throw withOtherSchedules(error, this.schedule);
    });
    await this.pacer.calibrate();
    if (!this.emptyStages) return kernels;
    return { ...kernels, stage: await commands.compile(emptied(specs.stage)) };
  }

  protected pace(nodes: number | null): Promise<void> | undefined {
    return nodes === null || this.pacer.add(nodes) ? this.pacer.submit() : undefined;
  }
}
