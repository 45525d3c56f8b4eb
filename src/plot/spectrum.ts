import FFT from "fft.js";
import { gridOf } from "../case/case.ts";
import { pointTaps } from "../output/lattice.ts";
import type { FieldName } from "../dg/fields.ts";
import { centres, sample } from "./samples.ts";
import type { FieldSource, Region } from "./samples.ts";

const MOST_POINTS = { along: 1 << 18, inAll: 1 << 22 };

/**
 * The power P(k) of a field along a line, or over rings of |k| in a plane. Σ P Δk is the field's
 * variance, where Δk is 2π over the longer side. An axis that is not periodic is tapered by Hann's
 * window first. The label says so if the region is too large to sample each of its cells.
 */
export async function powerSpectrum(
  source: FieldSource,
  name: FieldName,
  region: Region,
): Promise<{ x: number[]; y: number[]; label?: string }> {
  const grid = gridOf(source.problem);
  const shown = region.axes.map((axis, i) => {
    const { low, high, boundary } = grid.axes[axis];
    const range = region.ranges[i];
    const length = range.high - range.low;
    // The points are even, and so must be as dense everywhere as the narrowest cell's nodes.
    const cells = grid
      .cellsWithin(axis, range.low, range.high)
      .reduce((most, cell) => Math.max(most, length / grid.width(axis, cell)), 0);
    const wanted = 2 ** Math.ceil(Math.log2(Math.max(cells * grid.order, 8)) - 1e-9);
    return {
      cells,
      count: Math.min(wanted, MOST_POINTS.along),
      step: (2 * Math.PI) / length,
      periodic: boundary[0] === "periodic" && length === high - low,
    };
  });
  while (shown.reduce((product, { count }) => product * count, 1) > MOST_POINTS.inAll)
    shown[Number(shown[1].count > shown[0].count)].count /= 2;
  const [values] = await sample(
    source,
    [name],
    region,
    shown.map(({ count }, i) => pointTaps(centres(region.ranges[i], count))),
  );
  const mean = values.reduce((a, b) => a + b) / values.length;
  const data = new Float64Array(2 * values.length);
  values.forEach((value, at) => (data[2 * at] = value - mean));
  const strides = [1, shown[0].count];
  shown.forEach(({ count, periodic }, axis) => transform(data, count, strides[axis], periodic));

  const step = Math.min(...shown.map((axis) => axis.step));
  // Neighbouring cells share a face, so each has one distinct node fewer than its order.
  const distinct = shown.map(({ cells }) => Math.round(cells * (grid.order - 1)));
  const highest = Math.hypot(
    ...shown.map((axis, i) => axis.step * Math.max(Math.min(distinct[i], axis.count) >> 1, 1)),
  );
  // In a thin box most rings hold no wave, and are left out.
  const power = new Map<number, number>();
  for (let at = 1; at < values.length; at++) {
    const waves = shown.map(({ count, step: unit }, axis) => {
      const index = Math.floor(at / strides[axis]) % count;
      return unit * Math.min(index, count - index);
    });
    const ring = Math.round(Math.hypot(...waves) / step);
    if (ring <= Math.round(highest / step))
      power.set(ring, (power.get(ring) ?? 0) + (data[2 * at] ** 2 + data[2 * at + 1] ** 2) / step);
  }
  const rings = [...power].sort(([a], [b]) => a - b);
  return {
    x: rings.map(([ring]) => ring * step),
    y: rings.map(([, sum]) => sum),
    label: shown.some(({ count }, i) => count < distinct[i])
      ? `aliased: ${shown.map(({ count }) => count).join("×")} points miss the finest scales`
      : undefined,
  };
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
