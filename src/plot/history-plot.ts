// Figures of history columns: against time, or one number a run against a setting.
import { short } from "../run/format.ts";
import { HISTORY_COLUMNS } from "../dg/history-row.ts";
import type { Range } from "./colour.ts";
import { figure, panelSize } from "./figure.ts";
import type { Panel, Size } from "./figure.ts";
import { linePanel } from "./line-plot.ts";
import type { Curve, LinePlot } from "./line-plot.ts";
import { plain, symbolOf, typeset } from "./symbols.ts";
import { fitGrowth, rowsWithin } from "./time-series.ts";
import type { History } from "./time-series.ts";

const OVERVIEW = [
  "energy_total",
  "energy_magnetic",
  "energy_electric",
  "energy_error",
  "entropy",
  "max_lorentz",
  "div_b",
  "gauss_residual",
];

export interface HistoryOptions {
  readonly title: string;
  readonly log?: boolean;
  /** The times to show, and those over which to fit an exponential. */
  readonly times?: Range;
  readonly fit?: Range;
  readonly range?: Range;
  readonly whole?: Size;
}

/** What a case measures on purpose comes first, and then the checks of every run. */
export function usualColumns({ columns }: History): string[] {
  const isOwn = (name: string): boolean =>
    name.startsWith("reconnect") || !HISTORY_COLUMNS.some((known) => known === name);
  return [...[...columns.keys()].filter(isOwn), ...OVERVIEW.filter((name) => columns.has(name))];
}

export function historyPicture(
  runs: readonly History[],
  names: readonly string[],
  options: HistoryOptions,
): Panel {
  const { fit, log = fit !== undefined } = options;
  return arranged(
    names.map((name) => {
      const curves = runs.map(({ label, columns }): Curve => ({
        label: plain(label),
        x: columns.get("t") ?? [],
        y: columns.get(name) ?? [],
      }));
      const fits = runs.flatMap((run, i): Curve[] => {
        if (!fit) return [];
        const { rate, start } = fitGrowth(run, name, fit);
        const x = rowsWithin(run, name, fit).map(([t]) => t);
        const text = `γ = ${typeset(short(rate))}`;
        if (runs.length > 1) curves[i] = { ...curves[i], label: `${curves[i].label}: ${text}` };
        const y = x.map((t) => Math.exp(start + rate * t));
        return [
          {
            x,
            y,
            style: "dashed",
            colour: "#000",
            label: runs.length > 1 ? undefined : `fit, ${text}`,
          },
        ];
      });
      return {
        xName: "t",
        yName: symbolOf(name),
        curves: [...curves, ...fits],
        logY: log,
        xRange: options.times,
      };
    }),
    options,
  );
}

/** Each plot has one point a run. */
export function scanPicture(
  key: string,
  plots: readonly { yName: string; curves: Curve[] }[],
  options: HistoryOptions,
): Panel {
  const xName = symbolOf(key.slice(key.indexOf(".") + 1));
  return arranged(
    plots.map((plot) => ({ ...plot, xName, logX: options.log, logY: options.log })),
    options,
  );
}

function arranged(plots: readonly LinePlot[], { title, whole, range }: HistoryOptions): Panel {
  const size = panelSize(whole, plots.length, title !== "");
  return figure(
    title,
    plots.map((plot) => linePanel({ ...plot, yRange: range, size })),
  );
}
