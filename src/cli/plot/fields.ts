import { resolve } from "node:path";
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { fieldNamesOf } from "../../case/diagnostics.ts";
import { parseSlice, sliceName } from "../../output/slice.ts";
import { openSnapshot } from "../../output/snapshot-reader.ts";
import type { Snapshot } from "../../output/snapshot-reader.ts";
import { snapshotName } from "../../output/snapshot.ts";
import { COLOUR_MAPS, joinExtremes } from "../../plot/colour.ts";
import type { Extremes } from "../../plot/colour.ts";
import type { Panel } from "../../plot/figure.ts";
import { fieldsPicture, usualFields } from "../../plot/pictures.ts";
import type { PictureOptions } from "../../plot/pictures.ts";
import { short } from "../../run/format.ts";
import { inputError } from "../../support/errors.ts";
import type { FieldName } from "../../dg/fields.ts";
import { AXIS_NAMES } from "../../dg/grid.ts";
import { quote } from "../../support/suggest.ts";
import type { Arguments } from "../command.ts";
import { settings } from "../shared-flags.ts";
import { snapshotNumbers } from "../folder/stored-runs.ts";
import type { StoredRun } from "../folder/stored-runs.ts";
import { warn } from "../terminal.ts";
import type { Destination } from "./destination.ts";
import { figureSize, figureTitle, valueRange, windowAlong } from "./flags.ts";

/** Without `required`, a run that has no snapshot yet draws only a warning. */
export async function drawFields(
  args: Arguments,
  runs: readonly StoredRun[],
  destination: Destination,
  required: boolean,
): Promise<void> {
  const frames = chosenFrames(args, runs, required);
  if (frames.length === 0) return;
  const { names, options, stem } = await withSnapshots(
    args,
    runs,
    frames[frames.length - 1],
    (snapshots) => plan(args, snapshots, destination.density),
  );
  const draw = (frame: number[], spans?: Extremes[]): Promise<Panel & { spans: Extremes[] }> =>
    withSnapshots(args, runs, frame, (snapshots) =>
      fieldsPicture(
        snapshots.map((snapshot, i) => ({
          ...snapshot,
          label: labelOf(runs[i], snapshot, snapshots),
        })),
        names,
        { ...options, spans },
      ),
    );
  let spans: Extremes[] | undefined;
  for (const frame of frames.length > 1 && !args.has("range") ? frames : []) {
    const own = (await draw(frame)).spans;
    spans = own.map((span, i) => joinExtremes([span, spans?.[i] ?? span]));
  }
  async function* pictures(): AsyncGenerator<Panel> {
    for (const frame of frames) yield await draw(frame, spans);
  }
  if (args.has("movie")) return destination.saveMovie(stem, pictures());
  for (const frame of frames)
    await destination.save(
      stem,
      await draw(frame, spans),
      `-${String(frame[0]).padStart(5, "0")}`,
      frames.length > 1,
    );
}

/** For each picture, the number of each run's snapshot. */
function chosenFrames(args: Arguments, runs: readonly StoredRun[], required: boolean): number[][] {
  const present = runs.map(({ folder }) => snapshotNumbers(folder));
  const lacking = runs.find((_, i) => present[i].length === 0);
  if (lacking) {
    const message = `${lacking.folder} has no snapshot yet. A run writes one at its end, and at each output.snapshot_every.`;
    if (required) throw inputError(message);
    warn(message);
    return [];
  }
  const choice = args.text("snapshot") ?? (args.has("movie") ? "all" : "last");
  if (choice === "last") return [present.map((numbers) => numbers[numbers.length - 1])];
  const shared = present[0].filter((number) =>
    present.every((numbers) => numbers.includes(number)),
  );
  const chosen = shared.filter(
    (number) => choice === "all" || (/^\d+$/.test(choice) && number === Number(choice)),
  );
  if (chosen.length > 0) return chosen.map((number) => runs.map(() => number));
  throw inputError(
    `There is no snapshot ${quote(choice)}. Choose ${shared[0]} to ${shared[shared.length - 1]}, last or all.`,
  );
}

