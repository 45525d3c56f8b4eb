import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { fieldBands } from "../run/field-bands.ts";
import type { HistoryRow } from "../run/history-row.ts";
import { COLUMNS } from "../scheme/fields.ts";
import type { Solver } from "../scheme/solver.ts";

// Only fixed names and numbers enter these files. Numbers print in the fewest digits that read
// back exactly.

export function historyLine(row: HistoryRow): string {
  return `${Object.values(row).join(",")}\n`;
}

export function historyCsv(rows: readonly HistoryRow[]): string {
  return rows.length === 0
    ? ""
    : `${Object.keys(rows[0]).join(",")}\n${rows.map(historyLine).join("")}`;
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
export async function* profileCsv(problem: Case, solver: Solver): AsyncGenerator<string> {
  const x = gridOf(problem).nodeCoordinates(0);
  yield `x,${COLUMNS.join(",")}\n`;
  for await (const { first, count, fields } of fieldBands(problem, solver, COLUMNS)) {
    const columns = [x.subarray(first * problem.order), ...fields.values()];
    const lines = Array.from(
      { length: count * problem.order },
      (_, i) => `${columns.map((values) => values[i]).join(",")}\n`,
    );
    yield lines.join("");
  }
}
