// A file's three views of each field. Each takes its bands from the bottom up.
import type { Dataset, Group } from "h5wasm";
import type { FieldName } from "../../dg/fields.ts";
import { AXIS_NAMES } from "../../dg/grid.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import { IMAGE_LAYERS } from "../../run/advice/image.ts";
import { Lattice, TapSums, evenTaps } from "../lattice.ts";
import type { Tap } from "../lattice.ts";
import { evenPoints } from "../resample.ts";
import type { Lines } from "../resample.ts";
import type { Part } from "./part.ts";

const CHUNK_VALUES = 1 << 16;

type Numbers = Float32ArrayConstructor | Float64ArrayConstructor;

export interface View {
  write(name: FieldName, rows: Rows, table: Float64Array): void;
}

/** What the views of one file share. */
export interface Layout {
  readonly file: Group;
  readonly part: Part;
  readonly fields: readonly FieldName[];
  readonly Stored: Numbers;
}

/** /nodes: the solver's own values, where each inner face appears twice. */
export function exactNodes({ file, part: { grid, axes }, fields, Stored }: Layout): View {
  const group = file.create_group("nodes");
  axes.forEach((axis, i) =>
    group.create_dataset({ name: AXIS_NAMES[axis], data: grid.nodeCoordinates(i) }),
  );
  const counts = grid.axes.map(({ cells }) => cells * grid.order);
  const tables = new Tables(group, fields, Stored, counts);
  return { write: (name, rows, table) => tables.write(name, nodeLines(grid, rows, table)) };
}

/**
 * The root, as netCDF-4 lays it out. A face has one point, so that differences between points are
 * slopes. Its value is the mean of its two nodes by their weights, so integrals stay exact.
 */
export function distinctNodes({ file, part, fields, Stored }: Layout, t: number): View {
  const { grid } = part;
  const names = part.axes.map((axis) => AXIS_NAMES[axis]);
  const counts = grid.axes.map(({ cells }) => cells * (grid.order - 1) + 1);
  const taps = names.map((name, axis): Tap[] => {
    const [coordinates, weights] = [0, 1].map(() => new Float64Array(counts[axis]));
    const own = grid.nodeWeights(axis);
    const nodes = Array.from(grid.nodeCoordinates(axis), (position, i) => {
      const point = i - Math.floor(i / grid.order);
      coordinates[point] = position;
      weights[point] += own[i];
      return { point, position };
    });
    file.create_dataset({ name, data: coordinates }).make_scale(name);
    file.create_dataset({ name: `weight_${name}`, data: weights }).attach_scale(0, `/${name}`);
    return nodes.map((node, i) => ({ ...node, weight: own[i] / weights[node.point] }));
  });
  const scalars = new Map([
    ["t", t],
    ...part.cuts.map(({ axis, position }) => [AXIS_NAMES[axis], position] as const),
  ]);
  for (const [name, data] of scalars) file.create_dataset({ name, data, dtype: "<d" });
  const coordinates = [...scalars.keys(), ...names.map((name) => `weight_${name}`)];
  const tables = new Tables(file, fields, Stored, counts);
  for (const dataset of tables.datasets.values()) {
    names.forEach((name, axis) => dataset.attach_scale(names.length - 1 - axis, `/${name}`));
    dataset.create_attribute("coordinates", coordinates.join(" "));
  }
  const means = new TapSums(taps);
  return {
    write: (name, rows, table) => tables.write(name, means.add(name, nodeLines(grid, rows, table))),
  };
}

/** /VTKHDF: an image with so many even points along each axis. */
export function image(
  { file, part, fields, Stored }: Layout,
  counts: readonly number[],
): View & { readonly lattice: Lattice } {
  const { grid } = part;
  const layers = Array<number>(3 - grid.dimensions).fill(IMAGE_LAYERS);
  const group = describeImage(file.create_group("VTKHDF"), part, counts);
  const tables = new Tables(group, fields, Stored, counts, layers);
  const lattice = new Lattice(
    grid,
    counts.map((count, axis) => evenTaps(grid, axis, count)),
  );
  return {
    lattice,
    write(name, rows, table) {
      if (lattice.hasMeans || !isZero(table)) tables.write(name, lattice.sample(name, rows, table));
    },
  };
}

