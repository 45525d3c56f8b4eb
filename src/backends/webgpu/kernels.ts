import worklist from "../../../shaders/grid/worklist.wgsl";
import enforce from "../../../shaders/limiters/enforce.wgsl";
import element from "../../../shaders/stage/element.wgsl";
import general from "../../../shaders/stage/general.wgsl";
import line from "../../../shaders/stage/line.wgsl";
import tile from "../../../shaders/stage/tile.wgsl";
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { DeviceLostError, XpointError } from "../../support/errors.ts";
import type { KernelSpec } from "../kernels/processor.ts";
import { DriveCode } from "../kernels/source/drive-code.ts";
import { shaderSource } from "../kernels/source/shader-source.ts";
import { LISTED_WORKGROUP, compileShared, sharedSpecs, stageParts } from "../kernels/specs.ts";
import type { Kernels, StageKernels } from "../kernels/specs.ts";
import type { Commands } from "./commands.ts";
import { compileKernel } from "./kernel.ts";

/** A way to lay a stage over threads, and its workgroup size. See docs/performance.md. */
export const SCHEDULES = ["tile-128", "tile-64", "element-64", "element-16"] as const;
export type Schedule = (typeof SCHEDULES)[number];

export function readsMirrors(schedule: Schedule): boolean {
  return schedule.startsWith("element");
}

/** Those made for a kind of adapter. */
export function schedulesFor(software: boolean): Schedule[] {
  return SCHEDULES.filter((name) => name.startsWith(software ? "element" : "tile"));
}

/** A software adapter also runs those for real GPUs. On a real GPU `element` would spill. */
export function usableSchedules(software: boolean): readonly Schedule[] {
  return software ? SCHEDULES : schedulesFor(false);
}

/** The one that is asked for, or else one of the kind that suits the adapter. None is timed. */
export function scheduleFor(
  software: boolean,
  wishes: { schedule?: Schedule; earlierSchedule?: string | null },
): Schedule {
  // Schedules round differently, so a run keeps its own.
  const earlier = usableSchedules(software).find((name) => name === wishes.earlierSchedule);
  return wishes.schedule ?? earlier ?? schedulesFor(software)[0];
}

/** Adds the remedy to a driver's refusal of a stage's kernel. */
export function withOtherSchedules(error: unknown, failed: Schedule): unknown {
  if (
    !(error instanceof XpointError) ||
    error.kind !== "device" ||
    error instanceof DeviceLostError
  )
    return error;
  const others = SCHEDULES.filter((name) => name !== failed).join(", ");
  return new XpointError(
    "device",
    `The schedule ${failed} does not build on this adapter. Update its driver, choose another schedule (${others}), or use the CPU back end.\n${error.message}`,
  );
}

/** Of the expressions that the element kernel repeats for each node of a row. */
const MOST_UNROLLED_COST = 250;

export async function compileStage(
  device: GPUDevice,
  problem: Case,
  schedule: Schedule,
  implicit: boolean,
): Promise<StageKernels> {
  const specs = stageSpecs(problem, schedule, implicit);
  const [stage, general] = await Promise.all([
    compileKernel(device, specs[0]),
    specs[1] && compileKernel(device, specs[1]),
  ]);
  return { stage, general };
}

/** For the benchmark of the host: kernels that are bound and dispatched alike, and do nothing. */
export async function emptied(
  device: GPUDevice,
  { stage, general }: StageKernels,
): Promise<StageKernels> {
  const code = `// ${stage.bindings.join()}\n@compute @workgroup_size(1) fn main() {}`;
  const { name, bindings } = stage;
  return {
    stage: await compileKernel(device, { name, code, bindings, elementsPerGroup: 2 ** 32 }),
    general,
    isEmpty: true,
  };
}

/**
 * Also starts on the first stage's kernels, which finish while the host evaluates the initial data.
 * `compileStage` then finds them, or their error.
 */
export function compileKernels(
  commands: Commands,
  problem: Case,
  schedule: Schedule,
  hasHalo: boolean,
): Promise<Kernels> {
  const [stage, general] = stageSpecs(problem, schedule, problem.sources === "implicit");
  // A browser compiles few kernels at a time, so the slowest starts first.
  commands.compile(stage).catch(() => undefined);
  const kernels = compileShared(
    commands,
    sharedSpecs(problem, { hasHalo, mirrored: readsMirrors(schedule) }),
  );
  if (general) commands.compile(general).catch(() => undefined);
  return kernels;
}

export function stageSpecs(
  problem: Case,
  schedule: Schedule,
  implicit = false,
): [stage: KernelSpec, general: KernelSpec | null] {
  const WORKGROUP = Number(schedule.split("-")[1]);
  const { files, values, registers, bindings } = stageParts(problem, implicit);
  const mirrors = [...registers.map((name) => `${name}Mirror` as const), "nearest" as const];

  if (schedule.startsWith("tile")) {
    const code = shaderSource(problem, [...files, tile], { ...values, WORKGROUP });
    const elementsPerGroup = Math.floor(WORKGROUP / gridOf(problem).elementNodes);
    return [
      { name: schedule, code, bindings: [...bindings, ...registers], elementsPerGroup },
      null,
    ];
  }
  const leavesAll = DriveCode.of(problem).cost > MOST_UNROLLED_COST;
  return [
    {
      name: schedule,
      code: shaderSource(problem, [...files, line, worklist, element], {
        ...values,
        WORKGROUP,
        LISTED_WORKGROUP,
        TAKES_LIST: false,
        ROUGH: false,
        BLENDED: false,
        OUTFLOW: false,
        INFLOW: false,
        LEAVES_ALL: leavesAll,
        ...(leavesAll && { FORCING: false, SPONGE: false, VARYING_RESISTIVITY: false }),
        MIRRORED: true,
      }),
      bindings: [...bindings, ...mirrors, "worklist"],
      elementsPerGroup: WORKGROUP,
    },
    {
      name: "general",
      code: shaderSource(problem, [...files, line, enforce, worklist, general], {
        ...values,
        LISTED_WORKGROUP,
        TAKES_LIST: true,
        MIRRORED: true,
      }),
      bindings: [...bindings, ...mirrors, "finishedWorklist"],
      elementsPerGroup: LISTED_WORKGROUP,
    },
  ];
}
