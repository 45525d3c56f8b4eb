import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { waveTimeStep } from "../scheme/time-step.ts";
import type { GpuOptions } from "./allocation.ts";
import { describeAdapter } from "./device.ts";
import { GpuSolver } from "./gpu-solver.ts";
import { SCHEDULES } from "./kernels.ts";
import type { Schedule } from "./kernels.ts";

/** Enough nodes to fill each kind of adapter. */
const SAMPLE_NODES = { software: 5000, hardware: 600000 };
const SAMPLE_MILLISECONDS = 30;
/** A later candidate must win by more than the noise. */
const WORTHWHILE = 0.9;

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

/** Times one workgroup size of each schedule on a sample of the case, then the winner's others. */
async function fastestSchedule(device: GPUDevice, problem: Case): Promise<Schedule> {
  const most = SAMPLE_NODES[describeAdapter(device).software ? "software" : "hardware"];
  const shrink = Math.min(1, most / gridOf(problem).nodeCount) ** (1 / problem.axes.length);
  const sample = {
    ...problem,
    axes: problem.axes.map((axis) => ({ ...axis, cells: Math.ceil(axis.cells * shrink) })),
  };
  const family = (schedule: Schedule): string => schedule.split("-")[0];
  const leaders = SCHEDULES.filter(
    (schedule) => SCHEDULES.find((other) => family(other) === family(schedule)) === schedule,
  );

  let best = { schedule: leaders[0], time: Infinity };
  for (const schedule of new Set([...leaders, ...SCHEDULES])) {
    if (!leaders.includes(schedule) && family(schedule) !== family(best.schedule)) continue;
    const time = await timeStep(device, sample, schedule);
    if (time < WORTHWHILE * best.time) best = { schedule, time };
  }
  return best.schedule;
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
