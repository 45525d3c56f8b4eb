import FFT from "fft.js";
import type { FieldName } from "../dg/fields.ts";
import { sample } from "./samples.ts";
import type { FieldSource, Region } from "./samples.ts";

/** By the number of axes. */
const MOST_POINTS = [1 << 18, 2048];

/**
 * The power P(k) of a field along a line, or over rings of |k| in a plane. Σ P Δk is the field's
 * variance. An axis that is not periodic is tapered by Hann's window first.
 */
export async function powerSpectrum(
  source: FieldSource,
  name: FieldName,
  region: Region,
): Promise<{ x: number[]; y: number[] }> {
  const { axes, order } = source.problem;
  const shown = region.axes.map((axis, i) => {
    const { low, high, cells, boundary } = axes[axis];
    const length = region.ranges[i].high - region.ranges[i].low;
    const nodes = (cells * order * length) / (high - low);
    const count = Math.min(
      2 ** Math.ceil(Math.log2(Math.max(nodes, 8))),
      MOST_POINTS[region.axes.length - 1],
    );
    // Neighbouring cells share a face, so each has one distinct node fewer.
    const highest = (Math.PI * Math.min((nodes * (order - 1)) / order, count)) / length;
    return {
      count,
      highest,
      step: (2 * Math.PI) / length,
      periodic: boundary[0] === "periodic" && length === high - low,
    };
  });
  const [values] = await sample(
    source,
    [name],
    region,
    shown.map(({ count }) => count),
  );
  const mean = values.reduce((a, b) => a + b) / values.length;
  const data = new Float64Array(2 * values.length);
  values.forEach((value, at) => (data[2 * at] = value - mean));
  const strides = [1, shown[0].count];
  shown.forEach(({ count, periodic }, axis) => transform(data, count, strides[axis], periodic));

  const step = Math.max(...shown.map((axis) => axis.step));
  const rings = Math.max(Math.floor(Math.min(...shown.map(({ highest }) => highest)) / step), 1);
  const power = Array<number>(rings).fill(0);
  for (let at = 0; at < values.length; at++) {
    const waves = shown.map(({ count, step: unit }, axis) => {
      const index = Math.floor(at / strides[axis]) % count;
      return unit * Math.min(index, count - index);
    });
    const ring = Math.max(Math.round(Math.hypot(...waves) / step), 1);
    if (at > 0 && ring <= rings)
      power[ring - 1] += (data[2 * at] ** 2 + data[2 * at + 1] ** 2) / step;
  }
  return { x: power.map((_, i) => (i + 1) * step), y: power };
}

/** Replaces each line of complex numbers along one axis by its Fourier coefficients. */
function transform(data: Float64Array, count: number, stride: number, periodic: boolean): void {
  const fft = new FFT(count);
  const [line, result] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  const taper = (i: number): number =>
    periodic ? 1 : Math.sqrt(8 / 3) * Math.sin((Math.PI * (i + 0.5)) / count) ** 2;
  for (let other = 0; other < data.length / (2 * count); other++) {
    const placeOf = (k: number): number =>
      2 * ((stride === 1 ? other * count : other) + (k >> 1) * stride) + (k & 1);
    for (let k = 0; k < line.length; k++) line[k] = (taper(k >> 1) * data[placeOf(k)]) / count;
    fft.transform(result, line);
    result.forEach((value, k) => (data[placeOf(k)] = value));
  }
}
