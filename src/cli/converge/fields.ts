// How far the final fields differ between grids.
import type { Case } from "../../case/case.ts";
import { COLUMNS } from "../../dg/fields.ts";
import type { FieldName } from "../../dg/fields.ts";
import type { Grid } from "../../dg/grid.ts";
import { Resampler } from "../../output/resample.ts";
import { fieldBands } from "../../run/measure/field-bands.ts";
import type { Run } from "../../run/run.ts";

const OF_THE_SCHEME = ["phi", "psi", "limiter"];
/** This holds a field to about 2 MB on any grid. */
const MOST_POINTS = 2 ** 18;
/** Along each axis of a cell. */
const MOST_POINTS_A_CELL = 16;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export function physicalFields({ output }: Case): FieldName[] {
  const [chosen, usual] = [output.fields, COLUMNS].map((names) =>
    names.filter((name) => !OF_THE_SCHEME.includes(name)),
  );
  return chosen.length > 0 ? chosen : usual;
}

/** Takes in runs from coarse to fine, and keeps only the latest one's fields, on points that all share. */
export class FieldComparison {
  /** By field: the means over the domain of |f|, and of |f − f on the grid before|. */
  readonly norms: ReadonlyMap<FieldName, { sizes: number[]; differences: number[] }>;
  private readonly points: number[][];
  /** Each point's share of the volume, x fastest. */
  private readonly weights: Float64Array;
  private readonly latest = new Map<FieldName, Float64Array>();

  constructor(finest: Grid, names: readonly FieldName[]) {
    const cells = finest.rows * finest.rowElements;
    const density = Math.min((MOST_POINTS / cells) ** (1 / finest.dimensions), MOST_POINTS_A_CELL);
    const axes = finest.axes.map((_, axis) => quadrature(finest, axis, density));
    this.points = axes.map((points) => points.map(({ x }) => x));
    this.weights = Float64Array.from(
      axes.reduce(
        (inner, points) => points.flatMap(({ weight }) => inner.map((each) => each * weight)),
        [1],
      ),
    );
    this.norms = new Map(names.map((name) => [name, { sizes: [], differences: [] }]));
  }

  async add(run: Run): Promise<void> {
    const { weights, latest, norms } = this;
    const resampler = new Resampler(run.grid, this.points);
    const linePoints = weights.length / this.points[this.points.length - 1].length;
    const isFirst = latest.size === 0;
    for (const [name, { sizes, differences }] of norms) {
      sizes.push(0);
      if (isFirst) latest.set(name, new Float64Array(weights.length));
      else differences.push(0);
    }
    for await (const band of fieldBands(run, [...norms.keys()])) {
      for (const [name, { sizes, differences }] of norms) {
        const { values, firstLine } = resampler.sample(
          name,
          band,
          band.fields.get(name) as Float64Array,
        );
        const [before, first] = [latest.get(name) as Float64Array, firstLine * linePoints];
        let [size, difference] = [0, 0];
        for (let i = 0; i < values.length; i++) {
          size += weights[first + i] * Math.abs(values[i]);
          difference += weights[first + i] * Math.abs(values[i] - before[first + i]);
        }
        before.set(values, first);
        sizes[sizes.length - 1] += size;
        if (!isFirst) differences[differences.length - 1] += difference;
      }
    }
  }
}

/**
 * Points and weights for a mean along an axis, with as many points in a narrow cell as in a wide one.
 * They are staggered, because a cell's error has zeros, which even points could hit in every cell.
 */
function quadrature(
  grid: Grid,
  axis: number,
  pointsACell: number,
): { x: number; weight: number }[] {
  const { cells } = grid.axes[axis];
  const count = Math.ceil(pointsACell * cells);
  return Array.from({ length: count }, (_, i) => {
    const place = ((i + ((0.5 + i * GOLDEN) % 1)) * cells) / count;
    const cell = Math.floor(place);
    return {
      x: grid.coordinate(axis, cell, 2 * (place - cell) - 1),
      weight: grid.width(axis, cell) / (grid.meanWidth(axis) * count),
    };
  });
}
