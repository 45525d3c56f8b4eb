import uPlot from "uplot";
import { font, ticks } from "../../plot/figure/axes.ts";
import { widen } from "../../plot/colour.ts";
import { CURVE_COLOURS } from "../../plot/line-plot.ts";
import type { Range } from "../../plot/colour.ts";
import { SUBSCRIPT, symbolOf } from "../../plot/symbols.ts";
import { DARK_MODE, themed } from "../dom.ts";
import { short } from "../../run/format.ts";

const LEGEND_HEIGHT = 28;

export interface Chart {
  /** x, then one column for each series. */
  setData(columns: readonly ArrayLike<number | null>[]): void;
  dispose(): void;
}

interface ChartOptions {
  readonly log?: boolean;
  readonly range?: Range;
  /** With the values under the pointer. */
  readonly legend?: boolean;
}

/** A field or column for a physicist, where there can be no subscripts. */
export function nameOf(name: string): string {
  return symbolOf(name).replaceAll(SUBSCRIPT, "");
}

/** A uPlot chart that fills its container. A series called "exact" is dashed. */
export function chart(
  container: HTMLElement,
  xName: string,
  names: readonly string[],
  { log = false, range, legend = true }: ChartOptions = {},
): Chart {
  const size = (): { width: number; height: number } => ({
    width: container.clientWidth,
    height: container.clientHeight - (legend ? LEGEND_HEIGHT : 0),
  });
  const value = (_: uPlot, number: number | null): string =>
    number === null ? "" : short(number, 5);
  const axis = (space: number): uPlot.Axis => ({
    stroke: () => themed("ink"),
    font: font(11),
    grid: { stroke: () => themed("line"), width: 1 },
    ticks: { show: false },
    gap: 2,
    values: (_, splits) => splits.map((split) => short(split, 9)),
    filter: (_, splits) => splits,
    splits: (plot, i, low, high) =>
      high > low
        ? ticks(
            { low, high, log: log && i === 1 },
            (i === 0 ? plot.width : plot.height) / space,
          ).map(([at]) => at)
        : [],
  });
  const padded = (_: uPlot, least: number | null, most: number | null): [number, number] => {
    if (range && !(log && range.low <= 0)) return [range.low, range.high];
    const { low, high } = widen({ low: least ?? 1, high: most ?? 1 });
    return log ? [low / 1.2, high * 1.2] : [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  };
  const series = names.map((label, i) => ({
    label,
    value,
    stroke: CURVE_COLOURS[i % CURVE_COLOURS.length],
    spanGaps: !legend,
    width: 1.5,
    dash: label === "exact" ? [5, 4] : [],
    points: { show: false },
  }));
  const plot = new uPlot(
    {
      ...size(),
      pxAlign: false,
      legend: { show: legend },
      scales: { x: { time: false }, y: { distr: log ? 3 : 1, range: padded } },
      axes: [
        { ...axis(90), size: 22 },
        { ...axis(45), size: 66 },
      ],
      series: [{ label: xName, value }, ...series],
    },
    [[], ...names.map(() => [])],
    container,
  );
  const resizes = new ResizeObserver(() => plot.setSize(size()));
  resizes.observe(container);
  const recolour = (): void => plot.redraw(false, true);
  DARK_MODE.addEventListener("change", recolour);
  return {
    setData(columns) {
      // Keep the user's zoom along x.
      const [before, { min, max }] = [plot.data[0], plot.scales.x];
      const zoomed =
        before.length > 1 &&
        min !== undefined &&
        max !== undefined &&
        (min > before[0] || max < before[before.length - 1]);
      plot.setData(columns as uPlot.AlignedData, !zoomed);
      if (zoomed) plot.setScale("x", { min, max });
    },
    dispose() {
      DARK_MODE.removeEventListener("change", recolour);
      resizes.disconnect();
      plot.destroy();
    },
  };
}
