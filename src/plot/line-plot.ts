import { drawAxes, label, labelRoom, textWidth, within } from "./axes.ts";
import type { Box, Pen } from "./axes.ts";
import { extremesOf, joinExtremes, shareOf, widen } from "./colour.ts";
import type { Extremes, Range } from "./colour.ts";
import type { Panel, Size } from "./figure.ts";

export interface Curve {
  readonly label?: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly style?: "line" | "dashed" | "dots" | "joined dots";
  /** By default, the next of CURVE_COLOURS. */
  readonly colour?: string;
}

export interface LinePlot {
  readonly title?: string;
  readonly xName: string;
  readonly yName?: string;
  readonly curves: readonly Curve[];
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly xRange?: Range;
  readonly yRange?: Range;
  readonly size?: Size;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/** Once the colours are used up, they come again with these. */
const DASHES = [[], [8, 3], [2, 2], [8, 3, 2, 3]];
const MOST_DECADES = 12;
const LEGEND_ROW = 17;

export function linePanel(plot: LinePlot): Panel {
  const { curves, title, logX, logY } = plot;
  const { width = 560, height = Math.round(0.6 * width) } = plot.size ?? {};
  const x = {
    ...(plot.xRange ??
      padded(
        spanOf(
          curves.map((curve) => curve.x),
          logX,
        ),
        logX,
        logX || curves.some(hasDots) ? 0.05 : 0,
      )),
    log: logX,
  };
  const visible = curves.map((curve) =>
    Array.from(curve.y).filter((_, i) => curve.x[i] >= x.low && curve.x[i] <= x.high),
  );
  const y = { ...(plot.yRange ?? padded(spanOf(visible, logY), logY)), log: logY };
  return {
    width,
    height,
    draw({ pen }, left, top) {
      const margin = Math.max(Math.ceil(labelRoom(pen, y, height - 80)) + 30, 0.13 * width) | 0;
      const room = Math.floor(width - margin - 20);
      if (title) label(pen, title, left + margin, top + 14, "left", 14, room);
      const above = drawLegend(pen, curves, {
        left: left + margin,
        top: top + (title ? 26 : 6),
        width: room,
        height: 0,
      });
      const box = {
        left: left + margin,
        top: above + 4,
        width: room,
        height: Math.max(Math.floor(top + height - 52 - above), 20),
      };
      within(pen, box, () => curves.forEach((curve, i) => drawCurve(pen, box, x, y, curve, i)));
      drawAxes(pen, box, x, y, [plot.xName, plot.yName ?? ""]);
    },
  };
}

/**
 * The extremes that an axis must show. On a log scale they are of the sizes, and leave out the few
 * that lie far below the rest, as round-off at the start or at a change of sign does.
 */
export function spanOf(series: readonly ArrayLike<number>[], log = false): Extremes {
  if (!log) return joinExtremes(series.map(extremesOf));
  const spans = series.map((values): Extremes => {
    const sizes = Float64Array.from(values, Math.abs)
      .filter((size) => size > 0 && size < Infinity)
      .sort();
    const typical = sizes[Math.floor(sizes.length / 20)];
    return [sizes.find((size) => size >= typical / 30) ?? NaN, sizes.at(-1) ?? NaN];
  });
  const [least, most] = joinExtremes(spans);
  return [Math.max(least, most * 10 ** -MOST_DECADES), most];
}

export function padded([least, most]: Extremes, log = false, margin = 0.05): Range {
  const { low, high } = widen(least > most ? { low: 1, high: 1 } : { low: least, high: most });
  const pad = log ? (high / low) ** margin : margin * (high - low);
  return log ? { low: low / pad, high: high * pad } : { low: low - pad, high: high + pad };
}

function hasDots({ style, x }: Curve): boolean {
  return style?.endsWith("dots") || x.length === 1;
}

/** In rows above the plot, where it hides no curve. Returns where they end. */
function drawLegend(pen: Pen, curves: readonly Curve[], { left, top, width }: Box): number {
  const unit = { low: 0, high: 1 };
  let [across, rows] = [Infinity, 0];
  curves.forEach((curve, i) => {
    if (!curve.label) return;
    const needed = 24 + textWidth(pen, curve.label);
    if (across + needed > width) [across, rows] = [0, rows + 1];
    const key = {
      left: left + across,
      top: top + (rows - 1) * LEGEND_ROW,
      width: 20,
      height: LEGEND_ROW,
    };
    drawCurve(
      pen,
      key,
      unit,
      unit,
      { ...curve, x: hasDots(curve) ? [0.5] : [0, 1], y: [0.5, 0.5] },
      i,
    );
    label(pen, curve.label, key.left + 24, key.top + LEGEND_ROW / 2, "left", 12, width - 24);
    across += needed + 14;
  });
  return top + rows * LEGEND_ROW;
}

function drawCurve(
  pen: Pen,
  box: Box,
  xRange: Range,
  yRange: Range,
  curve: Curve,
  index: number,
): void {
  const { x, y, style, colour = CURVE_COLOURS[index % CURVE_COLOURS.length] } = curve;
  const marks: number[][] = [];
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5, lineJoin: "round" });
  pen.setLineDash(
    style === "dashed" ? [5, 4] : DASHES[Math.floor(index / CURVE_COLOURS.length) % DASHES.length],
  );
  pen.beginPath();
  let broken = true;
  for (let i = 0; i < x.length; i++) {
    const across = box.left + box.width * shareOf(xRange, x[i]);
    // A zero on a log scale lies below the frame, and a value that is not a number is a gap.
    const down = box.top + box.height * (1 - Math.max(shareOf(yRange, y[i]), -100));
    const isPoint = Number.isFinite(across + down);
    if (isPoint && hasDots(curve)) marks.push([across, down]);
    if (isPoint) pen[broken ? "moveTo" : "lineTo"](across, down);
    broken = !isPoint;
  }
  if (style !== "dots") pen.stroke();
  pen.setLineDash([]);
  for (const [across, down] of marks) {
    pen.beginPath();
    pen.arc(across, down, 3, 0, 2 * Math.PI);
    pen.fill();
  }
}
