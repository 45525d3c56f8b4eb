import { checkCaseSize, decodeCase } from "../case/reading/text.ts";
import type { Checkpoint } from "../output/checkpoint.ts";
import { inputError } from "../support/errors.ts";
import { button, input } from "./dom.ts";

/** Calls back with each file that the user picks, or drops anywhere on the page. */
export function onFile(open: (file: File) => void): void {
  const picker = input("file");
  button("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (file) open(file);
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    open(file);
  });
}

/** A checkpoint, or else the text of a case file. */
export async function readFile(file: File): Promise<Checkpoint | string> {
  const read = async (offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> =>
    new Uint8Array(await file.slice(offset, offset + length).arrayBuffer());
  if (file.name.toLowerCase().endsWith(".xpc")) {
    const { openCheckpoint } = await import("../output/checkpoint.ts");
    return openCheckpoint({ name: file.name, size: file.size, read });
  }
  checkCaseSize(file.size, file.name);
  const text = decodeCase(await read(0, file.size), file.name);
  // A case with a mistake opens, to be mended. Anything else must not replace the text.
  if (/^\s*\[?\s*(domain|time|ion|electron|define)\b/im.test(text)) return text;
  throw inputError(`${file.name} is neither a case file nor a checkpoint.`);
}
