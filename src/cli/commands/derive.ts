import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fieldNamesOf } from "../../case/diagnostics.ts";
import { makeFolderOf, writeAtomically } from "../../host/files.ts";
import { writeContents } from "../../output/snapshot/writer.ts";
import { inputError } from "../../support/errors.ts";
import type { Command } from "../command.ts";
import { derivedSettings, lackingFields, openStoredSnapshot } from "../folder/stored-snapshots.ts";

export const derive: Command = {
  summary: "Find further fields from a snapshot, and write them as a snapshot",
  argument: "<file.vtkhdf>",
  flags: {
    field: {
      value: "NAME,...",
      help: "Any of docs/outputs.md or of [derived] (default: those of --set)",
    },
    set: { value: "derived.NAME=EXPR", help: "Define a field; may be repeated" },
    out: { value: "FILE", help: "The new snapshot" },
    force: { help: "Replace that file if it exists" },
  },
  example: "xpoint derive runs/gem/snapshot-00001.vtkhdf --field beta,ohm_hall_z --out more.vtkhdf",
  async run(args) {
    const [out, given] = [args.text("out"), derivedSettings(args)];
    if (!existsSync(args.target) || statSync(args.target).isDirectory())
      throw inputError(`There is no snapshot file ${args.target}.`);
    if (out === undefined) throw inputError("derive needs --out, the file to write.");
    if (resolve(out) === resolve(args.target) || (existsSync(out) && !args.has("force")))
      throw inputError(
        `${out} exists. Choose another --out, or replace an earlier result with --force.`,
      );
    const snapshot = await openStoredSnapshot(args.target, given);
    try {
      const { problem } = snapshot;
      if (snapshot.slice)
        throw inputError(
          `${args.target} is a slice, from which no field follows. Name the field in the slice's own fields.`,
        );
      const defined = Object.keys(given).map((key) => key.slice(key.indexOf(".") + 1));
      const fields = [...new Set(args.choices("field", fieldNamesOf(problem)) ?? defined)];
      if (fields.length === 0)
        throw inputError("derive needs --field or --set, to say what to find.");
      if (fields.some((name) => !snapshot.fields.includes(name))) throw lackingFields(snapshot);
      const { default: hdf5 } = await import("h5wasm/node");
      await makeFolderOf(out);
      await writeAtomically(out, (partial) =>
        writeContents(hdf5, resolve(partial), {
          ...snapshot,
          slice: undefined,
          storage: "f64",
          fields,
          bands: () => snapshot.bands(fields),
        }),
      );
      return { json: { file: out, fields }, text: out };
    } finally {
      snapshot.close();
    }
  },
};
