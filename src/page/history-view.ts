import type { Case } from "../case/case.ts";
import type { HistoryRow } from "../scheme/history-row.ts";
import { chart } from "./chart.ts";
import { part, setText } from "./dom.ts";

type Series = Record<string, keyof HistoryRow>;

export interface HistoryView {
  show(rows: readonly HistoryRow[]): void;
  dispose(): void;
}

/** The three live plots under the picture. */
export function historyView(problem: Case): HistoryView {
  const reconnects = problem.output.reconnectedFlux !== null;
  setText("first-plot-title", reconnects ? "Reconnected flux" : "Largest Lorentz factor");
  const contents: [id: string, series: Series][] = [
    ["first-plot", reconnects ? { ψ: "reconnected_flux" } : { Γ: "max_lorentz" }],
    ["energy-plot", { total: "energy_total", B: "energy_magnetic", E: "energy_electric" }],
    ["entropy-plot", { entropy: "entropy" }],
  ];
  const plots = contents.map(([id, series]) => ({
    plot: chart(part(id), "t", Object.keys(series)),
    columns: ["t" as const, ...Object.values(series)],
  }));
  let shownRows = 0;
  return {
    show(rows) {
      if (rows.length === shownRows) return;
      shownRows = rows.length;
      for (const { plot, columns } of plots)
        plot.setData(columns.map((column) => rows.map((row) => row[column] ?? null)));
    },
    dispose: () => plots.forEach(({ plot }) => plot.dispose()),
  };
}
