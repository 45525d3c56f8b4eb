import { gridOf } from "../case/case.ts";
import { samplePositions } from "../case/initial/sampling.ts";
import { evenTaps, pointTaps } from "../output/lattice.ts";
import { middleSlice } from "../output/slice.ts";
import type { Slice } from "../output/slice.ts";
import { short } from "../run/format.ts";
import { isSigned } from "../dg/fields.ts";
import type { FieldName } from "../dg/fields.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import { colourScale, extremesOf, joinExtremes } from "./colour.ts";
import type { ColourMap, Extremes, Range } from "./colour.ts";
import type { Panel, Size } from "./figure.ts";
import { linePanel, padded, spanOf } from "./line-plot.ts";
import type { Curve } from "./line-plot.ts";
import { mapPanel, mapSides, tracedSides } from "./map-plot.ts";
import type { FieldMap } from "./map-plot.ts";
import { centres, exactProfile, nodalProfile, regionOf, sample } from "./samples.ts";
import type { FieldSource, Region } from "./samples.ts";
import { powerSpectrum } from "./spectrum.ts";
import { plain, symbolOf, typeset } from "./symbols.ts";

const LINE_POINTS = 1000;

export interface PlotOptions {
  /** By default, for a map of a positive field that spans a factor of 100. */
  readonly log?: boolean;
  /** Field lines, which only a 2D field has: in 3D they leave any plane. */
  readonly lines?: boolean;
  /** The coordinates to fix, for a plane or a line. By default, in 3D, the middle of z. */
  readonly cuts?: readonly Slice[];
  /** By axis. */
  readonly window?: readonly (Range | undefined)[];
  readonly spectrum?: boolean;
  readonly range?: Range;
  /** What the scale must span in place of this picture's own values, as over a series of frames. */
  readonly extremes?: Extremes;
  readonly colours?: ColourMap;
  /** The longer side of a map, unless the size of each `panel` is given. */
  readonly size?: number;
  readonly panel?: Size;
  /** A map's pixels a unit of the figure's size. */
  readonly density?: number;
}

/** One field of some runs, sampled and ready to draw. */
export interface FieldPlot {
  readonly extremes: Extremes;
  /** Curves share one panel, and maps get one each. */
  readonly panels: Panel[];
}

export function regionFor({ problem }: FieldSource, { cuts = [], window }: PlotOptions): Region {
  const needsSlice = problem.axes.length === 3 && cuts.length === 0;
  return regionOf(problem, needsSlice ? [middleSlice(gridOf(problem))] : cuts, window);
}

export function fieldPlot(
  sources: readonly FieldSource[],
  name: FieldName,
  options: PlotOptions = {},
): Promise<FieldPlot> {
  const isMap = regionFor(sources[0], options).axes.length === 2 && !options.spectrum;
  return (isMap ? maps : curves)(sources, name, options);
}

async function curves(
  sources: readonly FieldSource[],
  name: FieldName,
  options: PlotOptions,
): Promise<FieldPlot> {
  const { spectrum, log = false } = options;
  const region = regionFor(sources[0], options);
  const all: Curve[] = [];
  for (const source of sources) {
    const curve = await curveOf(source, name, options);
    all.push({
      ...curve,
      label: [plain(source.label ?? ""), curve.label].filter(Boolean).join(", "),
    });
  }
  const [{ problem, t }] = sources;
  const exact =
    problem.axes.length === 1 &&
    !spectrum &&
    exactProfile(problem, name, all[0].x as Float64Array, t);
  if (exact) {
    all[0] = { ...all[0], label: all[0].label || "computed" };
    all.push({ label: "exact", x: all[0].x, y: exact, style: "dashed" });
  }
  const logY = log || spectrum;
  const xRange = spectrum ? undefined : region.ranges[0];
  const inView = all.map(({ x, y }) =>
    Array.from(y).filter((_, i) => !xRange || (x[i] >= xRange.low && x[i] <= xRange.high)),
  );
  const extremes = options.extremes ?? spanOf(inView, logY);
  const symbol = titleOf(sources[0], name, log && !spectrum && isSigned(name));
  const panel = linePanel({
    title: region.cuts.length > 0 ? describeCuts(region) : undefined,
    xName: spectrum ? "k" : AXIS_NAMES[region.axes[0]],
    yName: spectrum ? `P(k) of ${symbol}` : symbol,
    curves: all,
    logX: spectrum,
    logY,
    xRange,
    yRange: options.range ?? padded(extremes, logY),
    size: options.panel,
  });
  return { extremes, panels: [panel] };
}

