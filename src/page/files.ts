import { dataOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { checkCaseSize, decodeCase } from "../case/reading/text.ts";
import type { Checkpoint } from "../output/checkpoint.ts";
import { sourceOf } from "../support/bytes.ts";
import { inputError } from "../support/errors.ts";
import { button, input } from "./dom.ts";

/** The files for a case's [data] that the user has given, by name. */
export const dataFiles = new Map<string, File>();

/** Calls back with the files that the user picks, or drops anywhere on the page. */
export function onFile(open: (files: File[]) => void): void {
  const picker = input("file");
  button("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.length) open([...picker.files]);
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files]);
  });
}

/** Whether a file starts as .npy, HDF5 or netCDF does. */
export async function holdsArrays(file: File): Promise<boolean> {
  return /^(.NUMPY|.HDF|CDF)/.test(await file.slice(0, 6).text());
}

/** The code that reads files stays out of the first load. */
export async function withData(problem: Case): Promise<Case> {
  if (dataOf(problem).length === 0) return problem;
  return (await import("./setup/dropped-data.ts")).withDroppedData(problem, dataFiles);
}

/** A checkpoint, or else the text of a case file. */
export async function readFile(file: File): Promise<Checkpoint | string> {
  if (file.name.toLowerCase().endsWith(".xpc")) {
    const { openCheckpoint } = await import("../output/checkpoint.ts");
    return openCheckpoint(sourceOf(file), withData);
  }
  checkCaseSize(file.size, file.name);
  const text = decodeCase(await sourceOf(file).read(0, file.size), file.name);
  // A case with a mistake opens, to be mended. Anything else must not replace the text.
  if (/^\s*\[?\s*(domain|time|ion|electron|define)\b/im.test(text)) return text;
  throw inputError(
    `${file.name} is neither a case file nor a checkpoint, and holds no arrays for [data].`,
  );
}
