// What a sweep leaves beside its runs: their list, a table of their last rows, and an overlay.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../../host/files.ts";
import { renderPicture } from "../../host/picture-file.ts";
import { csvCell } from "../../output/csv.ts";
import { historyPicture } from "../../plot/history-plot.ts";
import { usualColumns } from "../../plot/time-series.ts";
import { short, table } from "../../run/format.ts";
import type { Wanted } from "../backends.ts";
import { SWEEP_LIST, readHistory } from "../folder/stored-runs.ts";
import type { Combination } from "./combinations.ts";

const SHOWN_COLUMNS = 4;

export interface Result extends Combination {
  status: string;
  error?: string;
  /** "gpu+cpu" for a run that was resumed on another. */
  backend?: string;
}

export async function writeResults(
  folder: string,
  title: string,
  results: readonly Result[],
  wanted: Wanted,
): Promise<{ json: object; text: string }> {
  const backends = new Set(results.flatMap(({ backend }) => backend ?? []));
  if (wanted !== "auto") backends.add(wanted);
  const ifMixed = (text = "none"): string[] => (backends.size > 1 ? [text] : []);
  const histories = results.map((result) => ({
    label: result.settings
      .map(([key, text]) => `${key.slice(key.indexOf(".") + 1)} = ${text}`)
      .concat(ifMixed(result.backend))
      .join(", "),
    // The folder of a run that has not started may hold the results of other settings.
    columns: ["waiting", "error"].includes(result.status)
      ? new Map<string, number[]>()
      : readHistory(join(folder, result.folder)),
  }));
  const runs = results.map(({ settings, ...result }, i) => ({
    ...result,
    settings: Object.fromEntries(settings),
    last_row: Object.fromEntries(
      [...histories[i].columns].map(([name, values]) => [name, values[values.length - 1]]),
    ),
  }));
  const rowsWith = (columns: readonly string[], format: (value: number) => string): string[][] => [
    [...results[0].settings.map(([key]) => key), "status", ...ifMixed("backend"), ...columns],
    ...results.map(({ settings, status, backend }, i) => [
      ...settings.map(([, text]) => text),
      status,
      ...ifMixed(backend),
      ...columns.map((name) => format(histories[i].columns.get(name)?.at(-1) ?? NaN)),
    ]),
  ];
  const all = [...new Set(histories.flatMap(({ columns }) => [...columns.keys()]))];
  await writeAtomically(
    join(folder, "sweep.csv"),
    rowsWith(all, String)
      .map((row) => `${row.map(csvCell).join()}\n`)
      .join(""),
  );
  await writeAtomically(
    join(folder, SWEEP_LIST),
    `${JSON.stringify({ format: 1, runs }, null, 2)}\n`,
  );
  const begun = histories.filter(({ columns }) => columns.has("t"));
  const shown = begun.length > 0 ? usualColumns(begun[0]).slice(0, SHOWN_COLUMNS) : [];
  if (begun.length > 0)
    await writeAtomically(
      join(folder, "sweep.png"),
      await renderPicture(historyPicture(begun, shown, { title })),
    );
  else await rm(join(folder, "sweep.png"), { force: true });
  return {
    json: { format: 1, folder, runs },
    text: table(rowsWith(["t", ...shown], (value) => short(value))),
  };
}
