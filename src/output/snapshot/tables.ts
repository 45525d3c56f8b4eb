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
  // An axis that the part lacks has layers.
  const sides = [0, 1, 2].map((axis) => counts[part.axes.indexOf(axis)] ?? null);
  const group = describeImage(file.create_group("VTKHDF"), part, counts);
  const tables = new Tables(group, fields, Stored, sides);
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
  const spacings = grid.axes.map(({ low, high }, i) => (high - low) / counts[i]);
  const along = <T>(own: (i: number) => T, otherwise: (axis: number) => T): T[] =>
    [0, 1, 2].map((axis) => (axes.includes(axis) ? own(axes.indexOf(axis)) : otherwise(axis)));
  const attributes = {
    Origin: along(
      (i) => evenPoints(grid, i, counts[i])[0],
      (axis) => cuts.find((cut) => cut.axis === axis)?.position ?? 0,
    ),
    Spacing: along(
      (i) => spacings[i],
      () => spacings[0],
    ),
    Direction: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  };
  const extent = along(
    (i) => counts[i],
    () => IMAGE_LAYERS,
  ).flatMap((count) => [0, count - 1]);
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

/** A dataset for each field, with `counts` values along x, y and z. Null stands for equal layers. */
class Tables {
  readonly datasets: ReadonlyMap<FieldName, Dataset>;
  private readonly Stored: Numbers;
  /** The dimension along which the lines go, and the ranges of the others in each layer. */
  private readonly lineDimension: number;
  private readonly layers: [number, number][][];
  private memory: Float32Array | Float64Array;

  constructor(
    group: Group,
    fields: readonly FieldName[],
    Stored: Numbers,
    counts: readonly (number | null)[],
  ) {
    const sides = counts.toReversed();
    const shape = sides.map((count) => count ?? IMAGE_LAYERS);
    const layer = sides.map((count) => count ?? 1);
    const along = (this.lineDimension = sides.findIndex((count) => count !== null));
    const chunkCount = Math.ceil(layer.reduce((a, b) => a * b) / CHUNK_VALUES);
    const chunks = layer.with(along, Math.ceil(layer[along] / chunkCount));
    this.Stored = Stored;
    this.memory = new Stored(0);
    this.layers = layer.reduce(
      (before: [number, number][][], count, i) =>
        before.flatMap((ranges) =>
          Array.from({ length: shape[i] / count }, (_, k): [number, number][] => [
            ...ranges,
            [k, k + count],
          ]),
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
    for (const ranges of this.layers)
      this.datasets
        .get(name)
        ?.write_slice(
          ranges.with(this.lineDimension, [firstLine, firstLine + lines]),
          this.memory.subarray(0, values.length),
        );
  }
}
