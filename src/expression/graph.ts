import { inputError } from "../support/errors.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import type { Axis } from "../dg/grid.ts";
import { OPERATORS } from "./functions.ts";
import type { Operation } from "./functions.ts";
import { parseExpression } from "./parser.ts";
import type { Formula } from "./parser.ts";

/** What a term may depend on, as bits. The three lowest are the coordinates. */
export const DEPENDS = { place: 7, time: 8, state: 16 } as const;
/** Nested derivatives grow without bound. No case file within the size limit gets here otherwise. */
const MAX_TERMS = 400_000;
const TIMES = OPERATORS.get("*") as Operation;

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
  /** The terms that are the slope of a `c ? a : b`, and so know only the branch in hand. */
  readonly choiceSlopes = new Set<number>();
  /** Those of the coordinates, where they are known. */
  readonly axes: readonly Axis[];
  private readonly numbers = new Map<string, number>();

  constructor(axes: readonly Axis[] = []) {
    this.axes = axes;
  }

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

  /** The same terms, with some of the state's terms replaced by others. */
  substitute(outputs: readonly number[], replacements: ReadonlyMap<number, number>): number[] {
    const found = new Map(replacements);
    const replaced = (term: number): number => found.get(term) ?? term;
    for (const term of this.reach(outputs, (each) => replacements.has(each))) {
      const { operation, args } = this.terms[term];
      if (operation && !found.has(term)) found.set(term, this.apply(operation, args.map(replaced)));
    }
    return outputs.map(replaced);
  }

  /** A term's argument "a" or "b", or its result "r". */
  part(term: number, name: string): number {
    return name === "r" ? term : this.terms[term].args["ab".indexOf(name)];
  }

  /** A term of the same value that no other expression shares. A constant stays as it is. */
  alias(term: number, key: string): number {
    if (this.terms[term].dependence === 0) return term;
    return this.add(key, this.terms[this.apply(TIMES, [term, this.constant(1)])]);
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
