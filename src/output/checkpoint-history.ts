// A checkpoint's history: its rows as f64, in blocks. As text, a million rows outgrow any string.
import type { HistoryRow } from "../dg/history-row.ts";

const BLOCK_ROWS = 4096;

/** Successive rows that have the same columns. */
export interface Block {
  readonly columns: readonly string[];
  rows: number;
}

export function blocksOf(history: readonly HistoryRow[]): Block[] {
  const blocks: Block[] = [];
  for (const row of history) {
    const [last, columns] = [blocks.at(-1), Object.keys(row)];
    const fits =
      last &&
      last.rows < BLOCK_ROWS &&
      last.columns.length === columns.length &&
      last.columns.every((name, k) => name === columns[k]);
    if (fits) last.rows++;
    else blocks.push({ columns, rows: 1 });
  }
  return blocks;
}

export function blockBytes({ columns, rows }: Block): number {
  return 8 * rows * columns.length;
}

export function* historyBytes(
  history: readonly HistoryRow[],
  blocks: readonly Block[],
): Generator<Uint8Array> {
  let next = 0;
  for (const { columns, rows } of blocks) {
    const values = new Float64Array(rows * columns.length);
    for (let at = 0; at < values.length; at += columns.length)
      values.set(Object.values(history[next++]) as number[], at);
    yield new Uint8Array(values.buffer);
  }
}

export function rowsOf({ columns, rows }: Block, values: Float64Array): HistoryRow[] {
  // Copies of a parsed object share their layout. Rows built key by key take three times the memory.
  const blank = JSON.parse(
    JSON.stringify(Object.fromEntries(columns.map((name) => [name, 0.5]))),
  ) as Record<string, number>;
  return Array.from({ length: rows }, (_, i) => {
    const row = { ...blank };
    columns.forEach((name, k) => (row[name] = values[i * columns.length + k]));
    return row as HistoryRow;
  });
}
