import type h5wasm from "h5wasm";
import type { Dataset, Group } from "h5wasm";
import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { parseCase } from "../case/parse.ts";
import { fieldBands } from "../run/field-bands.ts";
import type { FieldBand } from "../run/field-bands.ts";
import type { Run } from "../run/run.ts";
import { inputError } from "../scheme/errors.ts";
import type { FieldName } from "../scheme/fields.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";
import type { Grid, Rows } from "../scheme/grid.ts";
import { Resampler, evenPoints } from "./resample.ts";

const SNAPSHOT_FORMAT = 1;
const MOST_IMAGE_REFINEMENT = 2;
const CHUNK_VALUES = 1 << 16;
/** VTK 9.1 overruns a buffer on a flat image, so each missing axis gets two equal layers. */
const LAYERS = 2;

/** h5wasm, in its build for Node or for browsers. It is large, so callers load it on demand. */
export type Hdf5 = typeof h5wasm;

export function snapshotName(index: number): string {
  return `snapshot-${String(index).padStart(5, "0")}.vtkhdf`;
}

/** The index through which ParaView learns each snapshot's time. */
export function seriesJson(files: readonly { name: string; time: number }[]): string {
  return `${JSON.stringify({ "file-series-version": "1.0", files }, null, 2)}\n`;
}

/** Writes /VTKHDF, an image on evenly spaced points, and /nodes, the exact nodal values. */
export async function writeSnapshot(
  hdf5: Hdf5,
  path: string,
  { problem, grid, solver, clock }: Run,
): Promise<void> {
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

    const points = grid.axes.map((_, axis) =>
      evenPoints(grid, axis, imageCells(grid, axis) * grid.order),
    );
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
    const exact = fields.map((name) => emptyTable(nodes, name, [], nodeShape, Exact));
    const even = fields.map((name) =>
      emptyTable(
        image,
        name,
        layers[0].map(() => LAYERS),
        shape,
        Exact,
      ),
    );

    const resampler = new Resampler(grid, points);
    for await (const band of fieldBands(problem, solver, fields)) {
      const lines = linesOf(grid, band);
      fields.forEach((name, i) => {
        const table = band.fields.get(name) as Float64Array;
        exact[i].write_slice(lines, new Exact(table));
        const { firstLine, lines: count, values: sampled } = resampler.sample(name, band, table);
        const values = new Exact(sampled);
        for (const layer of count > 0 ? layers : [])
          even[i].write_slice(
            [...layer.map((k): [number, number] => [k, k + 1]), [firstLine, firstLine + count]],
            values,
          );
      });
    }
    file.create_attribute(
      "linear_points",
      BigInt64Array.of(BigInt(resampler.linearPoints)),
      [],
      "<q",
    );
    file.flush();
  } finally {
    file.close();
  }
}

/** An image is even, so along a refined axis it takes more points, to show the narrow cells. */
function imageCells(grid: Grid, axis: number): number {
  const { cells } = grid.axes[axis];
  const finer = grid.meanWidth(axis) / grid.widthRange(axis).narrowest;
  return Math.round(cells * Math.min(finer, MOST_IMAGE_REFINEMENT));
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
    along((axis) => [0, points[axis].length - 1], [0, LAYERS - 1]).flat(),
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

function linesOf(grid: Grid, { first, count }: Rows): [number, number][] {
  return [[first * grid.order, (first + count) * grid.order]];
}

export interface Snapshot {
  readonly problem: Case;
  readonly t: number;
  readonly fields: readonly FieldName[];
  bands(names: readonly FieldName[]): Iterable<FieldBand>;
  close(): void;
}

export async function openSnapshot(hdf5: Hdf5, path: string): Promise<Snapshot> {
  (await hdf5.ready).activate_throwing_error_handler();
  let file: InstanceType<Hdf5["File"]>;
  try {
    file = new hdf5.File(path, "r");
  } catch {
    throw inputError(`${path} cannot be read as HDF5. It may be damaged.`);
  }
  const { attrs } = file;
  if (!("xpoint_format" in attrs) || attrs.xpoint_format.value !== SNAPSHOT_FORMAT) {
    file.close();
    throw inputError(
      `${path} is not an xpoint snapshot of format ${SNAPSHOT_FORMAT}, the one that this xpoint reads.`,
    );
  }
  const problem = parseCase(attrs.case.value as string, `the case in ${path}`);
  const grid = gridOf(problem);
  const read = (name: FieldName, rows: Rows): Float64Array =>
    Float64Array.from(
      (file.get(`nodes/${name}`) as Dataset).slice(linesOf(grid, rows)) as Float64Array,
    );
  return {
    problem,
    t: attrs.time.value as number,
    fields: problem.output.fields,
    *bands(names) {
      for (const rows of grid.bands())
        yield { ...rows, fields: new Map(names.map((name) => [name, read(name, rows)])) };
    },
    close: () => void file.close(),
  };
}
