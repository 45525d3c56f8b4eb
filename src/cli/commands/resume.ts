import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Case } from "../../case/case.ts";
import { differOnlyInEnd, parseCase } from "../../case/parse.ts";
import { fileSource, readCaseFile } from "../../host/files.ts";
import { openCheckpoint } from "../../output/checkpoint.ts";
import type { Checkpoint } from "../../output/checkpoint.ts";
import { short } from "../../run/format.ts";
import { inputError } from "../../scheme/errors.ts";
import { BACKENDS } from "../../scheme/solver.ts";
import type { Arguments, Command } from "../command.ts";
import { JOB_FLAGS, carryOut, withEngines } from "../launch.ts";
import type { Start } from "../launch.ts";
import { RunFolder } from "../run-folder.ts";
import { CASE_FLAGS, settings } from "../shared-flags.ts";
import { note, warn } from "../terminal.ts";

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

async function startInFolder(args: Arguments, folder: RunFolder): Promise<Start> {
  const path = folder.file("case.toml");
  const checkpoint = await folder.newestCheckpoint(warn);
  if (!checkpoint) return startAgain(args, folder);
  // An earlier resume may have moved the end, and been stopped before its first checkpoint.
  const recorded = existsSync(path)
    ? parseCase(await readCaseFile(path), path, checkpoint.implied)
    : checkpoint.problem;
  if (differOnlyInEnd(recorded, checkpoint.problem)) return startAt(args, checkpoint, recorded);
  throw inputError(
    `${path} has been changed, and a run goes on with the case in its checkpoint. Move the file away to resume, or run it as a new case.`,
  );
}

/** Only for a run that was cut off before its first checkpoint: others have results to lose. */
async function startAgain(args: Arguments, folder: RunFolder): Promise<Start> {
  const path = folder.file("case.toml");
  const { status, backend } = folder.lastSummary();
  if (status !== "running" && status !== "failed") {
    throw inputError(
      `${folder.path} has no checkpoint to resume. To start again, run its case.toml into a new folder.`,
    );
  }
  warn(`${folder.path} has no checkpoint, so the run starts again from its case.toml.`);
  return {
    problem: parseCase(await readCaseFile(path), path, settings(args)),
    backend: args.choice("backend", BACKENDS) ?? (backend === "cpu" ? "cpu" : "gpu"),
    checkpoint: null,
  };
}

function startAt(
  args: Arguments,
  checkpoint: Checkpoint,
  recorded: Case = checkpoint.problem,
): Start {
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
    backend: args.choice("backend", BACKENDS) ?? checkpoint.backend,
    checkpoint,
  };
}
