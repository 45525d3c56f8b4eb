import { gridOf } from "./case.ts";
import type { Case } from "./case.ts";
import { fieldTerms } from "./diagnostics.ts";
import { nodePosition } from "./initial/sampling.ts";
import { SLOPES } from "../expression/functions.ts";
import type { Operation } from "../expression/functions.ts";
import type { Split } from "../expression/split.ts";
import { STATE_VARIABLES, stateValues } from "../expression/state.ts";
import { NODE_SIZE } from "../physics/layout.ts";
import type { Nodes } from "../physics/layout.ts";
import { perLength, xiDerivative } from "../dg/derivative.ts";
import type { FieldName } from "../dg/fields.ts";
import type { Grid } from "../dg/grid.ts";
import type { Band } from "../dg/solver.ts";

/** A chunk has few enough nodes that all terms stay in the cache. */
const CHUNK_NODES = 512;

/** Evaluates terms at the nodes of whole elements, in f64, one operation at a time. */
export class FieldEvaluator {
  private readonly problem: Case;
  private readonly grid: Grid;
  private readonly split: Split;
  private readonly chunkElements: number;
  /** Each needed term's values on the chunk in hand, in an order fit for evaluation. */
  private readonly columns: Map<number, Float64Array>;
  private readonly variables: [index: number, column: Float64Array][];
  private results: Float64Array[] = [];

  static of(problem: Case, names: readonly FieldName[]): FieldEvaluator {
    return new FieldEvaluator(problem, fieldTerms(problem, names));
  }

  constructor(problem: Case, split: Split) {
    const { graph, outputs } = split;
    this.problem = problem;
    this.grid = gridOf(problem);
    this.split = split;
    this.chunkElements = Math.floor(CHUNK_NODES / this.grid.elementNodes);
    const needed = graph.reach(outputs, (term) => split.isGiven(term));
    this.columns = new Map(
      needed.map((term) => [term, new Float64Array(CHUNK_NODES).fill(graph.terms[term].value)]),
    );
    this.variables = [...this.columns]
      .map(([term, column]): [number, Float64Array] => [
        STATE_VARIABLES.indexOf(graph.terms[term].variable ?? ""),
        column,
      ])
      .filter(([index]) => index >= 0);
  }

  /** Each output at each node, until the next call. `nodes` starts with the grid's element number `first`. */
  evaluate(
    { nodes, current }: Pick<Band, "nodes" | "current">,
    first: number,
    t: number,
  ): Float64Array[] {
    const { split, grid } = this;
    const count = nodes.length / NODE_SIZE;
    if (!(this.results[0]?.length >= count))
      this.results = split.outputs.map(() => new Float64Array(count));
    const results = this.results.map((values) => values.subarray(0, count));
    split.atTime(t).forEach((value, i) => this.column(split.timeTerms[i]).fill(value));
    for (let from = 0; from < count; from += this.chunkElements * grid.elementNodes) {
      const size = Math.min(this.chunkElements * grid.elementNodes, count - from);
      const element = first + from / grid.elementNodes;
      this.load(nodes.subarray(from * NODE_SIZE), current?.subarray(3 * from), element, size);
      for (const [term, out] of this.columns) {
        const { operation, args } = split.graph.terms[term];
        if (!operation || split.isGiven(term)) continue;
        const inputs = args.map((arg) => this.column(arg));
        const axis = SLOPES.indexOf(operation);
        if (axis < 0) operate(operation, inputs, out, size);
        else this.differentiate(inputs[0], axis, element, out, size);
      }
      split.outputs.forEach((term, k) => results[k].set(this.column(term).subarray(0, size), from));
    }
    return results;
  }

  private column(term: number): Float64Array {
    return this.columns.get(term) as Float64Array;
  }

  private load(nodes: Nodes, current: Nodes | undefined, first: number, size: number): void {
    const { grid, split, variables } = this;
    const state = new Float64Array(STATE_VARIABLES.length);
    const places = split.placeTerms.map((term) => this.column(term));
    for (let n = 0; n < size; n++) {
      stateValues(this.problem.plasma, nodes, n * NODE_SIZE, state, current);
      for (let v = 0; v < variables.length; v++) variables[v][1][n] = state[variables[v][0]];
      if (places.length === 0) continue;
      const position = nodePosition(
        grid,
        first + Math.floor(n / grid.elementNodes),
        n % grid.elementNodes,
      );
      split.atPlace(position).forEach((value, i) => (places[i][n] = value));
    }
  }

  private differentiate(
    values: Float64Array,
    axis: number,
    first: number,
    out: Float64Array,
    size: number,
  ): void {
    const { grid } = this;
    for (let n = 0; n < size; n++) {
      const element = first + Math.floor(n / grid.elementNodes);
      out[n] = perLength(grid, element, axis, xiDerivative(grid, axis, values, n));
    }
  }
}

/** The commonest operations have loops of their own, which spares a call a node. */
function operate(
  { name, apply }: Operation,
  [a, b = a, c = a]: Float64Array[],
  out: Float64Array,
  size: number,
): void {
  if (name === "+") for (let n = 0; n < size; n++) out[n] = a[n] + b[n];
  else if (name === "*") for (let n = 0; n < size; n++) out[n] = a[n] * b[n];
  else if (name === "/") for (let n = 0; n < size; n++) out[n] = a[n] / b[n];
  else for (let n = 0; n < size; n++) out[n] = apply(a[n], b[n], c[n]);
}
