import { short } from "../../run/format.ts";
import { PALETTE_SIZE, palette, shareOf } from "../colour.ts";
import { SUBSCRIPT, typeset } from "../symbols.ts";
import type { ColourScale, Range } from "../colour.ts";

/** A canvas context, from a browser or from @napi-rs/canvas. */
export type Pen = CanvasRenderingContext2D & { ink?: string };

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const TICK = 5;

/** A pen may bring its own ink, for a dark page. */
function inkOf(pen: Pen): string {
  return pen.ink ?? "#000";
}

export function font(size: number): string {
  return `${size}px "DejaVu Sans", system-ui, sans-serif`;
}

/** The pieces of a text, which alternate between the line and a subscript. */
function setPieces(
  pen: Pen,
  text: string,
  size: number,
): { text: string; size: number; width: number }[] {
  return text.split(SUBSCRIPT).map((piece, i) => {
    const own = i % 2 === 1 ? 0.75 * size : size;
    pen.font = font(own);
    return { text: piece, size: own, width: pen.measureText(piece).width };
  });
}

function textWidth(pen: Pen, text: string, size = 12): number {
  return setPieces(pen, text, size).reduce((sum, { width }) => sum + width, 0);
}

/** About `textWidth`, for a layout that has no pen yet. It is close for numbers. */
export function guessedWidth(text: string, size = 12): number {
  const ems = (sign: string): number =>
    /[−×=+mMwW]/.test(sign)
      ? 0.86
      : /[ .,:|()ijlftr]/.test(sign)
        ? 0.35
        : /[⁰-⁹¹²³⁻]/.test(sign)
          ? 0.45
          : 0.64;
  return size * [...text.replaceAll(SUBSCRIPT, "")].reduce((sum, sign) => sum + ems(sign), 0);
}

/** Text that would not fit the room is set smaller. */
export function label(
  pen: Pen,
  text: string,
  x: number,
  y: number,
  align: "left" | "center" | "right",
  size = 12,
  room = Infinity,
): void {
  const whole = textWidth(pen, text, size);
  const fitting = size * Math.min(1, room / whole);
  let left = x - Math.min(whole, room) * { left: 0, center: 0.5, right: 1 }[align];
  Object.assign(pen, { fillStyle: inkOf(pen), textAlign: "left", textBaseline: "alphabetic" });
  for (const piece of setPieces(pen, text, fitting)) {
    pen.font = font(piece.size);
    pen.fillText(piece.text, left, y + fitting * (piece.size < fitting ? 0.58 : 0.35));
    left += piece.width;
  }
}

/** Round values within a range, with their labels. */
export function ticks({ low, high, log }: Range, about: number): [value: number, text: string][] {
  if (log && high / low > 4 && high / low <= 300) {
    const decades = [0, 1, 2, 3].map((i) => 10 ** (Math.floor(Math.log10(low)) + i));
    const values = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]);
    return values
      .filter((value) => value >= low && value <= high)
      .map((value) => [value, typeset(short(value, 1))]);
  }
  if (log && high / low > 300) {
    const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
    const stride = Math.ceil((last - first + 1) / (about + 1));
    const powers = Array.from(
      { length: Math.floor((last - first) / stride) + 1 },
      (_, i) => 10 ** (first + i * stride),
    );
    return powers.map((value) => [value, typeset(value.toExponential(0))]);
  }
  const rough = (high - low) / Math.max(about, 3);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => 1.4 * factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const values = Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, i) => (first + i) * step,
  );
  if (values.length < 2) return ticks({ low, high }, Math.max(about, 3) + 1);
  // Either all have a power of ten, or none.
  const size = Math.max(Math.abs(low), Math.abs(high));
  const text = (value: number): string => {
    const rounded = Number(value.toPrecision(14));
    return value !== 0 && (size < 5e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  };
  return values.map((value) => [value, typeset(text(value))]);
}

function frame(pen: Pen, { left, top, width, height }: Box): void {
  Object.assign(pen, { strokeStyle: inkOf(pen), lineWidth: 1, fillStyle: inkOf(pen) });
  pen.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
}

function upright(y: Range, height: number): [number, string][] {
  return ticks(y, Math.max(height / 55, 4));
}

/** What the labels of an upright axis need beside its frame. */
function labelRoom(pen: Pen, y: Range, height: number): number {
  return 8 + Math.max(0, ...upright(y, height).map(([, text]) => textWidth(pen, text)));
}

/** The same at any usual height, with no pen. */
export function guessedLabelRoom(y: Range): number {
  const texts = [200, 300, 450].flatMap((height) => upright(y, height));
  return 8 + Math.max(0, ...texts.map(([, text]) => guessedWidth(text)));
}

/** A frame with ticks. Its labels need 45 pixels below, and their room and 24 on the left. */
export function drawAxes(
  pen: Pen,
  box: Box,
  x: Range,
  y: Range,
  names: readonly [string, string],
  {
    labelled = [true, true],
    labelRoom: room = labelRoom(pen, y, box.height),
  }: { labelled?: readonly boolean[]; labelRoom?: number } = {},
): void {
  const { left, top, width, height } = box;
  frame(pen, box);
  for (const [value, text] of ticks(x, width / 85)) {
    const at = Math.round(left + width * shareOf(x, value) - 0.5);
    pen.fillRect(at, top + height, 1, TICK);
    if (labelled[0]) label(pen, text, at, top + height + 15, "center");
  }
  for (const [value, text] of upright(y, height)) {
    const at = Math.round(top + height * (1 - shareOf(y, value)) - 0.5);
    pen.fillRect(left - TICK, at, TICK, 1);
    if (labelled[1]) label(pen, text, left - 8, at, "right", 12, room - 4);
  }
  if (labelled[0]) label(pen, names[0], left + width / 2, top + height + 33, "center", 14, width);
  if (!labelled[1]) return;
  pen.save();
  pen.translate(left - room - 12, top + height / 2);
  if (names[1].length > 1) pen.rotate(-Math.PI / 2);
  label(pen, names[1], 0, 0, "center", 14, height + 30);
  pen.restore();
}

/** An upright bar, with so much room for its labels on the right. */
export function drawColourBar(pen: Pen, box: Box, scale: ColourScale, room = 70): void {
  const { left, top, width, height } = box;
  const colours = palette(scale.colours);
  const gradient = pen.createLinearGradient(0, top + height, 0, top);
  for (let i = 0; i < PALETTE_SIZE; i += 5)
    gradient.addColorStop(
      i / (PALETTE_SIZE - 1),
      `rgb(${colours.subarray(4 * i, 4 * i + 3).join()})`,
    );
  pen.fillStyle = gradient;
  pen.fillRect(left, top, width, height);
  frame(pen, box);
  const size = 12 * Math.min(1, (room - 9) / (labelRoom(pen, scale, height) - 8));
  for (const [value, text] of upright(scale, height)) {
    const at = Math.round(top + height * (1 - shareOf(scale, value)) - 0.5);
    pen.fillRect(left + width, at, TICK, 1);
    label(pen, text, left + width + 7, at, "left", size);
  }
}

/** Runs `draw` with everything outside the box cut off. */
export function within(pen: Pen, { left, top, width, height }: Box, draw: () => void): void {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, width, height);
  pen.clip();
  draw();
  pen.restore();
}
