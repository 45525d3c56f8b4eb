import { input, part } from "../dom.ts";
import { chart, nameOf } from "./chart.ts";
import type { Chart } from "./chart.ts";
import { valuesOn } from "./still.ts";
import type { Still } from "./still.ts";
import type { Look } from "./view.ts";

const POINTS = 200;

/** A straight line across the map, drawn or typed, and the chart of the shown fields along it. */
export class LineOut {
  private plot: { key: string; chart: Chart } | null = null;

  constructor(onChange: () => void, signal: AbortSignal) {
    for (const id of ["line-out", "line-from", "line-to"])
      part(id).addEventListener("change", onChange, { signal });
    for (const id of ["line-from", "line-to"]) input(id).value = "";
  }

  get isOn(): boolean {
    return input("line-out").checked;
  }

  set ends(ends: readonly (readonly number[])[]) {
    ["line-from", "line-to"].forEach(
      (id, i) =>
        (input(id).value = ends[i].map((value) => Number(value.toPrecision(4))).join(", ")),
    );
  }

  /** Within the plane. What is not two numbers becomes a line through its middle, as the boxes then show. */
  endsIn({ grid: { axes } }: Still): number[][] {
    const typed = ["line-from", "line-to"].map((id) =>
      input(id)
        .value.split(/[,\s]+/)
        .filter(Boolean)
        .map(Number),
    );
    const isValid = typed.every((end) => end.length === 2 && end.every(Number.isFinite));
    const middle = (axes[1].low + axes[1].high) / 2;
    const ends = (
      isValid
        ? typed
        : [
            [axes[0].low, middle],
            [axes[0].high, middle],
          ]
    ).map((end) => end.map((value, i) => Math.min(Math.max(value, axes[i].low), axes[i].high)));
    if (!part("line-card").contains(document.activeElement)) this.ends = ends;
    return ends;
  }

  show(still: Still, { fields }: Look): void {
    part("line-card").hidden = !this.isOn;
    if (!this.isOn) return;
    const [from, to] = this.endsIn(still);
    // On a refined axis a thin sheet could fall between even points, so the nodes are among them.
    const atNodes = still.grid.axes.flatMap(({ faces }, axis) =>
      [...new Set(faces && still.grid.nodeCoordinates(axis))]
        .map((position) => (position - from[axis]) / (to[axis] - from[axis]))
        .filter((share) => share > 0 && share < 1),
    );
    const even = Array.from({ length: POINTS + 1 }, (_, i) => i / POINTS);
    const shares = [...even, ...atNodes].sort((a, b) => a - b);
    const along = fields.map((name) =>
      shares.map(
        (share) =>
          valuesOn(
            still,
            name,
            from.map((start, axis) => [start + share * (to[axis] - start)]),
          )?.[0] ?? null,
      ),
    );
    if (this.plot?.key !== fields.join()) {
      this.plot?.chart.dispose();
      this.plot = {
        key: fields.join(),
        chart: chart(part("line-plot"), "distance", fields.map(nameOf)),
      };
    }
    this.plot.chart.setData([
      shares.map((share) => share * Math.hypot(to[0] - from[0], to[1] - from[1])),
      ...along,
    ]);
  }

  dispose(): void {
    this.plot?.chart.dispose();
    part("line-card").hidden = true;
  }
}
