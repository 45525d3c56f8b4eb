// Finds where formulas jump, which no slope at a node can show.
import { AXIS_NAMES } from "../../dg/grid.ts";
import type { Position } from "../../dg/grid.ts";
import { Compiler, VARIABLES } from "../../expression/compiler.ts";
import { DEPENDS } from "../../expression/graph.ts";
import type { Formula } from "../../expression/parser.ts";
import { Derivatives } from "../../expression/derivatives.ts";
import { Tape } from "../../expression/tape.ts";
import { gridOf } from "../case.ts";
import type { Case } from "../case.ts";
import { spreadCoordinates, spreadPositions } from "../initial/sampling.ts";

const HALVINGS = 30;
/** For each operation that can jump: what changes there, and what is constant along the jump. */
const SWITCHES: Readonly<Record<string, readonly [side: string, level: string]>> = {
  ...Object.fromEntries(["<", "<=", ">", ">="].map((test) => [test, ["r", "a - b"] as const])),
  ...Object.fromEntries(["sign", "floor", "ceil"].map((name) => [name, ["r", "a"] as const])),
  mod: ["floor(a/b)", "a/b"],
  atan2: ["a < 0", "a"],
};

/** A point on a surface where formulas change their branch. */
export interface Seam {
  /** Just before it, and just after. */
  readonly sides: readonly [Position, Position];
  /** Of unit length, with one component an axis. */
  readonly normal: readonly number[];
}

/** The seams that lie between neighbouring samples at the start. Smooth formulas cost no search. */
export function* seams(problem: Case, formulas: readonly Formula[]): Generator<Seam> {
  const compiler = new Compiler(problem, VARIABLES);
  const { graph } = compiler;
  const switches = graph.reach(formulas.map((each) => compiler.compile(each))).flatMap((term) => {
    const { operation, dependence } = graph.terms[term];
    const texts = SWITCHES[operation?.name ?? ""];
    if (!texts || !(dependence & DEPENDS.place) || dependence & DEPENDS.state) return [];
    return [
      texts.map((text) => graph.build({ text, origin: "" }, (name) => graph.part(term, name))),
    ];
  });
  if (switches.length === 0) return;
  const inputs = [[...AXIS_NAMES, "t"].map((name) => graph.variable(name))];
  const evaluator = (terms: number[]): ((position: Position) => Float64Array) => {
    const tape = new Tape(graph, terms, inputs);
    return (position) => {
      tape.load(0, [...position, problem.start]);
      return tape.run();
    };
  };
  const sidesAt = evaluator(switches.map(([side]) => side));
  const gradients = switches.map(([, level]) =>
    evaluator(problem.axes.map((_, axis) => new Derivatives(graph).along(level, axis))),
  );
  const grid = gridOf(problem);
  const positions = spreadPositions(grid);
  const sides = positions.map((position) => [...sidesAt(position)]);
  let stride = 1;
  for (const [axis, { length }] of spreadCoordinates(grid).entries()) {
    for (const [i, position] of positions.entries()) {
      if (Math.floor(i / stride) % length === length - 1) continue;
      const k = sides[i].findIndex((side, k) => Math.abs(side - sides[i + stride][k]) > 0);
      if (k < 0) continue;
      const isBefore = (x: number): boolean => sidesAt(position.with(axis, x))[k] === sides[i][k];
      let [from, to] = [position[axis], positions[i + stride][axis]];
      for (let n = 0; n < HALVINGS; n++) {
        const middle = (from + to) / 2;
        if (isBefore(middle)) from = middle;
        else to = middle;
      }
      // A step back from both ends passes over a guard that holds at one point only.
      [from, to] = [2 * from - to, 2 * to - from];
      if (!isBefore(from) || isBefore(to)) continue;
      const gradient = [...gradients[k](position.with(axis, from))];
      yield {
        sides: [position.with(axis, from), position.with(axis, to)],
        normal: gradient.map((slope) => slope / Math.hypot(...gradient)),
      };
    }
    stride *= length;
  }
}

/** By how much some values change across a seam, and the part of that vector along its normal. */
export function jumpAcross(
  { sides, normal }: Seam,
  valuesAt: (position: Position) => Float64Array,
): { jump: number[]; across: number } {
  const [before, after] = sides.map((position) => [...valuesAt(position)]);
  const jump = after.map((value, k) => value - before[k]);
  return { jump, across: normal.reduce((sum, n, axis) => sum + n * jump[axis], 0) };
}
