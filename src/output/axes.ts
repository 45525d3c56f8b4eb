import { short } from "../run/format.ts";
import { PALETTE_SIZE, palette, shareOf } from "./colour.ts";
import type { ColourScale, Range } from "./colour.ts";

/** A canvas context, from a browser or from @napi-rs/canvas. */
export type Pen = CanvasRenderingContext2D;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export const INK = "#1c2430";
const TICK = 5;

export function font(size: number): string {
  return `${size}px "DejaVu Sans", system-ui, sans-serif`;
}

export function label(
  pen: Pen,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  size = 12,
  room?: number,
): void {
  Object.assign(pen, {
    font: font(size),
    fillStyle: INK,
    textAlign: align,
    textBaseline: "middle",
  });
  if (room === undefined) pen.fillText(text, x, y);
  else pen.fillText(text, x, y, room);
}

/** Round values within a range, with their labels. */
export function ticks({ low, high, log }: Range, about: number): [value: number, text: string][] {
  if (log && high / low > 4 && high / low <= 300) {
    const decades = [0, 1, 2, 3].map((i) => 10 ** (Math.floor(Math.log10(low)) + i));
    const values = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]);
    return values
      .filter((value) => value >= low && value <= high)
      .map((value) => [value, short(value, 1)]);
  }
  if (log && high / low > 300) {
    const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
    const stride = Math.ceil((last - first + 1) / (about + 1));
    const powers = Array.from(
      { length: Math.floor((last - first) / stride) + 1 },
      (_, i) => 10 ** (first + i * stride),
    );
    return powers.map((value) => [value, short(value, 1)]);
  }
  const rough = (high - low) / Math.max(about, 3);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => 1.4 * factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const values = Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, i) => (first + i) * step,
  );
  return values.map((value) => [value, short(value, 14)]);
}

/** A frame with ticks. Its labels need 44 pixels below, and up to 70 on the left. */
export function drawAxes(
  pen: Pen,
  box: Box,
  x: Range,
  y: Range,
  names: readonly [string, string],
): void {
  const { left, top, width, height } = box;
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1, fillStyle: INK });
  pen.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  for (const [value, text] of ticks(x, width / 80)) {
    const at = Math.round(left + width * shareOf(x, value));
    pen.fillRect(at, top + height, 1, TICK);
    label(pen, text, at, top + height + 15, "center");
  }
  let widest = 0;
  for (const [value, text] of ticks(y, height / 55)) {
    const at = Math.round(top + height * (1 - shareOf(y, value)));
    pen.fillRect(left - TICK, at, TICK, 1);
    label(pen, text, left - 8, at, "right");
    widest = Math.max(widest, pen.measureText(text).width);
  }
  label(pen, names[0], left + width / 2, top + height + 32, "center", 13);
  label(pen, names[1], left - widest - 16, top + height / 2, "right", 13);
}

/** An upright bar. Its labels need up to 60 pixels on the right. */
export function drawColourBar(
  pen: Pen,
  { left, top, width, height }: Box,
  scale: ColourScale,
): void {
  const colours = palette(scale.diverging);
  for (let y = 0; y < height; y++) {
    const at = 4 * Math.round((1 - y / (height - 1)) * (PALETTE_SIZE - 1));
    pen.fillStyle = `rgb(${colours.subarray(at, at + 3).join()})`;
    pen.fillRect(left, top + y, width, Math.min(2, height - y));
  }
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1, fillStyle: INK });
  pen.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  for (const [value, text] of ticks(scale, Math.max(height / 55, 4))) {
    const at = Math.round(top + height * (1 - shareOf(scale, value)));
    pen.fillRect(left + width, at, TICK, 1);
    label(pen, text, left + width + 8, at, "left");
  }
}
