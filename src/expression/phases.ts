// In f32, sin(kx − ωt) would lose its phase as t grows. So the parts of such an argument that depend
// on place alone and on time alone are each cut to one period first, in f64 on the host.
import { WRAP } from "./functions.ts";
import type { Operation } from "./functions.ts";
import { DEPENDS } from "./graph.ts";
import type { Graph } from "./graph.ts";

/** Sums are taken apart this many terms far at most. */
const MOST_VISITS = 256;

/** What depends on place alone, on time alone, and the rest. They sum to the term. */
type Parts = readonly number[];

/** The arguments, with a periodic function's first one rewritten as above. */
export function withWrappedPhase(
  graph: Graph,
  { name }: Operation,
  args: readonly number[],
): readonly number[] {
  const period = ["sin", "cos", "tan"].includes(name)
    ? 2 * Math.PI
    : name === "mod"
      ? graph.terms[args[1]].value
      : NaN;
  if (Number.isNaN(period) || partOf(graph, args[0]) < 2) return args;
  const [place, time, rest] = separate(graph, args[0], { visits: 0 });
  const [near, recent] = [place, time].map((part) =>
    graph.apply(WRAP, [part, graph.constant(period)]),
  );
  return args.with(0, graph.combine("+", graph.combine("+", near, recent), rest));
}

function partOf(graph: Graph, term: number): number {
  const { dependence } = graph.terms[term];
  return (dependence & ~DEPENDS.time) === 0 ? 1 : (dependence & ~DEPENDS.place) === 0 ? 0 : 2;
}

function separate(graph: Graph, term: number, budget: { visits: number }): Parts {
  const { operation, args } = graph.terms[term];
  const part = partOf(graph, term);
  const name = part === 2 && budget.visits++ < MOST_VISITS ? operation?.name : null;
  const inner = (i: number): Parts => separate(graph, args[i], budget);
  const isConstant = (i: number): boolean => graph.terms[args[i]].dependence === 0;
  if (name === "+" || name === "-") {
    const [left, right] = [inner(0), inner(1)];
    return left.map((a, k) => graph.combine(name, a, right[k]));
  }
  if (name === "negate") return inner(0).map((a) => graph.combine("*", a, graph.constant(-1)));
  if ((name === "*" || name === "/") && isConstant(1))
    return inner(0).map((a) => graph.combine(name, a, args[1]));
  if (name === "*" && isConstant(0)) return inner(1).map((b) => graph.combine(name, args[0], b));
  return [0, 1, 2].map((k) => (k === part ? term : graph.constant(0)));
}
