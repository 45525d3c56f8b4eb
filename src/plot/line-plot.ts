import type { Box, Pen } from "./figure/axes.ts";
import { extremesOf, joinExtremes, shareOf, widen } from "./colour.ts";
import type { Extremes, Range } from "./colour.ts";
import type { Panel } from "./figure/figure.ts";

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
  /** What the upright axis must span, in place of the curves' own values. */
  readonly extremes?: Extremes;
  readonly slopes?: readonly Slope[];
}

/** A straight line to compare with: a power law on log-log axes, and a growth rate on a log scale. */
export interface Slope {
  readonly value: number;
  readonly label: string;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/** Once the colours are used up, they come again with these. */
const DASHES = [[], [8, 3], [2, 2], [8, 3, 2, 3]];
const MOST_DECADES = 12;
/** Where a slope's line lies along the axis, and how far above the curves, as shares of the axes. */
const SLOPE = { from: 0.3, to: 0.7, above: 0.06 };

export function linePanel(plot: LinePlot): Panel {
  const { title, logX, logY, slopes = [] } = plot;
  let { curves } = plot;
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
  const extremes = plot.extremes ?? spanOf(visible, logY);
  const guides = slopes.map((slope, i) =>
    slopeLine(slope, i, curves, x, { ...padded(extremes, logY), log: logY }),
  );
  const spanned = joinExtremes([
    extremes,
    [extremes[0], Math.max(extremes[1], ...guides.flatMap((guide) => Array.from(guide.y)))],
  ]);
  const y = { ...(plot.yRange ?? padded(spanned, logY)), log: logY };
  curves = [...curves, ...guides];
  const unit = { low: 0, high: 1 };
  return {
    title,
    names: [plot.xName, plot.yName ?? ""],
    ranges: [x, y],
    legend: curves.map((curve, i) => ({
      label: curve.label ?? "",
      draw: (pen, box) =>
        drawCurve(
          pen,
          box,
          unit,
          unit,
          { ...curve, x: hasDots(curve) ? [0.5] : [0, 1], y: [0.5, 0.5] },
          i,
        ),
    })),
    draw: ({ pen }, box) => curves.forEach((curve, i) => drawCurve(pen, box, x, y, curve, i)),
  };
}

/** Just above the curves, over the middle of the axis. */
function slopeLine(
  { value, label }: Slope,
  index: number,
  curves: readonly Curve[],
  x: Range,
  y: Range,
): Curve {
  const straight = ({ log }: Range, number: number): number =>
    log ? Math.log(Math.abs(number)) : number;
  const restored = ({ log }: Range, number: number): number => (log ? Math.exp(number) : number);
  const [[left, right], [bottom, top]] = [x, y].map((range) =>
    [range.low, range.high].map((end) => straight(range, end)),
  );
  const ends = [SLOPE.from, SLOPE.to].map((share) => left + share * (right - left));
  let offset = bottom - value * ends[Number(value > 0)];
  for (const curve of curves) {
    for (let i = 0; i < curve.x.length; i++) {
      const along = straight(x, curve.x[i]);
      const needed = straight(y, curve.y[i]) - value * along;
      if (along >= ends[0] && along <= ends[1] && needed > offset) offset = needed;
    }
  }
  offset += (index + 1) * SLOPE.above * (top - bottom);
  return {
    label,
    x: ends.map((end) => restored(x, end)),
    y: ends.map((end) => restored(y, offset + value * end)),
    style: "dashed",
    colour: index % 2 === 0 ? "#000" : "#888",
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
