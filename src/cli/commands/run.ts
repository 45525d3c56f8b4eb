import { BACKENDS } from "../../scheme/solver.ts";
import type { Command } from "../command.ts";
import { JOB_FLAGS, carryOut, withEngines } from "../launch.ts";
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
  },
  example: "xpoint run gem --cells 64x32 --t-end 40 --set physics.resistivity=0.02",
  run: (args) =>
    withEngines(args, async (open) => {
      const { problem, name } = await loadCase(args);
      const backend = args.choice("backend", BACKENDS) ?? "gpu";
      const out = args.text("out");
      for (const warning of preflight(problem, backend, out ?? "runs")) warn(warning);
      const folder =
        out === undefined ? RunFolder.fresh(name) : new RunFolder(out, args.has("force"));
      return carryOut(args, folder, open, () =>
        Promise.resolve({ problem, backend, checkpoint: null, replaces: true }),
      );
    }),
};
