import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Case } from "../case/case.ts";
import { scheduleKey } from "../gpu/tuning.ts";
import type { KnownSchedules } from "../gpu/tuning.ts";
import type { RemoteOptions } from "../remote/remote-solver.ts";
import type { Solver } from "../scheme/solver.ts";
import { cacheFolder } from "./cache.ts";
import { hostMemory } from "./engine.ts";
import type { SolverChoices } from "./engine.ts";

/** Creates a GPU solver with the schedules timed before, and keeps a newly timed one. */
export async function withScheduleCache(
  problem: Case,
  choices: SolverChoices,
  create: (options: RemoteOptions) => Promise<Solver>,
): Promise<Solver> {
  const file = join(cacheFolder(), "schedules.json");
  // A cache that cannot be read or written costs only the time to measure again.
  const known = await readFile(file, "utf8")
    .then((text) => ({ ...(JSON.parse(text) as KnownSchedules) }))
    .catch((): KnownSchedules => ({}));
  const solver = await create({
    schedule: choices.schedule,
    slabs: choices.slabs,
    known,
    memoryLimit: hostMemory(),
  });
  const key = scheduleKey(solver.info.adapter, problem);
  if (!choices.schedule && known[key] !== solver.info.schedule) {
    const partial = `${file}.${process.pid}`;
    await mkdir(cacheFolder(), { recursive: true })
      .then(() =>
        writeFile(partial, JSON.stringify({ ...known, [key]: solver.info.schedule }, null, 2)),
      )
      .then(() => rename(partial, file))
      .catch(() => undefined);
  }
  return solver;
}