async function curveOf(source: FieldSource, name: FieldName, options: PlotOptions): Promise<Curve> {
  const region = regionFor(source, options);
  if (options.spectrum) return powerSpectrum(source, name, region);
  if (source.problem.axes.length === 1) return nodalProfile(source, name);
  const [range] = region.ranges;
  // The nodes are among the points, so that no narrow cell falls between two of them.
  const nodes = samplePositions(gridOf(source.problem), region.axes[0]).filter(
    (position) => position >= range.low && position <= range.high,
  );
  const x = [...centres(range, LINE_POINTS), ...nodes].sort((a, b) => a - b);
  return { x, y: (await sample(source, [name], region, [pointTaps(x)]))[0] };
}

export async function sampleMap(
  source: FieldSource,
  name: FieldName,
  options: PlotOptions,
  pixels: readonly number[],
): Promise<FieldMap> {
  const region = regionFor(source, options);
  const hasLines = source.problem.axes.length === 2 && (options.lines ?? true);
  const { axes, ranges } = region;
  const grid = gridOf(source.problem);
  const taps = axes.map((axis, i) => evenTaps(grid, axis, pixels[i], ranges[i]));
  const traced = tracedSides(pixels).map((count, i) => pointTaps(centres(ranges[i], count)));
  const [values] = await sample(source, [name], region, taps);
  const [flux] = hasLines ? await sample(source, ["flux_function"], region, traced) : [];
  return { region, columns: pixels[0], values, flux };
}

async function maps(
  sources: readonly FieldSource[],
  name: FieldName,
  options: PlotOptions,
): Promise<FieldPlot> {
  const { size = 900, density = 1, panel, range, colours } = options;
  const sides = sources.map((source) => mapSides(regionFor(source, options), panel, size));
  const all: FieldMap[] = [];
  for (const [i, source] of sources.entries())
    all.push(
      await sampleMap(
        source,
        name,
        options,
        sides[i].map((side) => Math.round(side * density)),
      ),
    );
  const extremes = options.extremes ?? joinExtremes(all.map(({ values }) => extremesOf(values)));
  const [least, most] = extremes;
  const usual = colourScale(
    name,
    extremes,
    options.log ?? (!isSigned(name, least) && least > 0 && most > 100 * least),
  );
  // A map that is white in its middle suits only a range that has 0 there.
  const isLopsided = range && range.low !== -range.high;
  const scale = {
    ...usual,
    ...range,
    colours: colours ?? (isLopsided ? "viridis" : usual.colours),
  };
  const panels = all.map((map, i) => {
    const parts = [
      titleOf(sources[i], name, (scale.log ?? false) && least < 0),
      describeCuts(map.region),
      plain(sources[i].label ?? ""),
    ];
    return mapPanel(parts.filter(Boolean).join(",  "), map, scale, sides[i], panel);
  });
  return { extremes, panels };
}

function titleOf({ problem }: FieldSource, name: FieldName, magnitude: boolean): string {
  const symbol = problem.derived.some(([own]) => own === name) ? name : symbolOf(name);
  return magnitude ? `|${symbol}|` : symbol;
}

function describeCuts({ cuts }: Region): string {
  return cuts
    .map(({ axis, position }) => `${AXIS_NAMES[axis]} = ${typeset(short(position))}`)
    .join(", ");
}
