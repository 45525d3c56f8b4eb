import type { Operation } from "./functions.ts";
import type { Graph } from "./graph.ts";

/** Evaluates some of a graph's terms in f64, from others whose values are given. */
export class Tape {
  private readonly slots: Float64Array;
  /** For each group of inputs, pairs of a place in the group and the slot that it fills. */
  private readonly loads: Int32Array[];
  private readonly operations: Operation["apply"][] = [];
  /** For each operation, its three arguments' slots and then its own. */
  private readonly wiring: Int32Array;
  private readonly results: Int32Array;
  private readonly values: Float64Array;

  constructor(graph: Graph, outputs: readonly number[], inputs: readonly (readonly number[])[]) {
    const given = new Set(inputs.flat());
    const needed = graph.reach(outputs, (term) => given.has(term));
    const slots = new Map(needed.map((term, slot) => [term, slot]));
    const slotOf = (term: number): number => slots.get(term) as number;
    const wiring: number[] = [];
    for (const term of needed) {
      const { operation, args } = graph.terms[term];
      if (!operation || given.has(term)) continue;
      const [a, b = a, c = a] = args.map(slotOf);
      this.operations.push(operation.apply);
      wiring.push(a, b, c, slotOf(term));
    }
    this.slots = Float64Array.from(needed, (term) => graph.terms[term].value);
    this.loads = inputs.map((group) =>
      Int32Array.from(group.flatMap((term, i) => (slots.has(term) ? [i, slotOf(term)] : []))),
    );
    this.wiring = Int32Array.from(wiring);
    this.results = Int32Array.from(outputs, slotOf);
    this.values = new Float64Array(outputs.length);
  }

  needs(group: number): boolean {
    return this.loads[group].length > 0;
  }

  /** Takes one group of inputs, from `offset` on. They stay until the group is loaded again. */
  load(group: number, values: ArrayLike<number>, offset = 0): void {
    const pairs = this.loads[group];
    for (let i = 0; i < pairs.length; i += 2) this.slots[pairs[i + 1]] = values[offset + pairs[i]];
  }

  /** The outputs. The next call overwrites the array. */
  run(): Float64Array {
    const { slots, operations, wiring, results, values } = this;
    for (let i = 0, at = 0; i < operations.length; i++, at += 4)
      slots[wiring[at + 3]] = operations[i](
        slots[wiring[at]],
        slots[wiring[at + 1]],
        slots[wiring[at + 2]],
      );
    for (let i = 0; i < results.length; i++) values[i] = slots[results[i]];
    return values;
  }
}
