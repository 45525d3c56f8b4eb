// A simulation's files, in Node.
import { dirname, resolve } from "node:path";
import { DataReader } from "../data/load.ts";
import { keepData, loadData } from "../host/data-files.ts";
import { writeAtomically, makeFolderOf } from "../host/files.ts";
import { checkpointBytes } from "../output/checkpoint.ts";
import { writeSnapshot } from "../output/snapshot/writer.ts";
import type { Run } from "../run/run.ts";
import type { Files } from "./simulation.ts";

async function prepareFolder(path: string, { problem }: Run): Promise<void> {
  await makeFolderOf(path);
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
