import { AXIS_NAMES } from "../dg/grid.ts";
import type { Position } from "../dg/grid.ts";
import { DEPENDS } from "./graph.ts";
import type { Graph } from "./graph.ts";
import { PlaceTape } from "./place-tape.ts";
import { Tape } from "./tape.ts";

/**
 * Terms split by what they depend on. Those of place alone are found once a node, and those of time
 * alone once a stage, both on the host. Only the rest is left for each node in each stage.
 */
export class Split {
  readonly graph: Graph;
  readonly outputs: readonly number[];
  readonly placeTerms: readonly number[];
  readonly timeTerms: readonly number[];
  private readonly placeTape: PlaceTape;
  private readonly timeTape: Tape;

  constructor(graph: Graph, outputs: readonly number[]) {
    this.graph = graph;
    this.outputs = outputs;
    const needed = graph.reach(outputs, (term) => this.isGiven(term));
    [this.placeTerms, this.timeTerms] = [DEPENDS.place, DEPENDS.time].map((bits) =>
      needed.filter((term) => this.isGiven(term) && graph.terms[term].dependence & bits),
    );
    this.placeTape = new PlaceTape(graph, this.placeTerms, [
      AXIS_NAMES.map((name) => graph.variable(name)),
    ]);
    this.timeTape = new Tape(graph, this.timeTerms, [[graph.variable("t")]]);
  }

  /** Whether a term is a constant, or one that the host finds. */
  isGiven(term: number): boolean {
    const { dependence } = this.graph.terms[term];
    return dependence === DEPENDS.time || (dependence & ~DEPENDS.place) === 0;
  }

  /** The next call overwrites the array, as for `atTime`. */
  atPlace(position: Position): Float64Array {
    return this.placeTape.at(position);
  }

  atTime(t: number): Float64Array {
    this.timeTape.load(0, [t]);
    return this.timeTape.run();
  }
}
