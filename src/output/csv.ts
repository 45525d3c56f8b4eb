import { gridOf } from "../case/case.ts";
import { fieldBands } from "../run/measure/field-bands.ts";
import type { TimedState } from "../run/measure/field-bands.ts";
import { COLUMNS } from "../dg/fields.ts";
import { columnsOf, valueIn } from "../dg/history-row.ts";
import type { HistoryRow } from "../dg/history-row.ts";

// Only checked names and numbers enter these files. Numbers print in the fewest digits that read
// back exactly.

export function historyLine(row: HistoryRow, columns: readonly string[]): string {
  return `${columns.map((column) => valueIn(row, column)).join(",")}\n`;
}

export function historyCsv(rows: readonly HistoryRow[]): string {
  const columns = columnsOf(rows);
  return rows.length === 0
    ? ""
    : `${columns.join(",")}\n${rows.map((row) => historyLine(row, columns)).join("")}`;
}

/** The columns of a history file, by name. A last line that a crash cut short is left out. */
export function parseHistory(text: string): Map<string, number[]> {
  const [header = [], ...rows] = text
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.split(","));
  return new Map(header.map((name, column) => [name, rows.map((row) => Number(row[column]))]));
}

/** A 1D state, one row a node. */
export async function* profileCsv(state: TimedState): AsyncGenerator<string> {
  const { problem } = state;
  const x = gridOf(problem).nodeCoordinates(0);
  yield `x,${COLUMNS.join(",")}\n`;
  for await (const { first, count, fields } of fieldBands(state, COLUMNS)) {
    const columns = [x.subarray(first * problem.order), ...fields.values()];
    const lines = Array.from(
      { length: count * problem.order },
      (_, i) => `${columns.map((values) => values[i]).join(",")}\n`,
    );
    yield lines.join("");
  }
}
