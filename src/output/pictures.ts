import { describeCells } from "../case/case.ts";
import { fieldBands } from "../run/field-bands.ts";
import { short } from "../run/format.ts";
import type { Run } from "../run/run.ts";
import type { FieldName } from "../scheme/fields.ts";
import { fieldPanel } from "./field-plot.ts";
import type { FieldSource, PlotOptions } from "./field-plot.ts";
import { figure } from "./figure.ts";
import type { Panel } from "./figure.ts";
import { linePanel } from "./line-plot.ts";

const HISTORY_CURVES = [
  "reconnected_flux",
  "energy_total",
  "energy_magnetic",
  "energy_electric",
  "energy_error",
  "entropy",
  "max_lorentz",
  "div_b",
  "gauss_residual",
];

export function liveFields({ problem, solver, clock }: Run): FieldSource {
  return { problem, t: clock.t, bands: (names) => fieldBands(problem, solver, names) };
}

export async function fieldsPicture(
  source: FieldSource,
  names: readonly FieldName[],
  options: PlotOptions = {},
): Promise<Panel> {
  const { problem, t } = source;
  const panels: Panel[] = [];
  for (const name of names)
    panels.push(await fieldPanel(source, name, { size: names.length > 1 ? 520 : 900, ...options }));
  return figure(
    `${problem.title}: t = ${short(t, 6)}, ${describeCells(problem)} cells, order ${problem.order}`,
    panels,
  );
}

export function historyPicture(
  title: string,
  columns: ReadonlyMap<string, readonly number[]>,
): Panel {
  const x = columns.get("t") ?? [];
  const panels = HISTORY_CURVES.flatMap((name) => {
    const y = columns.get(name);
    return y ? [linePanel({ title: name, xName: "t", curves: [{ x, y }] })] : [];
  });
  return figure(title, panels);
}
