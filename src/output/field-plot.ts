import { compileFormulas, gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import type { FieldBand } from "../run/field-bands.ts";
import { isSigned } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";
import type { Axis } from "../scheme/grid.ts";
import { drawAxes, drawColourBar, label } from "./axes.ts";
import { FIELD_LINES, PALETTE_SIZE, colourScale, palette, shareOf } from "./colour.ts";
import type { ColourScale } from "./colour.ts";
import type { Panel } from "./figure.ts";
import { linePanel } from "./line-plot.ts";
import { Resampler, evenPoints } from "./resample.ts";
import { mapAxes, middleSlice, sliceName } from "./slice.ts";
import type { Slice } from "./slice.ts";

/** Fields from a running solver or from a snapshot. */
export interface FieldSource {
  readonly problem: Case;
  readonly t: number;
  bands(names: readonly FieldName[]): Iterable<FieldBand> | AsyncIterable<FieldBand>;
}

export interface PlotOptions {
  /** By default, for a map of a positive field that spans a factor of 100. */
  readonly log?: boolean;
  /** Field lines, which only a 2D field has: in 3D they leave any plane. */
  readonly lines?: boolean;
  /** In 3D. By default, across the middle of z. */
  readonly slice?: Slice | null;
  /** The longer side of a map, in pixels. */
  readonly size?: number;
}

/** What a picture shows unless told otherwise. */
export function usualFields(problem: Case): FieldName[] {
  if (problem.axes.length > 1) return ["rho_total"];
  return [
    ...new Set<FieldName>([
      ...problem.exact.map(([column]) => column),
      "rho_total",
      "p_total",
      "vx_ion",
      "by",
    ]),
  ].slice(0, 6);
}

/** The exact solution of a 1D case, where it has one for the field. */
export function exactProfile(
  problem: Case,
  name: FieldName,
  x: Float64Array,
  t: number,
): Float64Array | null {
  const formula = problem.exact.find(([column]) => column === name)?.[1];
  const program = formula && compileFormulas(problem, [formula]);
  return program ? x.map((position) => program.evaluate([position, 0, 0], t)[0]) : null;
}

/** A map's sides over its longer one. It is true to scale unless the domain is very thin. */
export function mapShape(axes: readonly Axis[]): number[] {
  const extents = axes.map(({ low, high }) => high - low);
  return extents.map((extent) => Math.max(extent / Math.max(...extents), 0.2));
}

/** A profile in 1D, a map in 2D, and the map of a slice in 3D. */
export function fieldPanel(
  source: FieldSource,
  name: FieldName,
  options: PlotOptions = {},
): Promise<Panel> {
  return (source.problem.axes.length === 1 ? profilePanel : mapPanel)(source, name, options);
}

async function profilePanel(
  source: FieldSource,
  name: FieldName,
  { log }: PlotOptions,
): Promise<Panel> {
  const x = gridOf(source.problem).nodeCoordinates(0);
  const y = new Float64Array(x.length);
  for await (const { first, fields } of source.bands([name]))
    y.set(fields.get(name) as Float64Array, first * source.problem.order);
  const exact = exactProfile(source.problem, name, x, source.t);
  const curves = exact
    ? [
        { label: "computed", x, y },
        { label: "exact", x, y: exact, style: "dashed" as const },
      ]
    : [{ x, y }];
  return linePanel({
    title: log && isSigned(name) ? `|${name}|` : name,
    xName: "x",
    curves,
    logY: log,
  });
}

async function mapPanel(
  source: FieldSource,
  name: FieldName,
  options: PlotOptions,
): Promise<Panel> {
  const { size = 900 } = options;
  const grid = gridOf(source.problem);
  const slice = grid.dimensions > 2 ? (options.slice ?? middleSlice(grid)) : null;
  const lines = !slice && (options.lines ?? true);
  const shown = mapAxes(slice);
  const axes = shown.map((axis) => grid.axes[axis]);
  const pixels = mapShape(axes).map((share) => Math.round(size * share));
  const [width, height] = pixels;
  const resampler = new Resampler(
    grid,
    grid.axes.map((_, axis) =>
      axis === slice?.axis ? [slice.position] : evenPoints(grid, axis, pixels[shown.indexOf(axis)]),
    ),
  );
  const names: FieldName[] = lines ? [name, "flux_function"] : [name];
  const [values, flux = null] = names.map(() => new Float64Array(width * height));
  for await (const band of source.bands(names)) {
    names.forEach((field, i) => {
      const sampled = resampler.sample(field, band, band.fields.get(field) as Float64Array);
      [values, flux][i]?.set(
        sampled.values,
        sampled.firstLine * (sampled.values.length / sampled.lines || 0),
      );
    });
  }
  const [least, most] = extremes(values);
  const scale = colourScale(
    name,
    least,
    most,
    options.log ?? (!isSigned(name) && least > 0 && most > 100 * least),
  );

  return {
    width: width + 170,
    height: height + 76,
    draw(pen, left, top) {
      const box = { left: left + 64, top: top + 28, width, height };
      const image = pen.createImageData(width, height);
      paint(image.data, width, values, scale, flux);
      pen.putImageData(image, box.left, box.top);
      const title =
        (scale.log && isSigned(name) ? `|${name}|` : name) +
        (lines ? ", with field lines" : slice ? ` at ${sliceName(slice).replace("=", " = ")}` : "");
      label(pen, title, box.left, top + 14, "left", 14);
      drawAxes(pen, box, axes[0], axes[1], [AXIS_NAMES[shown[0]], AXIS_NAMES[shown[1]]]);
      drawColourBar(pen, { ...box, left: box.left + width + 14, width: 14 }, scale);
    },
  };
}

function extremes(values: Float64Array): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Field lines are the contours of `flux`, smoothed by each pixel's distance from one. */
function paint(
  pixels: Uint8ClampedArray,
  width: number,
  values: Float64Array,
  scale: ColourScale,
  flux: Float64Array | null,
): void {
  const colours = palette(scale.diverging);
  const height = values.length / width;
  const [least, most] = flux ? extremes(flux) : [0, 0];
  const levels =
    most > least
      ? flux?.map((value) => (FIELD_LINES * (value - least)) / (most - least))
      : undefined;
  const lineShade = scale.diverging ? 40 : 255;
  for (let at = 0; at < values.length; at++) {
    const [column, row] = [at % width, Math.floor(at / width)];
    const colour =
      4 * Math.round(Math.min(Math.max(shareOf(scale, values[at]), 0), 1) * (PALETTE_SIZE - 1));
    let cover = 0;
    if (levels) {
      const slope = Math.hypot(
        levels[column > 0 ? at - 1 : at + 1] - levels[at],
        levels[row > 0 ? at - width : at + width] - levels[at],
      );
      cover = 0.6 * Math.max(0, 1 - Math.abs((levels[at] % 1) - 0.5) / (slope + 1e-30));
    }
    const pixel = 4 * ((height - 1 - row) * width + column);
    for (let k = 0; k < 3; k++)
      pixels[pixel + k] = colours[colour + k] * (1 - cover) + lineShade * cover;
    pixels[pixel + 3] = 255;
  }
}
