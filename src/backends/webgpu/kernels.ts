import boundaryPower from "../../../shaders/stage/boundary-power.wgsl";
import each from "../../../shaders/grid/each.wgsl";
import element from "../../../shaders/stage/element.wgsl";
import enforce from "../../../shaders/limiters/enforce.wgsl";
import moveFaces from "../../../shaders/grid/faces.wgsl";
import fold from "../../../shaders/measure/fold.wgsl";
import general from "../../../shaders/stage/general.wgsl";
import indicator from "../../../shaders/limiters/indicator.wgsl";
import ledger from "../../../shaders/stage/ledger.wgsl";
import line from "../../../shaders/stage/line.wgsl";
import means from "../../../shaders/limiters/means.wgsl";
import measure from "../../../shaders/measure/measure.wgsl";
import probe from "../../../shaders/measure/probe.wgsl";
import solve from "../../../shaders/stage/solve.wgsl";
import terms from "../../../shaders/stage/terms.wgsl";
import tile from "../../../shaders/stage/tile.wgsl";
import tvb from "../../../shaders/limiters/tvb.wgsl";
import visit from "../../../shaders/measure/visit.wgsl";
import worklist from "../../../shaders/grid/worklist.wgsl";
import { gridOf, timeOrder } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { FixedData } from "../../case/initial/fixed.ts";
import { DeviceLostError, XpointError } from "../../support/errors.ts";
import { hasBoundary } from "../../dg/grid.ts";
import { registerCount } from "../../dg/runge-kutta.ts";
import { DriveCode } from "../kernels/source/drive-code.ts";
import { compileKernel } from "./kernel.ts";
import type { BindingName, Kernel, KernelSpec } from "./kernel.ts";
import { shaderSource } from "../kernels/source/shader-source.ts";
import type { TemplateValues } from "../kernels/source/template.ts";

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

/** Elements a partial sum of the history. */
export const FOLD = 16;
/** Of a kernel that takes a list of elements. It is small, since the list may be short. */
const LISTED_WORKGROUP = 32;
/** Of the expressions that the element kernel repeats for each node of a row. */
const MOST_UNROLLED_COST = 250;

/** A stage of one kind, explicit or implicit. */
export interface StageKernels {
  readonly stage: Kernel;
  /** Follows `stage` in the element schedule, for the elements that it set aside. */
  readonly general: Kernel | null;
}

/** What serves both kinds of stage. */
export interface Kernels {
  readonly means: Kernel | null;
  /** One lists the elements that `tvb` must change, and the other changes them. */
  readonly findRough: Kernel | null;
  readonly tvb: Kernel | null;
  /** Books the energy that comes in through the boundaries, from a stage's input. */
  readonly boundaryPower: Kernel | null;
  /** One packs a row's face nodes, and the other unpacks them. A lone slab has neither. */
  readonly faces: readonly Kernel[];
  readonly probe: Kernel;
  readonly measure: Kernel;
  readonly fold: Kernel;
}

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
  };
}

/**
 * Also starts on the first stage's kernels, which finish while the host evaluates the initial data.
 * `compileStage` then finds them, or their error.
 */
export function compileKernels(
  device: GPUDevice,
  problem: Case,
  schedule: Schedule,
  hasHalo: boolean,
): Promise<Kernels> {
  const [stage, general] = stageSpecs(problem, schedule, problem.sources === "implicit");
  // A browser compiles few kernels at a time, so the slowest starts first.
  compileKernel(device, stage).catch(() => undefined);
  const kernels = compileShared(device, problem, schedule, hasHalo);
  if (general) compileKernel(device, general).catch(() => undefined);
  return kernels;
}

async function compileShared(
  device: GPUDevice,
  problem: Case,
  schedule: Schedule,
  hasHalo: boolean,
): Promise<Kernels> {
  const fixed = fixedBindings(problem);
  const { elementNodes, order } = gridOf(problem);
  const specs = {
    ...(problem.limiter === "tvb"
      ? limiterSpecs(problem)
      : { means: null, findRough: null, tvb: null }),
    boundaryPower: hasBoundary(problem.axes, "outflow", "inflow")
      ? independent(
          problem,
          "boundary power",
          [terms, ledger, boundaryPower],
          ["input", "status", ...fixed],
          elementNodes / order,
        )
      : null,
    ...readerSpecs(problem, readsMirrors(schedule)),
    fold: independent(problem, "fold", [fold], ["input", "output"], 1, { FOLD }),
  };
  const compiled = Object.entries(specs).map(async ([name, spec]) => [
    name,
    spec && (await compileKernel(device, spec)),
  ]);
  const faces = hasHalo ? await compileFaces(device, problem) : [];
  return { ...Object.fromEntries(await Promise.all(compiled)), faces } as Kernels;
}

