import { short, table } from "../src/run/format.ts";
import type { BenchRow, Timing } from "./benchmark.ts";

export function benchTable(rows: readonly BenchRow[]): string {
  const timing = ({ median, min, max }: Timing): string =>
    `${short(median, 3)} (${short(min, 3)}–${short(max, 3)})`;
  return table([
    [
      "case",
      "cells",
      "order",
      "limiter",
      "sources",
      "runs on",
      "ns/node/stage",
      "stream",
      "× stream",
      "bytes/node",
    ],
    ...rows.map(({ ns_per_node_stage: stage, stream_ns_per_node: stream, ...row }) => [
      row.case,
      row.cells.join("x"),
      String(row.order),
      row.limiter,
      row.forcing === "none" ? row.sources : `${row.sources}, ${row.forcing}`,
      row.schedule ?? `${row.backend}, f64`,
      timing(stage),
      stream ? timing(stream) : "",
      stream ? (stage.median / stream.median).toFixed(1) : "",
      row.bytes_per_node.toFixed(0),
    ]),
  ]);
}