/**
 * VTKHDF 1.0, which VTK reads from 9.1 on. That version fails on FieldData in an image, so the
 * time is not there. Returns the group for the fields.
 */
function describeImage(root: Group, { grid, axes, cuts }: Part, counts: readonly number[]): Group {
  const spacings = grid.axes.map(({ low, high }, axis) => (high - low) / counts[axis]);
  const origin = [0, 0, 0];
  axes.forEach((axis, i) => (origin[axis] = evenPoints(grid, i, counts[i])[0]));
  for (const { axis, position } of cuts) origin[axis] = position;
  // The image's own axes come first, and then its layers, which keep the frame right-handed.
  const second = axes[1] ?? (axes[0] + 1) % 3;
  const columns = [axes[0], second, 3 - axes[0] - second];
  const signs = [1, 1, second === (axes[0] + 1) % 3 ? 1 : -1];
  const attributes = {
    Origin: origin,
    Spacing: [0, 1, 2].map((i) => spacings[i] ?? spacings[0]),
    Direction: [0, 1, 2].flatMap((row) => columns.map((axis, i) => (axis === row ? signs[i] : 0))),
  };
  const extent = [0, 1, 2].flatMap((i) => [0, (counts[i] ?? IMAGE_LAYERS) - 1]);
  root.create_attribute("Version", [1, 0], [2], "<i");
  root.create_attribute("Type", "ImageData", null, "A9");
  root.create_attribute("WholeExtent", extent, [6], "<i");
  for (const [name, values] of Object.entries(attributes))
    root.create_attribute(name, values, [values.length], "<d");
  return root.create_group("PointData");
}

function nodeLines({ order }: Grid, { first, count }: Rows, values: Float64Array): Lines {
  return { firstLine: first * order, lines: count * order, values };
}

function isZero(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
}

/** A dataset for each field, with `counts` values along x, y and z, in each of some equal layers. */
class Tables {
  readonly datasets: ReadonlyMap<FieldName, Dataset>;
  private readonly Stored: Numbers;
  /** Each combination of the layers. */
  private readonly places: [number, number][][];
  private memory: Float32Array | Float64Array;

  constructor(
    group: Group,
    fields: readonly FieldName[],
    Stored: Numbers,
    counts: readonly number[],
    layers: readonly number[] = [],
  ) {
    const [lines, ...rest] = counts.toReversed();
    const shape = [...layers, lines, ...rest];
    const chunkCount = Math.ceil(counts.reduce((a, b) => a * b) / CHUNK_VALUES);
    const chunks = [...layers.map(() => 1), Math.ceil(lines / chunkCount), ...rest];
    this.Stored = Stored;
    this.memory = new Stored(0);
    this.places = layers.reduce(
      (before: [number, number][][], count) =>
        before.flatMap((place) =>
          Array.from({ length: count }, (_, k): [number, number][] => [...place, [k, k + 1]]),
        ),
      [[]],
    );
    this.datasets = new Map(
      fields.map((name) => {
        // h5wasm creates a dataset only from data, so this one starts empty and is then grown.
        const empty = { data: this.memory, shape: shape.with(0, 0) };
        const dataset = group.create_dataset({ name, ...empty, maxshape: shape, chunks });
        dataset.resize(shape);
        return [name, dataset];
      }),
    );
  }

  write(name: FieldName, { firstLine, lines, values }: Lines): void {
    // What is never written reads as 0, and takes no room.
    if (isZero(values)) return;
    if (this.memory.length < values.length) this.memory = new this.Stored(values.length);
    this.memory.set(values);
    for (const place of this.places)
      this.datasets
        .get(name)
        ?.write_slice(
          [...place, [firstLine, firstLine + lines]],
          this.memory.subarray(0, values.length),
        );
  }
}
