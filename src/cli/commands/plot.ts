import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { gridOf } from "../../case/case.ts";
import { parseCase } from "../../case/parse.ts";
import { quote } from "../../scheme/suggest.ts";
import { readCaseFile, writeAtomically } from "../../host/files.ts";
import { renderPng } from "../../host/png.ts";
import { parseHistory } from "../../output/csv.ts";
import { usualFields } from "../../output/field-plot.ts";
import type { Panel } from "../../output/figure.ts";
import { fieldsPicture, historyPicture } from "../../output/pictures.ts";
import { parseSlice, sliceName } from "../../output/slice.ts";
import { openSnapshot, snapshotName } from "../../output/snapshot.ts";
import { inputError } from "../../scheme/errors.ts";
import { FIELD_NAMES } from "../../scheme/fields.ts";
import type { Arguments, Command } from "../command.ts";
import { SNAPSHOT } from "../run-folder.ts";
import { warn } from "../terminal.ts";

export const plot: Command = {
  summary: "Draw fields from a run's snapshots, and its history curves",
  argument: "<DIR>",
  flags: {
    field: { value: "NAME,...", help: `Fields to draw, side by side: ${FIELD_NAMES.join(", ")}` },
    snapshot: { value: "N|last|all", help: "Which snapshot, by its number (default: last)" },
    slice: { value: "z=0", help: "In 3D, the plane to draw (default: the middle of z)" },
    log: { help: "Use a log scale; a signed field shows its magnitude" },
    "no-lines": { help: "Leave out the magnetic field lines" },
    history: { help: "Draw only the history curves" },
  },
  example: "xpoint plot runs/gem --field jz,bz --snapshot all",
  async run(args) {
    const folder = args.target;
    if (!existsSync(folder) || !statSync(folder).isDirectory())
      throw inputError(`There is no folder ${folder}.`);
    const files: string[] = [];
    const save = async (name: string, picture: Panel): Promise<void> => {
      files.push(join(folder, name));
      await writeAtomically(join(folder, name), await renderPng(picture));
    };
    const fieldsAsked = args.has("field") || args.has("snapshot") || args.has("slice");
    if (args.has("history") || !fieldsAsked) await save("history.png", await drawHistory(folder));
    if (fieldsAsked || !args.has("history")) {
      for (const index of chosenSnapshots(args, fieldsAsked))
        await save(...(await drawSnapshot(args, index)));
    }
    return { json: { files }, text: files.join("\n") };
  },
};

async function drawHistory(folder: string): Promise<Panel> {
  const path = join(folder, "history.csv");
  const columns = parseHistory(existsSync(path) ? readFileSync(path, "utf8") : "");
  if (!columns.get("t")?.length || !columns.has("entropy"))
    throw inputError(`${folder} holds no run: it has no history.csv with rows.`);
  const casePath = join(folder, "case.toml");
  return historyPicture(
    existsSync(casePath) ? parseCase(await readCaseFile(casePath), casePath).title : "History",
    columns,
  );
}

function chosenSnapshots(args: Arguments, required: boolean): number[] {
  const present = readdirSync(args.target)
    .flatMap((name) => SNAPSHOT.exec(name)?.slice(1).map(Number) ?? [])
    .sort((a, b) => a - b);
  const choice = args.text("snapshot") ?? "last";
  if (present.length === 0) {
    const message = `${args.target} has no snapshot yet. A run writes one at its end, and at each output.snapshot_every.`;
    if (required) throw inputError(message);
    warn(message);
  }
  if (choice === "all" || choice === "last") return choice === "all" ? present : present.slice(-1);
  if (/^\d+$/.test(choice) && present.includes(Number(choice))) return [Number(choice)];
  throw inputError(
    `There is no snapshot ${quote(choice)}. Choose ${present[0]} to ${present[present.length - 1]}, last or all.`,
  );
}

async function drawSnapshot(
  args: Arguments,
  index: number,
): Promise<[name: string, picture: Panel]> {
  const { default: hdf5 } = await import("h5wasm/node");
  const snapshot = await openSnapshot(hdf5, resolve(args.target, snapshotName(index)));
  try {
    const usual = usualFields(snapshot.problem).filter((name) => snapshot.fields.includes(name));
    const names =
      args.choices("field", FIELD_NAMES) ??
      (usual.length > 0 ? usual : snapshot.fields.slice(0, 1));
    if (names.length === 0 || names.some((name) => !snapshot.fields.includes(name))) {
      throw inputError(
        `This run's snapshots hold only its output.fields: ${snapshot.fields.join(", ") || "none"}.`,
      );
    }
    const wantsLines = !args.has("no-lines") && snapshot.problem.axes.length === 2;
    const lines = wantsLines && snapshot.fields.includes("flux_function");
    if (wantsLines && !lines)
      warn("The snapshot has no flux_function, so the picture has no field lines.");
    const plane = args.text("slice");
    const slice = plane === undefined ? null : parseSlice(gridOf(snapshot.problem), plane);
    const picture = await fieldsPicture(snapshot, names, { lines, slice, log: args.has("log") });
    const stem = [
      names.length > 4 ? "fields" : names.join("+"),
      slice && sliceName(slice),
      args.has("log") && "log",
    ]
      .filter(Boolean)
      .join("-");
    return [
      snapshotName(index)
        .replace("snapshot", stem)
        .replace(/vtkhdf$/, "png"),
      picture,
    ];
  } finally {
    snapshot.close();
  }
}
