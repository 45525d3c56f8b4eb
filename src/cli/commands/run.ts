import { XpointError, inputError } from "../../support/errors.ts";
import { BACKENDS } from "../../dg/solver.ts";
import type { Command } from "../command.ts";
import { JOB_FLAGS, carryOut, withEngines } from "../job/launch.ts";
import type { OpenEngine } from "../job/launch.ts";
import { preflight } from "../job/preflight.ts";
import { RunFolder } from "../folder/run-folder.ts";
import { CASE_FLAGS, loadCase } from "../shared-flags.ts";
import { warn } from "../terminal.ts";

export const run: Command = {
  summary: "Run a built-in case or a case file, on the GPU by default",
  argument: "<case | file.toml>",
  flags: {
    ...CASE_FLAGS,
    out: { value: "DIR", help: "The run's folder (default: a new one under runs/)" },
    ...JOB_FLAGS,
    backend: {
      value: "gpu|cpu|auto",
      help: `${JOB_FLAGS.backend.help}; auto takes the CPU if no browser works`,
    },
  },
  example: "xpoint run gem --cells 64x32 --t-end 40 --set physics.resistivity=0.02",
  run: (args) =>
    withEngines(args, async (open) => {
      const { problem, name } = await loadCase(args);
      const wanted = args.choice("backend", [...BACKENDS, "auto"] as const);
      if (wanted === "auto" && args.has("mpi"))
        throw inputError("With --mpi, all ranks need one back end. Choose --backend gpu or cpu.");
      const backend = wanted === "cpu" ? "cpu" : "gpu";
      for (const warning of preflight(problem, backend, args.text("out") ?? "runs")) warn(warning);
      return carryOut(
        args,
        RunFolder.forNewRun(args, name),
        wanted === "auto" ? orTheCpu(open) : open,
        () => Promise.resolve({ problem, backend, checkpoint: null, replaces: true }),
      );
    }),
};

/** A run that has begun on one back end stays on it. */
function orTheCpu(open: OpenEngine): OpenEngine {
  return (backend, afresh) =>
    open(backend, afresh).catch((error: unknown) => {
      if (afresh || !(error instanceof XpointError && error.kind === "device")) throw error;
      warn(`${error.message}\nThis run goes on with the CPU back end.`);
      return open("cpu", false);
    });
}