async function withSnapshots<T>(
  args: Arguments,
  runs: readonly StoredRun[],
  frame: readonly number[],
  use: (snapshots: Snapshot[]) => T | Promise<T>,
): Promise<T> {
  const { default: hdf5 } = await import("h5wasm/node");
  const given = settings(args);
  const other = Object.keys(given).find((key) => !/^derived\./i.test(key));
  if (other) throw inputError(`plot sets only keys of [derived], not ${quote(other)}.`);
  const snapshots: Snapshot[] = [];
  try {
    for (const [i, { folder, problem }] of runs.entries()) {
      // A field that was added in mid-run can be drawn from the earlier snapshots too.
      const later = (problem?.derived ?? []).map(
        ([name, { text }]) => [`derived.${name}`, text] as const,
      );
      snapshots.push(
        await openSnapshot(hdf5, resolve(folder, snapshotName(frame[i])), {
          ...Object.fromEntries(later),
          ...given,
        }),
      );
    }
    return await use(snapshots);
  } finally {
    for (const snapshot of snapshots) snapshot.close();
  }
}

function labelOf({ label }: StoredRun, { t }: Snapshot, all: readonly Snapshot[]): string {
  return all.every((other) => other.t === t) ? label : `${label}, t = ${short(t)}`;
}

function plan(
  args: Arguments,
  snapshots: readonly Snapshot[],
  density: number,
): { names: FieldName[]; options: PictureOptions; stem: string } {
  const [{ problem }] = snapshots;
  if (snapshots.some((other) => other.problem.axes.length !== problem.axes.length))
    throw inputError("Fields of runs of different dimensions cannot share a picture.");
  const available = snapshots[0].fields.filter((name) =>
    snapshots.every(({ fields }) => fields.includes(name)),
  );
  const usual = usualFields(problem).filter((name) => available.includes(name));
  const names =
    args.choices("field", fieldNamesOf(problem)) ??
    (usual.length > 0 ? usual : available.slice(0, 1));
  if (names.length === 0 || names.some((name) => !available.includes(name)))
    throw inputError(
      `This run's snapshots hold only its output.fields: ${problem.output.fields.join(", ") || "none"}.`,
    );
  const [spectrum, log] = [args.has("spectrum"), args.has("log")];
  const wantsLines =
    !args.has("no-lines") && !args.has("line") && !spectrum && problem.axes.length === 2;
  const lines = wantsLines && available.includes("flux_function");
  if (wantsLines && !lines)
    warn("The snapshot has no flux_function, so the picture has no field lines.");
  const [{ cuts, window }] = snapshots.map((snapshot) => regionFlags(args, snapshot.problem));
  const stem = [
    names.length > 4 ? "fields" : names.join("+"),
    ...cuts.map(sliceName),
    spectrum && "spectrum",
    log && "log",
  ];
  const options = {
    lines,
    cuts,
    window,
    spectrum,
    density,
    log: log || args.has("range") ? log : undefined,
    range: valueRange(args, log || spectrum),
    colours: args.choice("colours", COLOUR_MAPS),
    whole: figureSize(args),
    title: figureTitle(args),
  };
  return { names, options, stem: stem.filter(Boolean).join("-") };
}

function regionFlags(
  args: Arguments,
  problem: Case,
): Required<Pick<PictureOptions, "cuts" | "window">> {
  const grid = gridOf(problem);
  const { dimensions } = grid;
  if (args.has("slice") && dimensions < 3)
    throw inputError(`A slice needs a 3D run, and this one is ${dimensions}D.`);
  const cuts = [...args.all("slice").slice(-1), ...(args.text("line")?.split(",") ?? [])].map(
    (text) => parseSlice(grid, text),
  );
  if (args.has("line") && (cuts.length !== dimensions - 1 || cuts[0].axis === cuts.at(1)?.axis))
    throw inputError(
      `--line fixes every axis but one: y=0 in 2D, or y=0,z=0 in 3D. This run is ${dimensions}D.`,
    );
  const window = windowAlong(args, AXIS_NAMES.slice(0, dimensions));
  grid.axes.forEach(({ low, high }, axis) => {
    const range = window[axis];
    if (range && (range.low < low || range.high > high))
      throw inputError(
        `--window must lie in the domain, whose ${AXIS_NAMES[axis]} is from ${short(low, 6)} to ${short(high, 6)}.`,
      );
  });
  return { cuts, window };
}
