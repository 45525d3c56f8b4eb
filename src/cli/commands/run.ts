import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Case } from "../../case/case.ts";
import { parseCase } from "../../case/parse.ts";
import { quote } from "../../case/suggest.ts";
import type { Engine } from "../../host/engine.ts";
import { fileSource, readCaseFile } from "../../host/files.ts";
import { openCheckpoint } from "../../output/checkpoint.ts";
import type { Checkpoint } from "../../output/checkpoint.ts";
import { warningsBefore } from "../../run/advice.ts";
import { short } from "../../run/format.ts";
import { inputError } from "../../scheme/errors.ts";
import { BACKENDS } from "../../scheme/solver.ts";
import type { Backend } from "../../scheme/solver.ts";
import { EXIT_CODES } from "../command.ts";
import type { Arguments, Command, Outcome } from "../command.ts";
import { reportError } from "../errors.ts";
import { Job } from "../job.ts";
import { onRanks } from "../ranks.ts";
import { PICTURE, RunFolder } from "../run-folder.ts";
import {
  CASE_FLAGS,
  SOLVER_FLAGS,
  loadCase,
  openEngine,
  settings,
  solverChoices,
} from "../shared-flags.ts";
import { note, warn } from "../terminal.ts";

const MAX_RESTARTS = 3;

