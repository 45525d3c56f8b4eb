// Figures of history columns: against time, or one number a run against a setting.
import { short } from "../run/format.ts";
import type { Range } from "./colour.ts";
import { figure } from "./figure/figure.ts";
import type { Picture, Style } from "./figure/figure.ts";
import { linePanel } from "./line-plot.ts";
import type { Curve, LinePlot, Slope } from "./line-plot.ts";
import { curveSeries } from "./numbers.ts";
import type { NumberedPicture, Series } from "./numbers.ts";
import { plain, symbolOf, typeset } from "./symbols.ts";
import { fitGrowth } from "./time-series.ts";
import type { History } from "./time-series.ts";

export interface HistoryOptions extends Style {
  readonly title: string;
  readonly log?: boolean;
  /** The times to show, and those over which to fit an exponential. */
  readonly times?: Range;
  readonly fit?: Range;
  readonly range?: Range;
  /** Whether all columns share one set of axes. */
  readonly overlay?: boolean;
  readonly slopes?: readonly Slope[];
}

export function historyPicture(
  runs: readonly History[],
  names: readonly string[],
  options: HistoryOptions,
): NumberedPicture {
  const { fit, times, log = fit !== undefined } = options;
  const isWithin = (range: Range | undefined, t: number): boolean =>
    !range || (t >= range.low && t <= range.high);
  const numbers: Series[] = [];
  const plots = names.map((name) => {
    const fits: Curve[] = [];
    const curves = runs.map((run): Curve => {
      const [x, y] = ["t", name].map((column) => run.columns.get(column) ?? []);
      const shown = (values: readonly number[]): number[] =>
        values.filter((_, i) => isWithin(times, x[i]));
      const record = (column: string, values: readonly number[]): number =>
        numbers.push(curveSeries({ run: run.label }, ["t", shown(x)], [column, shown(values)]));
      record(name, y);
      if (!fit) return { label: plain(run.label), x, y };
      const { rate, start } = fitGrowth(run, name, fit);
      const fitted = x.map((t) => (isWithin(fit, t) ? Math.exp(start + rate * t) : NaN));
      const text = `γ = ${typeset(short(rate))}`;
      record(`${name}_fit`, fitted);
      fits.push({
        x,
        y: fitted,
        style: "dashed",
        colour: "#000",
        label: runs.length > 1 ? "" : `fit, ${text}`,
      });
      return { label: runs.length > 1 ? `${plain(run.label)}: ${text}` : "", x, y };
    });
    return {
      xName: "t",
      yName: symbolOf(name),
      curves: [...curves, ...fits],
      logY: log,
      xRange: times,
    };
  });
  return { ...arranged(plots, options), numbers };
}

/** Each plot has one point a run. */
export function scanPicture(
  key: string,
  plots: readonly { column: string; yName: string; curves: Curve[] }[],
  options: HistoryOptions,
): NumberedPicture {
  const xName = symbolOf(key.slice(key.indexOf(".") + 1));
  return {
    ...arranged(
      plots.map((plot) => ({ ...plot, xName, logX: options.log, logY: options.log })),
      options,
    ),
    numbers: plots.flatMap(({ column, curves }) =>
      curves.map(({ label: run = "", x, y }) => curveSeries({ run }, [key, x], [column, y])),
    ),
  };
}

function arranged(plots: readonly LinePlot[], options: HistoryOptions): Picture {
  const { title, range, slopes } = options;
  const shown = options.overlay && plots.length > 1 ? [overlaid(plots)] : plots;
  return figure(
    title,
    shown.map((plot) => linePanel({ ...plot, yRange: range, slopes })),
    options,
  );
}

/** The legend then names each curve's quantity. A fit has a colour of its own, and keeps its label. */
function overlaid(plots: readonly LinePlot[]): LinePlot {
  const curves = plots.flatMap(({ yName, curves: own }) =>
    own.map((curve) =>
      curve.colour ? curve : { ...curve, label: [yName, curve.label].filter(Boolean).join(", ") },
    ),
  );
  return { ...plots[0], yName: "", curves };
}
