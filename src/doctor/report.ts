import type { BenchRow, BenchSetting } from "../../bench/benchmark.ts";
import { benchTable } from "../../bench/report.ts";
import { table } from "../run/format.ts";
import { AGREEMENT } from "./agreement.ts";
import type { DeviceCheck } from "./agreement.ts";

/** The one benchmark that `xpoint doctor` and the page's check run. */
export function quickSetting(software: boolean): BenchSetting {
  return { cells: software ? [64, 32] : [256, 128], order: 3, limiter: "none" };
}

export function checkReport(
  adapter: string,
  route: string,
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
    : "This adapter FAILED a check. Choose a schedule that passed both of its checks, or else the CPU back end, and put this report in an issue of xpoint's repository.";
  const errors = checks.flatMap(({ schedule, error }) => (error ? [`${schedule}: ${error}`] : []));
  return [
    `Adapter: ${adapter}\nBrowser: ${route}`,
    agreement,
    ...errors,
    benchTable([speed]),
    verdict,
  ].join("\n\n");
}
