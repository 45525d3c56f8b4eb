// Opens the snapshots and slices that runs have left.
import { readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Overrides } from "../../case/reading/document.ts";
import { loadData } from "../../host/data-files.ts";
import { parseSnapshotName } from "../../output/snapshot/format.ts";
import { openSnapshot } from "../../output/snapshot/reader.ts";
import type { Snapshot } from "../../output/snapshot/reader.ts";
import { inputError } from "../../support/errors.ts";
import { quote } from "../../support/suggest.ts";
import type { Arguments } from "../command.ts";
import { settings } from "../shared-flags.ts";

/** Those of the snapshots, or of one slice. */
export function snapshotNumbers(folder: string, slice?: string): number[] {
  return readdirSync(folder)
    .map(parseSnapshotName)
    .flatMap((found) => (found && found.slice === slice ? [found.index] : []))
    .sort((a, b) => a - b);
}

export function derivedSettings(args: Arguments): Overrides {
  const given = settings(args);
  const other = Object.keys(given).find((key) => !/^derived\./i.test(key));
  if (other) throw inputError(`A stored run takes only keys of [derived], not ${quote(other)}.`);
  return given;
}

export async function openStoredSnapshot(path: string, derived: Overrides): Promise<Snapshot> {
  const { default: hdf5 } = await import("h5wasm/node");
  return openSnapshot(hdf5, resolve(path), {
    derived,
    withData: (problem) => loadData(problem, dirname(path)),
  });
}

export function lackingFields({ slice, fields }: Snapshot): Error {
  const holder = slice
    ? "This slice holds only its own fields"
    : "This run's snapshots hold only its output.fields";
  return inputError(`${holder}: ${fields.join(", ") || "none"}.`);
}
