// Whole figures of fields.
import { describeCells } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { fieldBands } from "../run/measure/field-bands.ts";
import type { TimedState } from "../run/measure/field-bands.ts";
import { short } from "../run/format.ts";
import { COLUMNS } from "../dg/fields.ts";
import type { FieldName } from "../dg/fields.ts";
import type { Extremes } from "./colour.ts";
import { fieldPlot, regionFor } from "./field-plot.ts";
import type { PlotOptions } from "./field-plot.ts";
import { figure, panelSize } from "./figure.ts";
import type { Panel, Size } from "./figure.ts";
import type { FieldSource } from "./samples.ts";

export interface PictureOptions extends PlotOptions {
  /** Of the whole figure. */
  readonly whole?: Size;
  /** By default, the case, the time and the grid. */
  readonly title?: string;
  /** For each field, as `PlotOptions.extremes`. */
  readonly spans?: readonly Extremes[];
}

export function liveFields(state: TimedState): FieldSource {
  return { problem: state.problem, t: state.clock.t, bands: (names) => fieldBands(state, names) };
}

/** What a picture shows unless told otherwise. */
export function usualFields(problem: Case): FieldName[] {
  if (problem.axes.length > 1) return ["rho_total"];
  const exact = problem.exact.map(([column]) => column);
  const transverse = ["by", "bz"].find(
    (_, k) => problem.initial[COLUMNS.indexOf("by") + k].text !== "0",
  );
  return [...new Set([...exact, "rho_total", "p_total", "vx_ion", transverse ?? "ex"])].slice(0, 6);
}

/** Some fields of one run or of several, and what each field's scale spans. */
export async function fieldsPicture(
  shown: FieldSource | readonly FieldSource[],
  names: readonly FieldName[],
  options: PictureOptions = {},
): Promise<Panel & { spans: Extremes[] }> {
  const sources = [shown].flat();
  const [{ problem, t }] = sources;
  const grid =
    sources.length > 1 ? "" : `, ${describeCells(problem)} cells, order ${problem.order}`;
  const { title = `${problem.title}: t = ${short(t, 6)}${grid}` } = options;
  const areMaps = regionFor(sources[0], options).axes.length === 2 && !options.spectrum;
  const count = names.length * (areMaps ? sources.length : 1);
  const common = {
    size: count > 1 ? 520 : 900,
    panel: panelSize(options.whole, count, title !== ""),
    ...options,
  };
  const plots = [];
  for (const [i, name] of names.entries())
    plots.push(await fieldPlot(sources, name, { ...common, extremes: options.spans?.[i] }));
  return {
    ...figure(
      title,
      plots.flatMap(({ panels }) => panels),
    ),
    spans: plots.map(({ extremes }) => extremes),
  };
}
