import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { builtInText } from "../../case/built-in.ts";
import { parseCase } from "../../case/reading/parse.ts";
import type { Engine } from "../../host/engine.ts";
import { Job } from "./job.ts";
import { RunFolder } from "../folder/run-folder.ts";

/** The seconds that the default GEM would take if its stages took none: start-up, outputs and the bridge. */
export async function hostShare(openEngine: () => Promise<Engine>): Promise<number> {
  const folder = new RunFolder(await mkdtemp(join(tmpdir(), "xpoint-bench-")), false);
  const began = performance.now();
  try {
    await new Job({
      problem: parseCase(builtInText("gem"), "gem"),
      folder,
      checkpoint: null,
      replaces: false,
      openEngine,
      choices: { emptyStages: true },
      maxRestarts: 0,
      warnsOfSoftware: false,
      began,
      stop: new AbortController().signal,
    }).execute();
    return (performance.now() - began) / 1000;
  } finally {
    await rm(folder.path, { recursive: true, force: true });
  }
}
