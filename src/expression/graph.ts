import { inputError } from "../support/errors.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import { CHOOSE, OPERATORS } from "./functions.ts";
import type { Operation } from "./functions.ts";
import { parseExpression } from "./parser.ts";
import type { Formula } from "./parser.ts";

/** What a term may depend on, as bits. The three lowest are the coordinates. */
export const DEPENDS = { place: 7, time: 8, state: 16 } as const;
/** Nested derivatives grow without bound. No case file within the size limit gets here otherwise. */
const MAX_TERMS = 400_000;

/** A constant, a variable, or an operation on earlier terms. */
export interface Term {
  readonly operation: Operation | null;
  readonly args: readonly number[];
  readonly variable: string | null;
  /** Of a constant. */
  readonly value: number;
  readonly dependence: number;
}

/** Expressions as numbered terms. Constants are folded, and a term that recurs is held once. */
export class Graph {
  readonly terms: Term[] = [];
  /** Where the formula in hand came from, for messages. */
  origin = "";
  private readonly numbers = new Map<string, number>();

  constant(value: number): number {
    const key = Object.is(value, -0) ? "-0" : String(value);
    return this.add(key, { operation: null, args: [], variable: null, value, dependence: 0 });
  }

  /** A coordinate, the time, or else a variable of the state. */
  variable(name: string): number {
    const axis = [...AXIS_NAMES, "t"].indexOf(name);
    const dependence = axis < 0 ? DEPENDS.state : 1 << axis;
    return this.add(`$${name}`, {
      operation: null,
      args: [],
      variable: name,
      value: NaN,
      dependence,
    });
  }

  apply(operation: Operation, args: readonly number[]): number {
    const [a, b = a, c = a] = args.map((arg) => this.terms[arg]);
    const dependence = a.dependence | b.dependence | c.dependence;
    if (dependence === 0) return this.constant(operation.apply(a.value, b.value, c.value));
    return this.add(`${operation.name}(${args.join()})`, {
      operation,
      args,
      variable: null,
      value: NaN,
      dependence,
    });
  }

  /** a ∘ b for one of + − × /, where a constant 0 or 1 drops out. So 0 × NaN is 0 here. */
  combine(symbol: "+" | "-" | "*" | "/", a: number, b: number): number {
    const [left, right] = [this.terms[a].value, this.terms[b].value];
    if (symbol === "*" && (left === 0 || right === 0)) return this.constant(0);
    if ((symbol === "/" && left === 0) || right === ("+-".includes(symbol) ? 0 : 1)) return a;
    if (left === { "+": 0, "*": 1, "-": NaN, "/": NaN }[symbol]) return b;
    return this.apply(OPERATORS.get(symbol) as Operation, [a, b]);
  }

  /** Adds a formula. `resolve` gives its names' terms, and `apply` its operations'. */
  build(
    formula: Formula,
    resolve: (name: string) => number,
    apply = (operation: Operation, args: number[]): number => this.apply(operation, args),
  ): number {
    const stack: number[] = [];
    for (const item of parseExpression(formula)) {
      if (typeof item === "number") stack.push(this.constant(item));
      else if (item === "pi") stack.push(this.constant(Math.PI));
      else if (typeof item === "string") stack.push(resolve(item));
      else stack.push(apply(item, stack.splice(-item.arity)));
    }
    return stack[0];
  }

  /** The terms that the outputs need, in an order fit for evaluation. It goes no deeper than a leaf. */
  reach(outputs: readonly number[], isLeaf: (term: number) => boolean = () => false): number[] {
    const found = new Set(outputs);
    for (const term of found)
      if (!isLeaf(term)) for (const arg of this.terms[term].args) found.add(arg);
    return [...found].sort((a, b) => a - b);
  }

  /** The exact derivative along an axis, of a term that does not depend on the state. */
  derivative(of: number, axis: number): number {
    const zero = this.constant(0);
    const isFlat = (term: number): boolean => (this.terms[term].dependence & (1 << axis)) === 0;
    const slopes = new Map<number, number>();
    for (const term of this.reach([of], isFlat)) {
      const { operation, args, variable } = this.terms[term];
      const inner = args.map((arg) => slopes.get(arg) ?? zero);
      if (isFlat(term)) continue;
      if (variable) slopes.set(term, this.constant(1));
      else if (operation === CHOOSE)
        slopes.set(term, this.apply(CHOOSE, [args[0], inner[1], inner[2]]));
      else slopes.set(term, this.chain(term, inner));
    }
    return slopes.get(of) ?? zero;
  }

  private chain(term: number, inner: readonly number[]): number {
    const { operation, args } = this.terms[term];
    const named = (name: string): number => (name === "r" ? term : args["ab".indexOf(name)]);
    return (operation?.slopes ?? []).reduce((sum: number, slope, i) => {
      if (this.terms[inner[i]].value === 0) return sum;
      const outer =
        typeof slope === "string"
          ? this.build({ text: slope, origin: "" }, named)
          : this.apply(slope(), args);
      return this.combine("+", sum, this.combine("*", outer, inner[i]));
    }, this.constant(0));
  }

  private add(key: string, term: Term): number {
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    if (this.terms.length === MAX_TERMS)
      throw inputError(
        `${this.origin}: the expression has grown past ${MAX_TERMS} terms. Nest fewer derivatives.`,
      );
    this.numbers.set(key, this.terms.length);
    return this.terms.push(term) - 1;
  }
}
