import type { Position } from "../dg/grid.ts";
import type { Graph } from "./graph.ts";
import { Tape } from "./tape.ts";

/** A limit is found from points this fraction of a cell away, and twice as far. */
const REACH = 1e-3;
/** A value that is this much larger at half the distance has a pole, and no limit. */
const POLE = 1.01;

/**
 * A tape whose first inputs are the coordinates. On an axis, where a formula or its slope is 0/0, it
 * gives the limit. So it does where a guard such as `r > 0 ? … : 0` would drop a term of the slope.
 */
export class PlaceTape extends Tape {
  private readonly widths: readonly number[];
  /** For each output, whether it holds the slope of a choice. */
  private readonly isGuarded: readonly boolean[];
  /** The radii on which those depend. */
  private readonly radii: Tape | null;

  constructor(graph: Graph, outputs: readonly number[], inputs: readonly (readonly number[])[]) {
    super(graph, outputs, inputs);
    const { choiceSlopes, terms } = graph;
    this.widths = graph.axes.map(({ low, high, cells }) => (high - low) / cells);
    this.isGuarded = outputs.map(
      (output) => choiceSlopes.size > 0 && graph.reach([output]).some((t) => choiceSlopes.has(t)),
    );
    const radii = graph
      .reach(outputs.filter((_, k) => this.isGuarded[k]))
      .filter((term) => /^(hypot|sqrt)$/.test(terms[term].operation?.name ?? ""));
    this.radii = radii.length > 0 ? new Tape(graph, radii, inputs) : null;
  }

  override load(group: number, values: ArrayLike<number>, offset = 0): void {
    super.load(group, values, offset);
    this.radii?.load(group, values, offset);
  }

  /** The outputs. The next call overwrites the array. */
  at(position: Position): Float64Array {
    this.load(0, position);
    const values = this.run();
    const isOnAxis = this.radii?.run().includes(0) ?? false;
    if (!(isOnAxis || values.includes(NaN)) || this.widths.length === 0) return values;

    const own = values.slice();
    // Where a formula is NaN beside the point too, one look spares the whole search.
    const beside = this.atCorner(position, 1, 0);
    const suspects = [...own.keys()].filter(
      (k) => (Number.isNaN(own[k]) || (isOnAxis && this.isGuarded[k])) && !Number.isNaN(beside[k]),
    );
    const corners = suspects.length > 0 ? [...Array(2 ** this.widths.length).keys()] : [];
    const boxes = [1, 2].map((size) =>
      corners.map((c) => this.atCorner(position, size, c).slice()),
    );
    values.set(own);
    for (const k of suspects) {
      const [near, far] = boxes.map((box) => box.map((corner) => corner[k]));
      const [least, most] = [Math.min(...near, ...far), Math.max(...near, ...far)];
      const fitsIn = Math.max(least - own[k], own[k] - most) <= 2 * (most - least);
      // Richardson's extrapolation takes the square of the distance out of the means.
      if (!fitsIn && largest(near) <= POLE * largest(far))
        values[k] = (4 * mean(near) - mean(far)) / 3;
    }
    return values;
  }

  /** The outputs at a corner of a small box around a point. */
  private atCorner(position: Position, size: number, corner: number): Float64Array {
    const distance = size * REACH * Math.min(...this.widths);
    const shifted = position.map((x, axis) => x + ((corner >> axis) & 1 ? distance : -distance));
    this.load(0, shifted);
    return this.run();
  }
}

const largest = (values: number[]): number => Math.max(...values.map(Math.abs));
const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