export function readerSpecs(
  problem: Case,
  MIRRORED: boolean,
): Record<"probe" | "measure", KernelSpec> {
  const input: BindingName[] = MIRRORED ? ["inputMirror", "nearest"] : ["input"];
  const reader = (name: string, file: string, result: BindingName): KernelSpec =>
    independent(problem, name, [visit, file], [...input, result, ...fixedBindings(problem)], 1, {
      MIRRORED,
    });
  return { probe: reader("probe", probe, "status"), measure: reader("measure", measure, "output") };
}

export function limiterSpecs(problem: Case): Record<"means" | "findRough" | "tvb", KernelSpec> {
  const bindings: BindingName[] = ["output", "means", ...fixedBindings(problem)];
  const files = [terms, enforce, worklist, tvb];
  return {
    means: independent(problem, "means", [means], ["output", "means"]),
    findRough: independent(problem, "tvb test", files, [...bindings, "worklist"], 1, {
      LISTED_WORKGROUP,
      TAKES_LIST: false,
    }),
    tvb: {
      name: "tvb",
      code: shaderSource(problem, files, { LISTED_WORKGROUP, TAKES_LIST: true }),
      bindings: [...bindings, "status", "activity", "finishedWorklist"],
      elementsPerGroup: LISTED_WORKGROUP,
    },
  };
}

function compileFaces(device: GPUDevice, problem: Case): Promise<Kernel[]> {
  const { elementNodes, order } = gridOf(problem);
  return Promise.all(
    [true, false].map((PACKS) =>
      compileKernel(
        device,
        independent(problem, "faces", [moveFaces], ["input", "output"], elementNodes / order, {
          PACKS,
        }),
      ),
    ),
  );
}

export function fixedBindings(problem: Case): BindingName[] {
  return FixedData.of(problem).channels > 0 || gridOf(problem).isRefined ? ["fixedData"] : [];
}

/** A kernel whose last file defines `work`, which runs `items` times for each element. */
export function independent(
  problem: Case,
  name: string,
  files: readonly string[],
  bindings: readonly BindingName[],
  items = 1,
  extra: TemplateValues = {},
): KernelSpec {
  const code = shaderSource(problem, [...files, each], {
    WORKGROUP: 64,
    ITEMS_AN_ELEMENT: items,
    ...extra,
  });
  return { name, code, bindings, elementsPerGroup: 64 / items };
}

export function stageSpecs(
  problem: Case,
  schedule: Schedule,
  implicit = false,
): [stage: KernelSpec, general: KernelSpec | null] {
  const WORKGROUP = Number(schedule.split("-")[1]);
  const shared = implicit ? [terms, ledger, solve] : [terms, ledger];
  const files = problem.limiter === "subcell" ? [...shared, indicator] : shared;
  const kind: TemplateValues = implicit ? { IMPLICIT: true, SECOND_REGISTER: false } : {};
  const bindings: BindingName[] = ["output", "activity", ...fixedBindings(problem)];
  const registers = (["input", "start", "second"] as const).slice(
    0,
    registerCount(timeOrder(problem, implicit)) - 1,
  );
  const mirrors = [...registers.map((name) => `${name}Mirror` as const), "nearest" as const];
  if (implicit) bindings.push("impulses");

  if (schedule.startsWith("tile")) {
    const code = shaderSource(problem, [...files, tile], { ...kind, WORKGROUP });
    const elementsPerGroup = Math.floor(WORKGROUP / gridOf(problem).elementNodes);
    return [
      { name: schedule, code, bindings: [...bindings, ...registers, "status"], elementsPerGroup },
      null,
    ];
  }
  const leavesAll = DriveCode.of(problem).cost > MOST_UNROLLED_COST;
  return [
    {
      name: schedule,
      code: shaderSource(problem, [...files, line, worklist, element], {
        ...kind,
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
      bindings: [...bindings, ...mirrors, "status", "worklist"],
      elementsPerGroup: WORKGROUP,
    },
    {
      name: "general",
      code: shaderSource(problem, [...shared, line, enforce, worklist, general], {
        ...kind,
        LISTED_WORKGROUP,
        TAKES_LIST: true,
        MIRRORED: true,
      }),
      bindings: [...bindings, ...mirrors, "status", "finishedWorklist"],
      elementsPerGroup: LISTED_WORKGROUP,
    },
  ];
}
