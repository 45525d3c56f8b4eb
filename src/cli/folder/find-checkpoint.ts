import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openCheckpointFile } from "../../host/data-files.ts";
import { PARTIAL } from "../../host/files.ts";
import { DamagedCheckpointError } from "../../output/checkpoint.ts";
import type { Checkpoint } from "../../output/checkpoint.ts";
import { inputError } from "../../support/errors.ts";
import { warn } from "../terminal.ts";

/** A folder's newest whole checkpoint from no later than a time, or null if it has none at all. */
export async function findCheckpoint(
  folder: string,
  latest = Infinity,
): Promise<Checkpoint | null> {
  // One that another program kept from its final name is as good as any, if it is whole.
  const names = readdirSync(folder).filter(
    (name) => name.endsWith(".xpc") || name.endsWith(`.xpc${PARTIAL}`),
  );
  const step = (name: string): number => Number(/\d+/.exec(name)?.[0] ?? -1);
  let oldest = Infinity;
  for (const name of names.sort((a, b) => step(b) - step(a))) {
    try {
      const checkpoint = await openCheckpointFile(join(folder, name));
      if (checkpoint.clock.t <= latest) return checkpoint;
      oldest = checkpoint.clock.t;
    } catch (error) {
      if (!(error instanceof DamagedCheckpointError)) throw error;
      if (!name.endsWith(PARTIAL)) warn(`${error.message} Looking for an older checkpoint.`);
    }
  }
  if (oldest === Infinity && names.every((name) => name.endsWith(PARTIAL))) return null;
  throw inputError(
    oldest < Infinity
      ? `The oldest checkpoint in ${folder} is at t = ${oldest}, after the end time ${latest}. Give a later --t-end, or run its case.toml into a new folder.`
      : `Every checkpoint in ${folder} is damaged. To start again, run its case.toml into a new folder.`,
  );
}
