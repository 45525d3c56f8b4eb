import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { within } from "../scheme/deadline.ts";
import { DeviceLostError, XpointError } from "../scheme/errors.ts";
import type { Axis } from "../scheme/grid.ts";
import { waveTimeStep } from "../scheme/time-step.ts";
import type { GpuOptions } from "./allocation.ts";
import { describeAdapter } from "./device.ts";
import { GpuSolver } from "./gpu-solver.ts";
import type { ScheduleChoice } from "./gpu-solver.ts";
import { SCHEDULES, compileStage } from "./kernels.ts";
import type { Schedule } from "./kernels.ts";

/** Enough nodes to fill each kind of adapter. */
const SAMPLE_NODES = { software: 5000, hardware: 600000 };
const SAMPLE_MILLISECONDS = 30;
/** A later candidate must win by more than the noise. */
const WORTHWHILE = 0.9;
/** A driver may take minutes over the unrolled kernels, which are unlikely to win on a real GPU. */
const COMPILE_SECONDS = 10;

/** Timed choices, by `scheduleKey`. */
export type KnownSchedules = Readonly<Record<string, Schedule | undefined>>;

export interface TunedOptions extends GpuOptions {
  readonly schedule?: Schedule;
  readonly known?: KnownSchedules;
}

/** What a timed choice holds for. */
export function scheduleKey(adapter: string, problem: Case): string {
  return `${adapter}, ${problem.axes.length}D, order ${problem.order}`;
}

/** A solver on the given schedule, else on the one known for this adapter, else on the fastest. */
export function createGpuSolver(
  device: GPUDevice,
  problem: Case,
  options: TunedOptions = {},
): Promise<GpuSolver> {
  const known = options.known?.[scheduleKey(describeAdapter(device).name, problem)];
  const schedule = options.schedule ?? SCHEDULES.find((name) => name === known);
  return GpuSolver.create(
    device,
    problem,
    schedule ?? (() => fastestSchedule(device, problem)),
    options,
  );
}

/**
 * Times one workgroup size of each schedule on a sample of the case, then the winner's others.
 * One that the driver cannot build or run is passed over, with a warning.
 */
async function fastestSchedule(device: GPUDevice, problem: Case): Promise<ScheduleChoice> {
  const { software } = describeAdapter(device);
  const most = SAMPLE_NODES[software ? "software" : "hardware"];
  const shrink = Math.min(1, most / gridOf(problem).nodeCount) ** (1 / problem.axes.length);
  const sample = {
    ...problem,
    axes: problem.axes.map((axis) => withCells(axis, Math.ceil(axis.cells * shrink))),
  };
  const family = (schedule: Schedule): string => schedule.split("-")[0];
  const leaders = SCHEDULES.filter(
    (schedule) => SCHEDULES.find((other) => family(other) === family(schedule)) === schedule,
  );

  let best = { schedule: leaders[0], time: Infinity };
  const warnings: string[] = [];
  for (const schedule of new Set([...leaders, ...SCHEDULES])) {
    if (!leaders.includes(schedule) && family(schedule) !== family(best.schedule)) continue;
    try {
      if (!software && best.time < Infinity)
        await within(COMPILE_SECONDS, compileStage(device, sample, schedule, false), slowCompile);
      const time = await timeStep(device, sample, schedule);
      if (time < WORTHWHILE * best.time) best = { schedule, time };
    } catch (error) {
      if (!isDriverFault(error)) throw error;
      warnings.push(`The schedule ${schedule} was passed over. ${error.message}`);
    }
  }
  if (best.time < Infinity) return { schedule: best.schedule, warnings };
  throw new XpointError(
    "device",
    `No schedule runs on this adapter. Update its driver, or use the CPU back end.\n${warnings.join("\n")}`,
  );
}

/** A refined axis stays one, with even cells, so that it needs the same kernels. */
function withCells(axis: Axis, cells: number): Axis {
  const face = (i: number): number => axis.low + ((axis.high - axis.low) * i) / cells;
  return {
    ...axis,
    cells,
    faces: axis.faces && Float64Array.from({ length: cells + 1 }, (_, i) => face(i)),
  };
}

function slowCompile(): XpointError {
  return new XpointError("device", `It took over ${COMPILE_SECONDS} s to compile.`);
}

/** Not a fault of the case, which every schedule would meet, nor the end of the device. */
function isDriverFault(error: unknown): error is XpointError {
  return (
    error instanceof XpointError && error.kind === "device" && !(error instanceof DeviceLostError)
  );
}

async function timeStep(device: GPUDevice, sample: Case, schedule: Schedule): Promise<number> {
  const solver = await GpuSolver.create(device, sample, schedule);
  // So short a step costs the same, and no source is stiff at it.
  const step = {
    t: sample.start,
    dt: 1e-6 * waveTimeStep(gridOf(sample), sample.plasma, sample.cfl),
  };
  const run = async (steps: number): Promise<number> => {
    const begun = performance.now();
    await solver.advance(Array<typeof step>(steps).fill(step));
    await solver.resident.commands.submit();
    return performance.now() - begun;
  };
  try {
    await solver.initialise();
    await run(1);
    let steps = 1;
    while ((await run(steps)) < SAMPLE_MILLISECONDS) steps *= 2;
    return Math.min(await run(steps), await run(steps)) / steps;
  } finally {
    await solver.dispose();
  }
}
