import type { Engine } from "../../host/engine.ts";
import { XpointError, inputError } from "../../scheme/errors.ts";
import { BACKENDS } from "../../scheme/solver.ts";
import type { Backend } from "../../scheme/solver.ts";
import type { Arguments, Command } from "../command.ts";
import { JOB_FLAGS, carryOut, withEngines } from "../launch.ts";
import type { OpenEngine } from "../launch.ts";
import { preflight } from "../preflight.ts";
import { RunFolder } from "../run-folder.ts";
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
      const out = args.text("out");
      const { backend, started } = await chooseBackend(args, open);
      try {
        for (const warning of preflight(problem, backend, out ?? "runs")) warn(warning);
        const folder =
          out === undefined ? RunFolder.fresh(name) : new RunFolder(out, args.has("force"));
        return await carryOut(
          args,
          folder,
          async (...wanted) => started.pop() ?? open(...wanted),
          () => Promise.resolve({ problem, backend, checkpoint: null, replaces: true }),
        );
      } finally {
        await started.pop()?.close();
      }
    }),
};

/** "auto" starts the browser to see whether it works, and hands that one to the run. */
async function chooseBackend(
  args: Arguments,
  open: OpenEngine,
): Promise<{ backend: Backend; started: Engine[] }> {
  const wanted = args.choice("backend", [...BACKENDS, "auto"] as const) ?? "gpu";
  if (wanted !== "auto") return { backend: wanted, started: [] };
  if (args.has("mpi"))
    throw inputError("With --mpi, all ranks need one back end. Choose --backend gpu or cpu.");
  try {
    return { backend: "gpu", started: [await open("gpu", false)] };
  } catch (error) {
    if (!(error instanceof XpointError && error.kind === "device")) throw error;
    warn(`${error.message}\nThis run goes on with the CPU back end.`);
    return { backend: "cpu", started: [] };
  }
}
