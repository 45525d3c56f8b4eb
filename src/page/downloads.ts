import { checkpointBytes, checkpointName } from "../output/checkpoint.ts";
import { historyCsv } from "../output/csv.ts";
import { fieldsPicture, liveFields } from "../plot/pictures.ts";
import { writeSnapshot } from "../output/snapshot.ts";
import type { Pen } from "../plot/axes.ts";
import { short } from "../run/format.ts";
import type { Run } from "../run/run.ts";
import type { Look } from "./view.ts";

/** The same files as the command line writes, by the id of their button. */
export const DOWNLOADS: Record<string, (run: Run, look: Look) => Promise<File>> = {
  async "save-picture"(run, { field, slice, ...look }) {
    const picture = await fieldsPicture(liveFields(run), [field], {
      ...look,
      cuts: slice ? [slice] : [],
    });
    const blank = (width: number, height: number): Pen =>
      new OffscreenCanvas(width, height).getContext("2d") as unknown as Pen;
    const pen = blank(picture.width, picture.height);
    picture.draw({ pen, blank }, 0, 0);
    const sheet = pen.canvas as unknown as OffscreenCanvas;
    return new File([await sheet.convertToBlob()], `${field}-t${short(run.clock.t, 6)}.png`);
  },

  "save-history": (run) =>
    Promise.resolve(new File([historyCsv(run.clock.history)], "history.csv")),

  async "save-snapshot"(run) {
    const { default: hdf5 } = await import("h5wasm");
    const { FS } = await hdf5.ready;
    const name = `snapshot-t${short(run.clock.t, 6)}.vtkhdf`;
    await writeSnapshot(hdf5, name, run);
    const file = new File([FS.readFile(name) as Uint8Array<ArrayBuffer>], name);
    FS.unlink(name);
    return file;
  },

  async "save-checkpoint"(run) {
    // A browser may keep blobs on disk, so the state is never in memory whole.
    const parts: Blob[] = [];
    for await (const bytes of checkpointBytes(run))
      parts.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
    return new File(parts, checkpointName(run.clock.step));
  },
};

export function offer(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
