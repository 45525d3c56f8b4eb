import type { Command } from "../command.ts";
import { bench } from "./bench.ts";
import { cases, init } from "./cases.ts";
import { check } from "./check.ts";
import { converge } from "./converge.ts";
import { derive } from "./derive.ts";
import { doctor } from "./doctor.ts";
import { plot } from "./plot.ts";
import { resume } from "./resume.ts";
import { run } from "./run.ts";
import { serve } from "./serve.ts";
import { sweep } from "./sweep.ts";

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({
    run,
    resume,
    sweep,
    serve,
    cases,
    init,
    check,
    plot,
    derive,
    converge,
    bench,
    doctor,
  }),
);
