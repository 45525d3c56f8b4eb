// What `run` and `resume` share: their flags, and the way from a starting point to an outcome.
import type { Case } from "../../case/case.ts";
import type { Engine } from "../../host/engine.ts";
import type { Checkpoint } from "../../output/checkpoint.ts";
import { continuing } from "../../run/branch.ts";
import { short } from "../../run/format.ts";
import type { Backend } from "../../dg/solver.ts";
import { Backends } from "../backends.ts";
import { EXIT_CODES } from "../command.ts";
import type { Arguments, Outcome } from "../command.ts";
import { reportError } from "../errors.ts";
import { Job } from "./job.ts";
import { onRanks } from "./ranks.ts";
import { PICTURE } from "../folder/run-folder.ts";
import type { Origin, RunFolder } from "../folder/run-folder.ts";
import { SOLVER_FLAGS, solverChoices } from "../shared-flags.ts";
import { stopSignal } from "./stop.ts";

const MAX_RESTARTS = 3;

export const JOB_FLAGS = {
  ...SOLVER_FLAGS,
  force: { help: "Replace the run that the --out folder holds" },
  "wall-time": {
    value: "TIME",
    help: "Write a checkpoint and stop after this long: 90 (seconds), 45m, 12h or 11:50:00",
  },
  mpi: { help: "Share the grid among the ranks that mpirun or srun started" },
  "mpi-library": {
    value: "PATH",
    help: "The libmpi to call (default: XPOINT_MPI_LIBRARY, then the launcher's)",
  },
};

export interface Start {
  readonly problem: Case;
  readonly backend: Backend;
  readonly checkpoint: Checkpoint | null;
  readonly replaces?: boolean;
  readonly origin?: Origin;
}

export type OpenEngine = (backend: Backend, afresh: boolean) => Promise<Engine>;

export function withBackends(
  args: Arguments,
  work: (backends: Backends) => Promise<Outcome>,
): Promise<Outcome> {
  return args.has("mpi") ? onRanks(args, work) : new Backends(args).during(work);
}

export async function carryOut(
  args: Arguments,
  folder: RunFolder,
  open: OpenEngine,
  prepare: () => Promise<Start>,
  series?: { stop: AbortSignal; began: number },
): Promise<Outcome> {
  let job: Job | undefined;
  try {
    const [stop, choices] = [series?.stop ?? stopSignal(args), solverChoices(args)];
    const { problem, backend, checkpoint, origin, replaces = false } = await prepare();
    const maxRestarts = args.has("mpi") ? 0 : MAX_RESTARTS;
    job = new Job({
      problem: checkpoint ? continuing(checkpoint.problem, problem) : problem,
      folder,
      checkpoint,
      replaces,
      origin,
      began: series?.began ?? 0,
      openEngine: (afresh) => open(backend, afresh),
      choices,
      maxRestarts,
      stop,
    });
    const summary = await job.execute();
    await folder.writeSummary(summary);
    const reached = `t = ${short(summary.t, 6)} after ${summary.steps} steps and ${summary.wall_seconds.toFixed(1)} s`;
    const text =
      summary.status === "done"
        ? `Done: ${reached}.\nPicture: ${folder.file(PICTURE)}\nOutputs: ${folder.path}`
        : `Stopped at ${reached}, with a checkpoint. Go on with: xpoint resume "${folder.path}"`;
    return {
      json: summary,
      text,
      exitCode: summary.status === "interrupted" ? EXIT_CODES.interrupted : 0,
    };
  } catch (error) {
    const summary = job?.failureSummary(error);
    if (!summary) throw error;
    // The error at hand matters more than a second one from a full disk.
    await folder.writeSummary(summary).catch(() => undefined);
    return { ...reportError(error), json: summary };
  } finally {
    folder.release();
  }
}
