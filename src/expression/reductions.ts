// Takes the formulas of [history] apart: into what a solver reduces over its nodes, what the host
// reads at single points, and the arithmetic that joins those numbers.
import { inputError } from "../support/errors.ts";
import { AXIS_NAMES, Grid } from "../dg/grid.ts";
import type { Axis } from "../dg/grid.ts";
import type { Order } from "../dg/lobatto.ts";
import { Compiler, VARIABLES } from "./compiler.ts";
import type { Context, Definitions } from "./compiler.ts";
import { STATE_VARIABLES } from "./state.ts";
import { Tape } from "./tape.ts";
import { projectedWave } from "./waves.ts";

/** ∫f dV, the largest f, or the integral over the other axes of (∫f dx)². */
export type Fold = "sum" | "max" | "lineSquare";

interface Reduced {
  readonly term: number;
  /** The variable that stands for the result. */
  readonly result: number;
}

/** Each by the terms f, c = cos kx and s = sin kx, the volume V, and the length L along x. */
const RECIPES: Record<string, { folds: [Fold, string][]; value: string }> = {
  integral: { folds: [["sum", "f"]], value: "a" },
  mean: { folds: [["sum", "f"]], value: "a/V" },
  rms: { folds: [["sum", "f*f"]], value: "sqrt(a/V)" },
  max: { folds: [["max", "f"]], value: "a" },
  min: { folds: [["max", "-f"]], value: "-a" },
  mode: {
    folds: [
      ["lineSquare", "f*c"],
      ["lineSquare", "f*s"],
    ],
    value: "(k == 0 ? 1 : 2)*sqrt((a + b)/(V*L))",
  },
  // In 1D the one line may lie on several ranks, so its sums are squared last.
  "mode in 1D": {
    folds: [
      ["sum", "f*c"],
      ["sum", "f*s"],
    ],
    value: "(k == 0 ? 1 : 2)*hypot(a, b)/L",
  },
};

export class Reductions {
  readonly compiler: Compiler;
  readonly folds: (Reduced & { fold: Fold })[] = [];
  readonly points: (Reduced & { position: number[] })[] = [];
  private readonly grid: Grid;
  private readonly tape: Tape;

  constructor(context: Context & { axes: readonly Axis[]; order: Order }, columns: Definitions) {
    this.grid = new Grid(context.axes, context.order);
    this.compiler = new Compiler(context, VARIABLES, {
      wrapsPhases: true,
      differentiatesFields: true,
      reduce: (name, args, origin) => this.reduce(name, args, origin),
    });
    const { graph } = this.compiler;
    const outputs = columns.map(([, formula]) => {
      const term = this.compiler.compile(formula);
      if (this.variablesOf(term).some((name) => [...AXIS_NAMES, ...STATE_VARIABLES].includes(name)))
        throw inputError(
          `${formula.origin}: must be one number, but varies with position. Use integral, mean, rms, min, max, at or mode, as in "mean(bz)".`,
        );
      return term;
    });
    const results = [this.folds, this.points].map((all) => all.map(({ result }) => result));
    this.tape = new Tape(graph, outputs, [...results, [graph.variable("t")]]);
  }

  /** The columns, from each solver's folds over its own rows and from the points' values. */
  values(t: number, parts: readonly (readonly number[])[], atPoints: readonly number[]): number[] {
    const folded = this.folds.map(({ fold }, k) =>
      parts.map((part) => part[k]).reduce((a, b) => (fold === "max" ? Math.max(a, b) : a + b)),
    );
    [folded, atPoints, [t]].forEach((values, group) => this.tape.load(group, values));
    return [...this.tape.run()];
  }

  private reduce(name: string, [f, ...rest]: readonly number[], origin: string): number {
    const { graph } = this.compiler;
    if (this.variablesOf(f).some((variable) => variable.startsWith("result")))
      throw inputError(
        `${origin}: ${name} cannot hold another reduction. Combine their results instead.`,
      );
    const constants = rest.map((term) => graph.terms[term].value);
    if (name === "at") return this.point(f, constants, origin);
    const [m = 0] = constants;
    if (!(Number.isInteger(m) && m >= 0))
      throw inputError(
        `${origin}: the number of a mode must be a constant whole number, 0 or more.`,
      );
    const extents = this.grid.axes.map(({ low, high }) => high - low);
    const k = (2 * Math.PI * m) / extents[0];
    const terms: Record<string, number> = {
      f,
      x: graph.variable("x"),
      k: graph.constant(k),
      L: graph.constant(extents[0]),
      V: graph.constant(extents.reduce((a, b) => a * b)),
    };
    const build = (text: string): number =>
      graph.build({ text, origin }, (symbol) => terms[symbol]);
    if (name === "mode") {
      const { faces, cells } = this.grid.axes[0];
      // The nodes' quadrature keeps waves apart only on even cells, with over two to a wavelength.
      const isOrthogonal = m === 0 || (!faces && 2 * m < cells);
      [terms.c, terms.s] = ["cos(k*x)", "sin(k*x)"].map((text, i) =>
        isOrthogonal
          ? build(text)
          : graph.apply(projectedWave(this.grid, k, (i * Math.PI) / 2), [terms.x]),
      );
    }
    const { folds, value } = RECIPES[name === "mode" && extents.length === 1 ? "mode in 1D" : name];
    [terms.a, terms.b] = folds.map(([fold, text]) => {
      const term = build(text);
      const result = graph.variable(`result ${fold} ${term}`);
      if (!this.folds.some((known) => known.result === result))
        this.folds.push({ fold, term, result });
      return result;
    });
    return build(value);
  }

  private point(term: number, position: number[], origin: string): number {
    const { axes } = this.grid;
    if (position.length !== axes.length)
      throw inputError(
        `${origin}: in ${axes.length}D, write at(field, ${AXIS_NAMES.slice(0, axes.length).join(", ")}).`,
      );
    axes.forEach(({ low, high }, axis) => {
      if (!(position[axis] >= low && position[axis] <= high))
        throw inputError(
          `${origin}: at needs a constant ${AXIS_NAMES[axis]} from ${low} to ${high}.`,
        );
    });
    const result = this.compiler.graph.variable(`result at ${this.points.length}`);
    this.points.push({ term, position, result });
    return result;
  }

  private variablesOf(term: number): string[] {
    const { graph } = this.compiler;
    return graph.reach([term]).flatMap((each) => graph.terms[each].variable ?? []);
  }
}
