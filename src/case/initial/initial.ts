import { FIELD, FIELD_VARIABLES, FLUID_VARIABLES, NODE_SIZE } from "../../physics/layout.ts";
import { squaredNorm } from "../../physics/layout.ts";
import type { Plasma } from "../../physics/layout.ts";
import { conserved } from "../../physics/state.ts";
import { inputError } from "../../support/errors.ts";
import type { Grid, Position, Rows } from "../../dg/grid.ts";
import type { Band } from "../../dg/solver.ts";
import { compileFormulas, dataOf } from "../case.ts";
import type { Case } from "../case.ts";
import { describePosition, forEachNode, spreadPositions } from "./sampling.ts";

/** A value of one of COLUMNS that no plasma can have. */
export interface Fault {
  readonly column: number;
  readonly problem: string;
}

const u = [0, 0, 0];

/** Checks the 18 primitive variables of a point, and writes them to a node as conserved ones. */
export function conserve(
  plasma: Plasma,
  fourVelocity: readonly boolean[],
  values: Float64Array,
  nodes: Float64Array,
  node: number,
): Fault | null {
  for (let column = 0; column < values.length; column++) {
    if (!Number.isFinite(values[column]))
      return { column, problem: `must be finite, but is ${values[column]}` };
  }
  for (let s = 0; s < 2; s++) {
    const first = s * FLUID_VARIABLES;
    const rho = values[first];
    const p = values[first + 4];
    const speed2 = squaredNorm(values, first + 1);
    if (rho <= 0) return { column: first, problem: `the density must be above 0, but is ${rho}` };
    if (p <= 0) return { column: first + 4, problem: `the pressure must be above 0, but is ${p}` };
    if (!fourVelocity[s] && speed2 >= 1) {
      const sizes = [1, 2, 3].map((k) => Math.abs(values[first + k]));
      const column = first + 1 + sizes.indexOf(Math.max(...sizes));
      return {
        column,
        problem: `the speed must be below 1, that of light, but is ${Math.sqrt(speed2)}`,
      };
    }
    const toFourVelocity = fourVelocity[s] ? 1 : 1 / Math.sqrt(1 - speed2);
    for (let k = 0; k < 3; k++) u[k] = toFourVelocity * values[first + 1 + k];
    conserved(plasma.species[s], rho, u, p, nodes, node);
  }
  for (let k = 0; k < FIELD_VARIABLES; k++)
    nodes[node + FIELD + k] = values[2 * FLUID_VARIABLES + k];
  return null;
}

/** The initial data at one point, as primitive variables and as a node. */
export interface Sample {
  readonly position: Position;
  readonly values: Float64Array;
  readonly node: Float64Array;
}

/** Several checks look at one case in turn. A sweep's cases would be too many to keep them all. */
let sampled: { problem: Case; samples: readonly Sample[] } | null = null;

/** A case's initial data, in f64. */
export class InitialState {
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly program;

  constructor(problem: Case, grid: Grid) {
    this.problem = problem;
    this.grid = grid;
    this.program = compileFormulas(problem, problem.initial);
  }

  /** The 18 primitive variables at a point, unchecked. The next call overwrites them. */
  valuesAt(position: Position): Float64Array {
    return this.program.evaluate(position, this.problem.start);
  }

  /** Returns the primitive variables, as `valuesAt` does. */
  writeNode(position: Position, nodes: Float64Array, node: number): Float64Array {
    const { plasma, fourVelocity, initial } = this.problem;
    const values = this.valuesAt(position);
    const fault = conserve(plasma, fourVelocity, values, nodes, node);
    if (!fault) return values;
    const place = describePosition(this.grid, position);
    const { used } = compileFormulas(this.problem, [initial[fault.column]]);
    const [curved] =
      dataOf(this.problem).find(([name, { isLinear }]) => !isLinear && used.includes(name)) ?? [];
    const remedy = curved
      ? ` If the array itself is sound, its interpolation overshoots beside a jump: set data.${curved}.interpolation = "linear".`
      : "";
    throw inputError(`${initial[fault.column].origin}: ${fault.problem} at ${place}.${remedy}`);
  }

  /** A few thousand of the grid's nodes, so that a look at them is quick on any grid. */
  samples(): readonly Sample[] {
    const { problem } = this;
    if (sampled?.problem === problem) return sampled.samples;
    const positions = spreadPositions(this.grid);
    const size = NODE_SIZE + problem.initial.length;
    const memory = new Float64Array(positions.length * size);
    const samples = positions.map((position, i) => {
      const node = memory.subarray(i * size, i * size + NODE_SIZE);
      const values = memory.subarray(i * size + NODE_SIZE, (i + 1) * size);
      values.set(this.writeNode(position, node, 0));
      return { position, values, node };
    });
    sampled = { problem, samples };
    return samples;
  }

  /** Each band takes the memory of the one before. */
  *bands(rows: Rows): Generator<Band> {
    const bands = this.grid.bands(rows);
    const rowSize = this.grid.rowNodes * NODE_SIZE;
    const memory = new Float64Array(Math.ceil(rows.count / bands.length) * rowSize);
    for (const band of bands) yield this.band(band, memory.subarray(0, band.count * rowSize));
  }

  band(rows: Rows, nodes = new Float64Array(rows.count * this.grid.rowNodes * NODE_SIZE)): Band {
    forEachNode(this.grid, rows, (node, position) =>
      this.writeNode(position, nodes, node * NODE_SIZE),
    );
    return { ...rows, nodes, activity: new Float32Array(rows.count * this.grid.rowElements) };
  }
}
