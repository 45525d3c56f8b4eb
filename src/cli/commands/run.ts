import { wantedBackend } from "../backends.ts";
import type { Command } from "../command.ts";
import { JOB_FLAGS, carryOut, withBackends } from "../job/launch.ts";
import { preflight } from "../job/preflight.ts";
import { RunFolder } from "../folder/run-folder.ts";
import { CASE_FLAGS, loadCase } from "../shared-flags.ts";

export const run: Command = {
  summary: "Run a built-in case or a case file, on a GPU if there is one",
  argument: "<case | file.toml>",
  flags: {
    ...CASE_FLAGS,
    out: { value: "DIR", help: "The run's folder (default: a new one under runs/)" },
    ...JOB_FLAGS,
  },
  example: "xpoint run gem --cells 64x32 --t-end 40 --set physics.resistivity=0.02",
  run: (args) =>
    withBackends(args, async (backends) => {
      const { problem, name } = await loadCase(args);
      const settle = backends.checked(wantedBackend(args), (backend) =>
        preflight(problem, backend, args.text("out") ?? "runs"),
      );
      return carryOut(args, RunFolder.forNewRun(args, name), backends.open, async () => ({
        problem,
        backend: await settle(),
        checkpoint: null,
        replaces: true,
      }));
    }),
};
