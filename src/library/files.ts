// A simulation's files, in Node.
import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { DataReader } from "../data/load.ts";
import { keepData, loadData } from "../host/data-files.ts";
import { writeAtomically, writeError } from "../host/files.ts";
import { checkpointBytes } from "../output/checkpoint.ts";
import { writeSnapshot } from "../output/snapshot/writer.ts";
import type { Run } from "../run/run.ts";
import type { Files } from "./simulation.ts";

async function prepareFolder(path: string, { problem }: Run): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) =>
    Promise.reject(writeError(path, error)),
  );
  await keepData(problem, dirname(path));
}

export const nodeFiles: Files = {
  withData: (problem) => loadData(problem, ".", new DataReader()),
  async snapshot(path, run) {
    const { default: hdf5 } = await import("h5wasm/node");
    await prepareFolder(path, run);
    await writeAtomically(path, (partial) => writeSnapshot(hdf5, resolve(partial), run));
  },
  async checkpoint(path, run) {
    await prepareFolder(path, run);
    await writeAtomically(path, checkpointBytes(run));
  },
};
