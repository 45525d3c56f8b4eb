import { short, table } from "../src/run/format.ts";
import { AGREEMENT } from "./agreement.ts";
import type { DeviceCheck } from "./agreement.ts";
import type { BenchRow, BenchSetting, Timing } from "./benchmark.ts";

/** The one benchmark that `xpoint doctor` and the page's check run. */
export function quickSetting(software: boolean): BenchSetting {
  return { cells: software ? [64, 32] : [256, 128], order: 3, limiter: "none" };
}

export function benchTable(rows: readonly BenchRow[]): string {
  const timing = ({ median, min, max }: Timing): string =>
    `${short(median, 3)} (${short(min, 3)}–${short(max, 3)})`;
  return table([
    [
      "cells",
      "order",
      "limiter",
      "sources",
      "schedule",
      "ns/node/stage",
      "stream",
      "× stream",
      "bytes/node",
    ],
    ...rows.map(({ ns_per_node_stage: stage, stream_ns_per_node: stream, ...row }) => [
      row.cells.join("x"),
      String(row.order),
      row.limiter,
      row.forcing === "none" ? row.sources : `${row.sources}, ${row.forcing}`,
      row.schedule ?? "CPU, f64",
      timing(stage),
      stream ? timing(stream) : "",
      stream ? (stage.median / stream.median).toFixed(1) : "",
      row.bytes_per_node.toFixed(0),
    ]),
  ]);
}

export function checkReport(
  adapter: string,
  browser: string,
  checks: readonly DeviceCheck[],
  speed: BenchRow,
): string {
  const agreement = table([
    ["case", "schedule", "steps", "difference from the CPU", ""],
    ...checks.map((check) => [
      check.case,
      check.schedule,
      String(check.steps),
      check.difference?.toExponential(1) ?? "none: it stopped",
      check.passed ? "ok" : "FAILED",
    ]),
  ]);
  const verdict = checks.every((check) => check.passed)
    ? `This adapter agrees with the f64 reference to ${AGREEMENT.toExponential()}.`
    : "This adapter FAILED a check. Choose a schedule that passed both of its checks, or else the CPU back end, and send us this report.";
  const errors = checks.flatMap(({ schedule, error }) => (error ? [`${schedule}: ${error}`] : []));
  return [
    `Adapter: ${adapter}\nBrowser: ${browser}`,
    agreement,
    ...errors,
    benchTable([speed]),
    verdict,
  ].join("\n\n");
}
