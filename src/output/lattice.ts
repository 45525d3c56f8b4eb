// Fields on evenly spaced points, such as pixels, where no cell may fall between two of them.
import type { FieldName } from "../dg/fields.ts";
import type { Grid, Rows } from "../dg/grid.ts";
import { Resampler } from "./resample.ts";
import type { Lines } from "./resample.ts";

/** One of the values whose weighted sum is that of a lattice's point. */
export interface Tap {
  readonly point: number;
  readonly position: number;
  readonly weight: number;
}

export function pointTaps(positions: readonly number[]): Tap[] {
  return positions.map((position, point) => ({ point, position, weight: 1 }));
}

/** Gauss's two points on [0, 1], whose mean is that of any cell's polynomial. */
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/**
 * For each of `count` equal parts of a range: its centre, or its mean if it meets a cell that is
 * narrower than itself.
 */
export function evenTaps(
  grid: Grid,
  axis: number,
  count: number,
  { low, high }: { low: number; high: number } = grid.axes[axis],
): Tap[] {
  const at = (point: number): number => low + (point * (high - low)) / count;
  return Array.from({ length: count }, (_, point) => {
    const [from, to] = [at(point), at(point + 1)];
    const cells = grid.cellsWithin(axis, from, to);
    if (cells.every((cell) => grid.width(axis, cell) >= (high - low) / count))
      return [{ point, position: at(point + 0.5), weight: 1 }];
    return cells.flatMap((cell) => {
      const start = Math.max(from, grid.coordinate(axis, cell, -1));
      const length = Math.min(to, grid.coordinate(axis, cell, 1)) - start;
      const weight = (0.5 * length) / (to - from);
      return GAUSS.map((share) => ({ point, position: start + share * length, weight }));
    });
  }).flat();
}

/** Adds up the values at taps. Each field must be given all its lines, from the bottom up. */
export class TapSums {
  private readonly along: readonly Tap[];
  /** For each tap of a line: its point in the line, and its weight. */
  private readonly across: { points: number[]; weights: number[] };
  /** By field, the sums of a line that reaches into the next band. */
  private readonly unfinished = new Map<FieldName, Float64Array>();

  /** `taps` has ascending positions for each axis. */
  constructor(taps: readonly (readonly Tap[])[]) {
    this.along = taps[taps.length - 1];
    this.across = taps.slice(0, -1).reduce(
      ({ points, weights }, each) => {
        const stride = points[points.length - 1] + 1;
        return {
          points: each.flatMap(({ point }) => points.map((inner) => point * stride + inner)),
          weights: each.flatMap(({ weight }) => weights.map((inner) => weight * inner)),
        };
      },
      { points: [0], weights: [1] },
    );
  }

  /** The lines of points that these lines of taps finish. */
  add(name: FieldName, tapped: Lines): Lines {
    if (tapped.lines === 0) return tapped;
    const { points, weights } = this.across;
    const size = points[points.length - 1] + 1;
    const end = tapped.firstLine + tapped.lines;
    const firstLine = this.along[tapped.firstLine].point;
    const lines = (this.along[end]?.point ?? this.along[end - 1].point + 1) - firstLine;
    const sums = new Float64Array((lines + 1) * size);
    sums.set(this.unfinished.get(name) ?? []);
    let at = 0;
    for (const { point, weight } of this.along.slice(tapped.firstLine, end)) {
      for (let i = 0; i < points.length; i++)
        sums[(point - firstLine) * size + points[i]] += weight * weights[i] * tapped.values[at++];
    }
    this.unfinished.set(name, sums.slice(lines * size));
    return { firstLine, lines, values: sums.subarray(0, lines * size) };
  }
}

export class Lattice {
  readonly resampler: Resampler;
  private readonly means: TapSums | null;

  /** `taps` has ascending positions for each axis. */
  constructor(grid: Grid, taps: readonly (readonly Tap[])[]) {
    this.resampler = new Resampler(
      grid,
      taps.map((each) => each.map(({ position }) => position)),
    );
    const hasMeans = taps.some((each) => each.some(({ weight }) => weight !== 1));
    this.means = hasMeans ? new TapSums(taps) : null;
  }

  /** Whether any point is a mean. Each field must then be given all its bands, from the bottom up. */
  get hasMeans(): boolean {
    return this.means !== null;
  }

  /** As `Resampler.sample`, for the lines that end in these rows. */
  sample(name: FieldName, rows: Rows, table: Float64Array): Lines {
    const tapped = this.resampler.sample(name, rows, table);
    return this.means?.add(name, tapped) ?? tapped;
  }
}
