// The files that the user has dropped on the page for a case's [data].
import type { Case } from "../../case/case.ts";
import { DataReader, copyName, fileNameOf } from "../../data/load.ts";
import type { DataFile } from "../../data/load.ts";
import type { DataField } from "../../expression/data/data-field.ts";
import { sourceOf } from "../../support/bytes.ts";
import { inputError } from "../../support/errors.ts";

const reader = new DataReader();
let opened = 0;

export function withDroppedData(problem: Case, files: ReadonlyMap<string, File>): Promise<Case> {
  return reader.withData(problem, (field) => findFile(field, files));
}

function findFile(field: DataField, files: ReadonlyMap<string, File>): Promise<DataFile> {
  const name = fileNameOf(field.file);
  const file = files.get(copyName(field) ?? name) ?? files.get(name);
  if (!file) throw inputError(`drop the file ${name} on this page, or choose it with Open.`);
  return Promise.resolve({
    ...sourceOf(file),
    version: `${file.size} ${file.lastModified}`,
    async openHdf5() {
      const { default: hdf5 } = await import("h5wasm");
      const library = await hdf5.ready;
      library.activate_throwing_error_handler();
      // In a page, h5wasm reads only from memory.
      const path = `data-${opened++}`;
      library.FS.writeFile(path, new Uint8Array(await file.arrayBuffer()));
      try {
        const own = new hdf5.File(path, "r");
        return { file: own, close: () => void own.close() };
      } finally {
        library.FS.unlink(path);
      }
    },
  });
}
