import { inputError } from "../../support/errors.ts";
import { COLUMNS } from "../../dg/fields.ts";
import type { Grid, Position, Rows } from "../../dg/grid.ts";
import { oncePer } from "../../support/memo.ts";
import { compileFormulas, gridOf } from "../case.ts";
import type { Case } from "../case.ts";
import { Drives } from "../drives.ts";
import type { Program } from "../../expression/program.ts";
import { describePosition, forEachNode, nodePosition } from "./sampling.ts";

/** A normal field below this share of the field on the same walls is the round-off of a zero. */
const ROUND_OFF = 1e-13;
const BX = COLUMNS.indexOf("bx");
export const NO_CHANNEL = -1;

/**
 * What a case fixes at each node for the whole run: the background charge, the drives' terms of
 * place alone, and on a wall the normal field that it starts with. Each has a channel only where the case needs it.
 */
export class FixedData {
  readonly channels: number;
  readonly backgroundChannel: number;
  readonly firstPlaceChannel: number;
  /** By axis. */
  readonly wallChannels: readonly number[];
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly field: Program;
  private readonly background: Program | null;

  static readonly of = oncePer((problem: Case): FixedData => new FixedData(problem));

  private constructor(problem: Case) {
    this.problem = problem;
    this.grid = gridOf(problem);
    this.field = compileFormulas(problem, problem.initial.slice(BX, BX + 3));
    this.background = problem.background && compileFormulas(problem, [problem.background]);
    let channels = 0;
    this.backgroundChannel = this.background ? channels++ : NO_CHANNEL;
    this.firstPlaceChannel = channels;
    channels += Drives.of(problem).split.placeTerms.length;
    this.wallChannels = problem.axes.map((_, axis) =>
      this.threadsWalls(axis) ? channels++ : NO_CHANNEL,
    );
    this.channels = channels;
  }

  backgroundAt(position: Position): number {
    const [charge] = this.background?.evaluate(position, NaN) ?? [0];
    if (Number.isFinite(charge)) return charge;
    throw inputError(
      `${this.problem.background?.origin}: must be finite, but is ${charge} at ${describePosition(this.grid, position)}.`,
    );
  }

  /** `channels` numbers for each node of the rows. A wall's channel is 0 off the wall. */
  values(rows: Rows): Float64Array {
    const { grid, channels, backgroundChannel } = this;
    const values = new Float64Array(rows.count * grid.rowNodes * channels);
    if (backgroundChannel !== NO_CHANNEL) {
      forEachNode(grid, rows, (node, position) => {
        values[node * channels + backgroundChannel] = this.backgroundAt(position);
      });
    }
    const { split } = Drives.of(this.problem);
    if (split.placeTerms.length > 0) {
      forEachNode(grid, rows, (node, position) =>
        values.set(split.atPlace(position), node * channels + this.firstPlaceChannel),
      );
    }
    this.wallChannels.forEach((channel, axis) => {
      if (channel === NO_CHANNEL) return;
      this.forEachWallNode(rows, axis, (node, b) => (values[node * channels + channel] = b[axis]));
    });
    return values;
  }

  /** Calls `visit` with each node of the rows on the walls across an axis, and its initial B. */
  forEachWallNode(rows: Rows, axis: number, visit: (node: number, b: Float64Array) => void): void {
    const { grid, problem } = this;
    const first = rows.first * grid.rowElements;
    grid.axes[axis].boundary.forEach((boundary, side) => {
      if (boundary !== "wall") return;
      for (let element = first; element < first + rows.count * grid.rowElements; element++) {
        if (!grid.isAtEdge(element, axis, side)) continue;
        for (const start of grid.lineStarts[axis]) {
          const node = grid.faceNode(start, axis, side);
          const b = this.field.evaluate(nodePosition(grid, element, node), problem.start);
          visit((element - first) * grid.elementNodes + node, b);
        }
      }
    });
  }

  private threadsWalls(axis: number): boolean {
    let [normal, whole] = [0, 0];
    this.forEachWallNode(this.grid.allRows, axis, (_, b) => {
      normal = Math.max(normal, Math.abs(b[axis]));
      whole = Math.max(whole, Math.hypot(...b));
    });
    return normal > ROUND_OFF * whole;
  }
}
