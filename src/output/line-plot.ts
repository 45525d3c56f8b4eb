import { drawAxes, label } from "./axes.ts";
import type { Box, Pen } from "./axes.ts";
import { LOG_DECADES, shareOf, widen } from "./colour.ts";
import type { Range } from "./colour.ts";
import type { Panel } from "./figure.ts";

export interface Curve {
  readonly label?: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly style?: "line" | "dashed" | "dots";
}

export interface LinePlot {
  readonly title: string;
  readonly xName: string;
  readonly curves: readonly Curve[];
  readonly logX?: boolean;
  readonly logY?: boolean;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

export function linePanel(plot: LinePlot): Panel {
  return {
    width: 560,
    height: 340,
    draw(pen, left, top) {
      const box = { left: left + 90, top: top + 46, width: 446, height: 244 };
      const x = rangeOf(
        plot.curves.map((curve) => curve.x),
        plot.logX,
        plot.logX ? 0.05 : 0,
      );
      const y = rangeOf(
        plot.curves.map((curve) => curve.y),
        plot.logY,
        0.05,
      );
      label(pen, plot.title, box.left, top + 14, "left", 14, box.width);
      let legend = box.left;
      plot.curves.forEach((curve, i) => {
        const colour = CURVE_COLOURS[i % CURVE_COLOURS.length];
        drawCurve(pen, box, x, y, curve, colour);
        if (!curve.label) return;
        const unit = { low: 0, high: 1 };
        const key = { left: legend, top: top + 27, width: 16, height: 12 };
        drawCurve(
          pen,
          key,
          unit,
          unit,
          { ...curve, x: curve.style === "dots" ? [0.5] : [0, 1], y: [0.5, 0.5] },
          colour,
        );
        label(pen, curve.label, legend + 20, top + 33, "left", 11);
        legend += 32 + pen.measureText(curve.label).width;
      });
      drawAxes(pen, box, x, y, [plot.xName, ""]);
    },
  };
}

function rangeOf(series: readonly ArrayLike<number>[], log = false, margin: number): Range {
  let [least, most] = [Infinity, -Infinity];
  for (const values of series) {
    for (let i = 0; i < values.length; i++) {
      const value = log ? Math.abs(values[i]) : values[i];
      if (Number.isFinite(value) && !(log && value === 0))
        [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
  }
  if (least > most) [least, most] = [1, 1];
  const { low, high } = widen({
    low: log ? Math.max(least, most * 100 ** -LOG_DECADES) : least,
    high: most,
  });
  const pad = log ? (high / low) ** margin : margin * (high - low);
  return log ? { low: low / pad, high: high * pad, log } : { low: low - pad, high: high + pad };
}

function drawCurve(
  pen: Pen,
  box: Box,
  xRange: Range,
  yRange: Range,
  { x, y, style }: Curve,
  colour: string,
): void {
  const dots = style === "dots" || x.length === 1;
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5, lineJoin: "round" });
  pen.setLineDash(style === "dashed" ? [5, 4] : []);
  pen.beginPath();
  for (let i = 0; i < x.length; i++) {
    const across = box.left + box.width * shareOf(xRange, x[i]);
    const down = box.top + box.height * (1 - Math.max(shareOf(yRange, y[i]), 0));
    if (dots || i === 0) pen.moveTo(across, down);
    if (dots) pen.arc(across, down, 3, 0, 2 * Math.PI);
    else pen.lineTo(across, down);
  }
  if (dots) pen.fill();
  else pen.stroke();
  pen.setLineDash([]);
}
