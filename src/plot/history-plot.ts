// Figures of history columns: against time, or one number a run against a setting.
import { short } from "../run/format.ts";
import { inputError } from "../support/errors.ts";
import { HISTORY_COLUMNS } from "../dg/history-row.ts";
import type { Range } from "./colour.ts";
import { figure, panelSize } from "./figure.ts";
import type { Panel, Size } from "./figure.ts";
import { linePanel } from "./line-plot.ts";
import type { Curve, LinePlot } from "./line-plot.ts";
import { plain, symbolOf, typeset } from "./symbols.ts";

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

export interface History {
  readonly label: string;
  readonly columns: ReadonlyMap<string, readonly number[]>;
}

export interface HistoryOptions {
  readonly title: string;
  readonly log?: boolean;
  /** The times to show, and those over which to fit an exponential. */
  readonly times?: Range;
  readonly fit?: Range;
  readonly range?: Range;
  readonly whole?: Size;
}

/** ln|y| = start + rate × t */
export interface Growth {
  readonly rate: number;
  readonly start: number;
  /** The rms distance of ln|y| from that line. */
  readonly scatter: number;
}

/** What a case measures on purpose comes first, and then the checks of every run. */
export function usualColumns({ columns }: History): string[] {
  const isOwn = (name: string): boolean =>
    name.startsWith("reconnect") || !HISTORY_COLUMNS.some((known) => known === name);
  return [...[...columns.keys()].filter(isOwn), ...OVERVIEW.filter((name) => columns.has(name))];
}

/** The slope of the least-squares line through some points. */
export function fittedSlope(points: readonly (readonly [x: number, y: number])[]): number {
  const mean = (term: (x: number, y: number) => number): number =>
    points.reduce((sum, [x, y]) => sum + term(x, y), 0) / points.length;
  const centre = mean((x) => x);
  return mean((x, y) => (x - centre) * y) / mean((x) => (x - centre) ** 2);
}

/** The rows of a column within some times. */
export function rowsWithin(
  { columns }: History,
  name: string,
  times?: Range,
): [t: number, value: number][] {
  const values = columns.get(name) ?? [];
  return (columns.get("t") ?? [])
    .map((t, i): [number, number] => [t, values[i] ?? NaN])
    .filter(([t]) => !times || (t >= times.low && t <= times.high));
}

export function fitGrowth(history: History, name: string, times: Range): Growth {
  const points = rowsWithin(history, name, times).map(
    ([t, value]) => [t, Math.log(Math.abs(value))] as const,
  );
  const place = `from t = ${times.low} to ${times.high}${history.label && ` (${history.label})`}`;
  if (points.length < 3)
    throw inputError(`A fit needs 3 rows of the history, and there are ${points.length} ${place}.`);
  if (!points.every(([, y]) => Number.isFinite(y)))
    throw inputError(`${name} is 0 or not finite in a row ${place}, so no exponential fits it.`);
  const rate = fittedSlope(points);
  const start = points.reduce((sum, [t, y]) => sum + y - rate * t, 0) / points.length;
  const squares = points.reduce((sum, [t, y]) => sum + (y - start - rate * t) ** 2, 0);
  return { rate, start, scatter: Math.sqrt(squares / points.length) };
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
