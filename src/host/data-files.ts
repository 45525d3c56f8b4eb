// A case's [data] on disk: finding the files, and a run's copies of them.
import { constants, existsSync } from "node:fs";
import { chmod, copyFile, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { dataOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { DataReader, copyName } from "../data/load.ts";
import type { DataFile } from "../data/load.ts";
import type { DataField } from "../expression/data/data-field.ts";
import { openCheckpoint } from "../output/checkpoint.ts";
import type { Checkpoint } from "../output/checkpoint.ts";
import { checksumOf } from "../support/bytes.ts";
import { inputError, messageOf } from "../support/errors.ts";
import { fileSource, writeAtomically } from "./files.ts";

const shared = new DataReader();

/** `folder` is that of the case's file. A program that lives long gives a reader of its own. */
export function loadData(problem: Case, folder: string, reader = shared): Promise<Case> {
  return reader.withData(problem, (field) => findFile(field, folder));
}

export async function openCheckpointFile(path: string): Promise<Checkpoint> {
  return openCheckpoint(await fileSource(path), (problem) => loadData(problem, dirname(path)));
}

async function findFile(field: DataField, folder: string): Promise<DataFile> {
  const copy = copyName(field);
  const given = field.isOverride || isAbsolute(field.file) ? field.file : join(folder, field.file);
  const path = [...(copy ? [join(folder, copy)] : []), given].find((each) => existsSync(each));
  if (path === undefined)
    throw inputError(
      `there is no file ${given}${copy ? `, and no ${copy}, which is a run's copy of it, in ${folder}` : ""}.`,
    );
  try {
    const status = await stat(path);
    if (!status.isFile()) throw new Error("it is not a file");
    const source = await fileSource(path);
    await source.read(0, 0);
    return {
      ...source,
      version: `${resolve(path)} ${status.size} ${status.mtimeMs}`,
      async openHdf5() {
        const { default: hdf5 } = await import("h5wasm/node");
        (await hdf5.ready).activate_throwing_error_handler();
        const file = new hdf5.File(resolve(path), "r");
        return { file, close: () => void file.close() };
      },
    };
  } catch (error) {
    throw inputError(`could not read ${path}: ${messageOf(error)}.`);
  }
}

/** Copies into a folder each file that a run needs to resume there. Returns the copies' names. */
export async function keepData(problem: Case, folder: string): Promise<string[]> {
  const fields = [problem, problem.began ?? problem].flatMap(dataOf).map(([, field]) => field);
  const copies = new Map(fields.map((field) => [copyName(field) as string, field]));
  for (const [name, { table, checksum }] of copies) {
    if (!table || existsSync(join(folder, name))) continue;
    await writeAtomically(join(folder, name), async (partial) => {
      await copyFile(table.path, partial, constants.COPYFILE_FICLONE);
      // The original may be read-only, which its copy takes over.
      await chmod(partial, 0o600 | (await stat(partial)).mode);
      if ((await checksumOf(await fileSource(partial))) !== parseInt(checksum ?? "", 16))
        throw inputError(`${table.path} has changed since it was read. Start again.`);
    });
  }
  return [...copies.keys()];
}