const JOB_FLAGS = {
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

interface Start {
  readonly problem: Case;
  readonly backend: Backend;
  readonly checkpoint: Checkpoint | null;
  readonly replaces?: boolean;
}

export const run: Command = {
  summary: "Run a built-in case or a case file, on the GPU by default",
  argument: "<case | file.toml>",
  flags: {
    ...CASE_FLAGS,
    out: { value: "DIR", help: "The run's folder (default: a new one under runs/)" },
    ...JOB_FLAGS,
  },
  example: "xpoint run gem --cells 64x32 --t-end 40 --set physics.resistivity=0.02",
  run: (args) =>
    withEngines(args, async (open) => {
      const { problem, name } = await loadCase(args);
      const backend = args.choice("backend", BACKENDS) ?? "gpu";
      for (const warning of warningsBefore(problem, backend)) warn(warning);
      const out = args.text("out");
      const folder =
        out === undefined ? RunFolder.fresh(name) : new RunFolder(out, args.has("force"));
      return carryOut(args, folder, open, () =>
        Promise.resolve({ problem, backend, checkpoint: null, replaces: true }),
      );
    }),
};

export const resume: Command = {
  summary: "Go on from a run's newest whole checkpoint, or from a checkpoint file",
  argument: "<DIR | file.xpc>",
  flags: {
    "t-end": CASE_FLAGS["t-end"],
    out: {
      value: "DIR",
      help: "For a checkpoint file, the folder to run in (default: a new one under runs/)",
    },
    ...JOB_FLAGS,
  },
  example: "xpoint resume runs/gem --t-end 120",
  run: (args) =>
    withEngines(args, async (open) => {
      const { target } = args;
      const out = args.text("out");
      if (!existsSync(target)) throw inputError(`There is no folder or checkpoint ${target}.`);
      if (statSync(target).isDirectory()) {
        if (out !== undefined)
          throw inputError(
            "A folder resumes in place. To branch off into --out, name one of its checkpoint files.",
          );
        const folder = new RunFolder(target, true);
        return carryOut(args, folder, open, () => startInFolder(args, folder));
      }
      if (out !== undefined && resolve(out) === resolve(dirname(target)))
        throw inputError(`To go on in ${out}, resume that folder itself.`);
      const start = startAt(args, await openCheckpoint(await fileSource(target)));
      const folder =
        out === undefined ? RunFolder.fresh("resumed") : new RunFolder(out, args.has("force"));
      return carryOut(args, folder, open, () => Promise.resolve({ ...start, replaces: true }));
    }),
};

type OpenEngine = (backend: Backend) => Promise<Engine>;

function withEngines(
  args: Arguments,
  work: (open: OpenEngine) => Promise<Outcome>,
): Promise<Outcome> {
  return args.has("mpi") ? onRanks(args, work) : work((backend) => openEngine(args, backend));
}

async function startInFolder(args: Arguments, folder: RunFolder): Promise<Start> {
  const path = folder.file("case.toml");
  const checkpoint = await folder.newestCheckpoint(warn);
  if (!checkpoint) {
    if (!existsSync(path))
      throw inputError(`${folder.path} holds no run: it has no checkpoint and no case.toml.`);
    warn(`${folder.path} has no checkpoint, so the run starts again from its case.toml.`);
    const problem = parseCase(await readCaseFile(path), path, settings(args));
    return {
      problem,
      backend: args.choice("backend", BACKENDS) ?? folder.lastBackend() ?? "gpu",
      checkpoint,
    };
  }
  // An earlier resume may have moved the end, and been stopped before its first checkpoint.
  const recorded = existsSync(path) ? recordedCase(path) : checkpoint.problem;
  const moved = recorded && parseCase(checkpoint.problem.toml, path, { "time.end": recorded.end });
  const same =
    moved &&
    recorded &&
    parseCase(recorded.toml, path, { "time.end": recorded.end }).toml === moved.toml;
  if (!same) {
    throw inputError(
      `${path} has been changed, and a run goes on with the case in its checkpoint. Move the file away to resume, or run it as a new case.`,
    );
  }
  return startAt(args, checkpoint, recorded);
}

function recordedCase(path: string): Case | null {
  try {
    return parseCase(readFileSync(path, "utf8"), path);
  } catch {
    return null;
  }
}

function startAt(args: Arguments, checkpoint: Checkpoint, recorded = checkpoint.problem): Start {
  const problem = parseCase(recorded.toml, checkpoint.name, settings(args));
  const { t } = checkpoint.clock;
  if (problem.end < t)
    throw inputError(
      `The checkpoint is at t = ${t}, after the end time ${problem.end}. Give a later --t-end.`,
    );
  note(
    problem.end > t
      ? `Resuming ${checkpoint.name} at t = ${short(t, 6)}.`
      : `The run has reached its end, t = ${t}. Give a later --t-end to go on.`,
  );
  return {
    problem,
    backend: args.choice("backend", BACKENDS) ?? (checkpoint.precision === "f32" ? "gpu" : "cpu"),
    checkpoint,
  };
}

async function carryOut(
  args: Arguments,
  folder: RunFolder,
  open: OpenEngine,
  prepare: () => Promise<Start>,
): Promise<Outcome> {
  let job: Job | undefined;
  try {
    const [stop, choices] = [stopSignal(args), solverChoices(args)];
    const { problem, backend, checkpoint, replaces = false } = await prepare();
    const maxRestarts = args.has("mpi") ? 0 : MAX_RESTARTS;
    job = new Job({
      problem,
      folder,
      checkpoint,
      replaces,
      openEngine: () => open(backend),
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

/** Aborts on a signal, and at --wall-time. A second Ctrl-C ends the process. */
function stopSignal(args: Arguments): AbortSignal {
  const controller = new AbortController();
  const limit = args.text("wall-time");
  if (limit !== undefined) {
    const left = 1000 * parseWallTime(limit) - performance.now();
    setTimeout(() => controller.abort("wall-time"), Math.max(left, 0)).unref();
  }
  let firstSignal = Infinity;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"]) {
    process.on(signal, () => {
      // npm passes a terminal's Ctrl-C on, so one key press can arrive twice.
      if (signal === "SIGINT" && performance.now() - firstSignal > 500)
        process.exit(EXIT_CODES.interrupted);
      if (firstSignal < Infinity) return;
      firstSignal = performance.now();
      note("Stopping. A checkpoint follows if there is time; Ctrl-C again quits at once.");
      controller.abort("interrupted");
    });
  }
  return controller.signal;
}

function parseWallTime(text: string): number {
  const clock = /^(\d+):(\d\d):(\d\d)$/.exec(text);
  const plain = /^(\d+\.?\d*)([smhd]?)$/.exec(text);
  const seconds = clock
    ? 3600 * Number(clock[1]) + 60 * Number(clock[2]) + Number(clock[3])
    : Number(plain?.[1]) * ({ m: 60, h: 3600, d: 86400 }[plain?.[2] ?? ""] ?? 1);
  // Node's timers reach 24 days.
  if (seconds > 0 && seconds <= 24 * 86400) return seconds;
  throw inputError(
    `--wall-time must be a time of up to 24 days, such as 90, 45m, 12h or 11:50:00, but is ${quote(text)}.`,
  );
}
