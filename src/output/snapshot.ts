import type h5wasm from "h5wasm";
import type { Dataset, Group } from "h5wasm";
import { gridOf } from "../case/case.ts";
import { samplePositions } from "../case/initial/sampling.ts";
import type { Nodes } from "../physics/layout.ts";
import { fieldBands } from "../run/measure/field-bands.ts";
import { IMAGE_LAYERS, imagePoints } from "../run/advice/image.ts";
import type { RunState } from "../run/run-state.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import type { Grid, Rows } from "../dg/grid.ts";
import { Lattice, evenTaps } from "./lattice.ts";
import { evenPoints } from "./resample.ts";

export const SNAPSHOT_FORMAT = 2;
const CHUNK_VALUES = 1 << 16;

/** h5wasm, in its build for Node or for browsers. It is large, so callers load it on demand. */
export type Hdf5 = typeof h5wasm;

export function snapshotName(index: number): string {
  return `snapshot-${String(index).padStart(5, "0")}.vtkhdf`;
}

/** The index through which ParaView learns each snapshot's time. */
export function seriesJson(files: readonly { name: string; time: number }[]): string {
  return `${JSON.stringify({ "file-series-version": "1.0", files }, null, 2)}\n`;
}

/** Writes the exact nodal values, as netCDF-4 lays them out, and /VTKHDF, an image on even points. */
export async function writeSnapshot(
  hdf5: Hdf5,
  path: string,
  run: RunState<"t" | "step">,
): Promise<void> {
  const { problem, solver, clock } = run;
  const grid = gridOf(problem);
  // Otherwise a failed write only prints a message.
  (await hdf5.ready).activate_throwing_error_handler();
  const file = new hdf5.File(path, "w");
  try {
    const attributes = { xpoint_format: SNAPSHOT_FORMAT, order: grid.order };
    for (const [name, value] of Object.entries(attributes))
      file.create_attribute(name, value, null, "<i");
    file.create_attribute("time", clock.t, null, "<d");
    file.create_attribute("step", BigInt64Array.of(BigInt(clock.step)), [], "<q");
    file.create_attribute("case", problem.toml);

    const points = imagePoints(problem).map((count, axis) => evenPoints(grid, axis, count));
    const image = describeImage(file.create_group("VTKHDF"), grid, points);
    const nodes = file.create_group("nodes");
    grid.axes.forEach((_, axis) =>
      nodes.create_dataset({ name: AXIS_NAMES[axis], data: grid.nodeCoordinates(axis) }),
    );
    const Exact = solver.info.storage === "f32" ? Float32Array : Float64Array;
    const { fields } = problem.output;
    const nodeShape = grid.axes.map(({ cells }) => cells * grid.order).reverse();
    const shape = points.map(({ length }) => length).reverse();
    // Every combination of the two layers along each missing axis.
    const layers = [
      [[]],
      [[0], [1]],
      [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
    ][3 - grid.dimensions];
    const coordinates = writeCoordinates(file, grid, clock.t);
    const exact = fields.map((name) => {
      const dataset = emptyTable(file, name, [], nodeShape, Exact);
      grid.axes.forEach((_, axis) =>
        dataset.attach_scale(grid.dimensions - 1 - axis, `/${AXIS_NAMES[axis]}`),
      );
      dataset.create_attribute("coordinates", coordinates.join(" "));
      file.create_hard_link(`/${name}`, `/nodes/${name}`);
      return dataset;
    });
    const even = fields.map((name) =>
      emptyTable(
        image,
        name,
        layers[0].map(() => IMAGE_LAYERS),
        shape,
        Exact,
      ),
    );

    const lattice = new Lattice(
      grid,
      points.map(({ length }, axis) => evenTaps(grid, axis, length)),
    );
    let memory = new Exact(0);
    const stored = (values: Float64Array): Nodes => {
      if (memory.length < values.length) memory = new Exact(values.length);
      memory.set(values);
      return memory.subarray(0, values.length);
    };
    for await (const band of fieldBands(run, fields)) {
      const lines = linesOf(grid, band);
      fields.forEach((name, i) => {
        const table = band.fields.get(name) as Float64Array;
        // What is never written reads as 0, and takes no room.
        if (!isZero(table)) exact[i].write_slice(lines, stored(table));
        else if (!lattice.hasMeans) return;
        const { firstLine, lines: count, values: sampled } = lattice.sample(name, band, table);
        const values = stored(sampled);
        for (const layer of isZero(values) ? [] : layers)
          even[i].write_slice(
            [...layer.map((k): [number, number] => [k, k + 1]), [firstLine, firstLine + count]],
            values,
          );
      });
    }
    file.create_attribute(
      "linear_points",
      BigInt64Array.of(BigInt(lattice.resampler.linearPoints)),
      [],
      "<q",
    );
    file.flush();
  } finally {
    file.close();
  }
}

function isZero(values: Nodes): boolean {
  return values.every((value) => value === 0);
}

/** The axes as dimension scales, with their weights and the time. Returns the names of those two. */
function writeCoordinates(root: Group, grid: Grid, t: number): string[] {
  root.create_dataset({ name: "t", data: t, dtype: "<d" });
  const weights = grid.axes.map((_, axis) => {
    const name = AXIS_NAMES[axis];
    // Face nodes lie a few ulp inside their cells, so that the coordinate rises and can be searched.
    const data = samplePositions(grid, axis);
    root.create_dataset({ name, data }).make_scale(name);
    root
      .create_dataset({ name: `weight_${name}`, data: grid.nodeWeights(axis) })
      .attach_scale(0, `/${name}`);
    return `weight_${name}`;
  });
  return ["t", ...weights];
}

/**
 * VTKHDF 1.0, which VTK reads from 9.1 on. That version fails on FieldData in an image, so the
 * time is not there. Returns the group for the fields.
 */
function describeImage(root: Group, grid: Grid, points: number[][]): Group {
  const along = <T>(value: (axis: number) => T, otherwise: T): T[] =>
    [0, 1, 2].map((axis) => (axis < grid.dimensions ? value(axis) : otherwise));
  const spacing = (axis: number): number =>
    (grid.axes[axis].high - grid.axes[axis].low) / points[axis].length;
  root.create_attribute("Version", [1, 0], [2], "<i");
  root.create_attribute("Type", "ImageData", null, "A9");
  root.create_attribute(
    "WholeExtent",
    along((axis) => [0, points[axis].length - 1], [0, IMAGE_LAYERS - 1]).flat(),
    [6],
    "<i",
  );
  root.create_attribute(
    "Origin",
    along((axis) => points[axis][0], 0),
    [3],
    "<d",
  );
  root.create_attribute("Spacing", along(spacing, spacing(0)), [3], "<d");
  root.create_attribute("Direction", [1, 0, 0, 0, 1, 0, 0, 0, 1], [9], "<d");
  return root.create_group("PointData");
}

/** h5wasm creates a dataset only from data, so this one starts empty and is then grown. */
function emptyTable(
  group: Group,
  name: string,
  layers: number[],
  table: number[],
  Numbers: Float32ArrayConstructor | Float64ArrayConstructor,
): Dataset {
  const [lines, ...rest] = table;
  const shape = [...layers, ...table];
  const chunkCount = Math.ceil(table.reduce((a, b) => a * b) / CHUNK_VALUES);
  const chunks = [...layers.map(() => 1), Math.ceil(lines / chunkCount), ...rest];
  const dataset = group.create_dataset({
    name,
    data: new Numbers(0),
    shape: shape.with(0, 0),
    maxshape: shape,
    chunks,
  });
  dataset.resize(shape);
  return dataset;
}

/** The slice of a table that some rows fill. */
export function linesOf(grid: Grid, { first, count }: Rows): [number, number][] {
  return [[first * grid.order, (first + count) * grid.order]];
}
