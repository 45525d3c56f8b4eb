import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { isSigned } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";

export interface Range {
  readonly low: number;
  readonly high: number;
  readonly log?: boolean;
}

export interface ColourScale extends Range {
  readonly diverging: boolean;
}

export const PALETTE_SIZE = 256;
/** A log scale shows this many decades at most, since a signed field passes through zero. */
export const LOG_DECADES = 8;
export const FIELD_LINES = 24;

/** RGBA bytes: perceptually uniform viridis, or blue through white to red. */
export function palette(diverging: boolean): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(4 * PALETTE_SIZE).fill(255);
  for (let i = 0; i < PALETTE_SIZE; i++) {
    const share = i / (PALETTE_SIZE - 1);
    const colour = diverging ? interpolateRdBu(1 - share) : interpolateViridis(share);
    const channels = colour.startsWith("#")
      ? colour.match(/\w\w/g)?.map((hex) => parseInt(hex, 16))
      : colour.match(/\d+/g)?.map(Number);
    bytes.set(channels ?? [], 4 * i);
  }
  return bytes;
}

/** A signed field centres on zero, and on a log scale shows its magnitude. */
export function colourScale(
  name: FieldName,
  least: number,
  most: number,
  log: boolean,
): ColourScale {
  const size = Math.max(-least, most) || 1;
  if (log)
    return {
      ...widen({ low: Math.max(least, size * 10 ** -LOG_DECADES), high: size }),
      log,
      diverging: false,
    };
  if (isSigned(name) && name !== "flux_function")
    return { low: -size, high: size, diverging: true };
  return {
    ...(name === "limiter" ? { low: 0, high: 1 } : widen({ low: least, high: most })),
    diverging: false,
  };
}

/** Gives a range with no extent some. */
export function widen({ low, high }: Range): Range {
  if (high - low > 1e-12 * Math.abs(high)) return { low, high };
  const pad = 0.01 * Math.abs(high) || 1;
  return { low: low - pad, high: high + pad };
}

/** Where a value lies in a range, from 0 to 1. */
export function shareOf({ low, high, log }: Range, value: number): number {
  return log
    ? Math.log(Math.abs(value) / low) / Math.log(high / low)
    : (value - low) / (high - low);
}
