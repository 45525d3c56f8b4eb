import { AXIS_NAMES } from "../dg/grid.ts";
import type { Position } from "../dg/grid.ts";
import { Compiler } from "./compiler.ts";
import type { Context, Variable } from "./compiler.ts";
import { DEPENDS } from "./graph.ts";
import type { Formula } from "./parser.ts";
import { PlaceTape } from "./place-tape.ts";
import { STATE_VARIABLES } from "./state.ts";

/** Formulas, ready to be evaluated whole at one point after another, in f64. */
export class Program {
  /** The definitions that the formulas need. */
  readonly used: readonly string[];
  private readonly dependence: number;
  private readonly tape: PlaceTape;
  private readonly time = new Float64Array(1);

  constructor(formulas: readonly Formula[], context: Context, variables: readonly Variable[]) {
    const compiler = new Compiler(context, variables);
    const { graph } = compiler;
    const outputs = formulas.map((formula) => compiler.compile(formula));
    const inputs = [AXIS_NAMES, ["t"], STATE_VARIABLES].map((names) =>
      names.map((name) => graph.variable(name)),
    );
    this.used = [...compiler.used.keys()];
    this.dependence = outputs.reduce((bits, term) => bits | graph.terms[term].dependence, 0);
    this.tape = new PlaceTape(graph, outputs, inputs);
  }

  get isConstant(): boolean {
    return this.dependence === 0;
  }

  variesAlong(axis: number): boolean {
    return (this.dependence & (1 << axis)) !== 0;
  }

  get variesInTime(): boolean {
    return (this.dependence & DEPENDS.time) !== 0;
  }

  /** Each formula's value. `state` has the STATE_VARIABLES. The next call overwrites the array. */
  evaluate(position: Position, t: number, state?: Float64Array): Float64Array {
    const { tape, time } = this;
    time[0] = t;
    tape.load(1, time);
    if (state) tape.load(2, state);
    return tape.at(position);
  }
}
