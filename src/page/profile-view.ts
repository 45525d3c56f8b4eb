import { exactProfile } from "../plot/samples.ts";
import { readFields } from "../run/field-bands.ts";
import { chart } from "./chart.ts";
import type { Chart } from "./chart.ts";
import { part, setText } from "./dom.ts";
import type { Session } from "./session.ts";
import type { View } from "./view.ts";

/** A 1D field against x, beside the exact solution where the case has one. */
export function profileView(session: Session): View {
  const x = session.run.grid.nodeCoordinates(0);
  let shown: { key: string; plot: Chart } | null = null;
  setText("readout", "Point at the curve for values. Drag to zoom, and double-click to go back.");
  return {
    async show({ field, log }) {
      const { problem, clock } = session.run;
      const [values] = await readFields(session.run, [field]);
      const exact = exactProfile(problem, field, x, clock.t);
      const key = `${field} ${log}`;
      if (shown?.key !== key) {
        shown?.plot.dispose();
        shown = { key, plot: chart(part("profile"), "x", exact ? [field, "exact"] : [field], log) };
      }
      const curves = exact ? [values, exact] : [values];
      shown.plot.setData([
        x,
        ...curves.map((curve) =>
          log ? Array.from(curve, (value) => Math.abs(value) || null) : curve,
        ),
      ]);
    },
    dispose: () => shown?.plot.dispose(),
  };
}
