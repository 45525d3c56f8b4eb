import type { Case, SliceOutput } from "../../case/case.ts";
import type { FieldName } from "../../dg/fields.ts";
import type { SolverInfo } from "../../dg/solver.ts";
import { imagePoints } from "../../run/advice/image.ts";
import type { FieldBand } from "../../run/measure/field-bands.ts";
import type { RunState } from "../../run/run-state.ts";
import { SNAPSHOT_FORMAT } from "./format.ts";
import type { Hdf5 } from "./format.ts";
import { Part } from "./part.ts";
import { distinctNodes, exactNodes, image } from "./tables.ts";

/** Some fields at one time, on the whole domain or on a slice. */
export interface Contents {
  readonly problem: Case;
  readonly t: number;
  readonly step: number;
  readonly storage: SolverInfo["storage"];
  readonly slice?: SliceOutput;
  readonly fields: readonly FieldName[];
  /** Those fields, on the grid of that part. */
  bands(part: Part): AsyncIterable<FieldBand> | Iterable<FieldBand>;
}

export function writeSnapshot(
  hdf5: Hdf5,
  path: string,
  state: RunState<"t" | "step">,
  slice?: SliceOutput,
): Promise<void> {
  const { problem, solver, clock } = state;
  const { fields } = slice ?? problem.output;
  return writeContents(hdf5, path, {
    problem,
    t: clock.t,
    step: clock.step,
    storage: solver.info.storage,
    slice,
    fields,
    bands: (part) => part.bands(state, fields),
  });
}

export async function writeContents(hdf5: Hdf5, path: string, contents: Contents): Promise<void> {
  const { problem, t, slice, fields } = contents;
  const part = new Part(problem, slice?.extents);
  // Otherwise a failed write only prints a message.
  (await hdf5.ready).activate_throwing_error_handler();
  const file = new hdf5.File(path, "w");
  const writeCount = (name: string, count: number): void =>
    file.create_attribute(name, BigInt64Array.of(BigInt(count)), [], "<q");
  try {
    file.create_attribute("xpoint_format", SNAPSHOT_FORMAT, null, "<i");
    file.create_attribute("order", problem.order, null, "<i");
    file.create_attribute("time", t, null, "<d");
    writeCount("step", contents.step);
    file.create_attribute("case", problem.toml);
    if (slice) file.create_attribute("slice", slice.name);

    const Stored = contents.storage === "f32" ? Float32Array : Float64Array;
    const layout = { file, part, fields, Stored };
    const picture = image(layout, imagePoints({ ...problem, axes: part.grid.axes }));
    const views = [picture, exactNodes(layout), distinctNodes(layout, t)];
    for await (const band of contents.bands(part))
      for (const [name, table] of band.fields)
        for (const view of views) view.write(name, band, table);
    writeCount("linear_points", picture.lattice.resampler.linearPoints);
    file.flush();
  } finally {
    file.close();
  }
}
