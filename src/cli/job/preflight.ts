// What `run` looks at before any work, and `check` with it.
import { existsSync, statfsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { shaderSource } from "../../backends/kernels/source/shader-source.ts";
import { LARGEST_BUFFER, planSlabs } from "../../backends/kernels/slabs.ts";
import { warningsBefore } from "../../run/advice/advice.ts";
import { diskNeeded } from "../../run/advice/needs.ts";
import { formatBytes } from "../../dg/memory.ts";
import type { Backend } from "../../dg/solver.ts";
import { note } from "../terminal.ts";

const LONG_CASE_CHARACTERS = 20_000;

/** Throws for what no machine can run, and returns the warnings. `folder` need not exist yet. */
export function preflight(problem: Case, backend: Backend, folder: string): string[] {
  if (problem.toml.length > LONG_CASE_CHARACTERS)
    note("Checking the initial data. Expressions this long take a while.");
  const warnings = warningsBefore(problem, backend);
  if (backend === "gpu") {
    shaderSource(problem, []);
    planSlabs(problem, gridOf(problem).allRows, {
      maxBufferSize: LARGEST_BUFFER,
      maxStorageBufferBindingSize: LARGEST_BUFFER,
    });
  }
  const [needed, free] = [diskNeeded(problem, backend), freeBytes(resolve(folder))];
  if (needed <= free) return warnings;
  return [
    ...warnings,
    `The outputs will take about ${formatBytes(needed)}, and the disk has ${formatBytes(free)} free. Raise output.snapshot_every, name fewer output.fields, or choose another --out.`,
  ];
}

function freeBytes(path: string): number {
  if (!existsSync(path) && dirname(path) !== path) return freeBytes(dirname(path));
  try {
    const { bavail, bsize } = statfsSync(path);
    return bavail * bsize;
  } catch {
    // The folder's own error comes when it is made.
    return Infinity;
  }
}
