export interface Operation {
  readonly arity: number;
  readonly apply: (a: number, b: number, c: number) => number;
}

const unary = (apply: (a: number) => number): Operation => ({ arity: 1, apply });
const binary = (apply: (a: number, b: number) => number): Operation => ({ arity: 2, apply });

/** A test on NaN gives NaN, so that a mistake inside a condition is not taken for "false". */
const test = (holds: (a: number, b: number) => boolean): Operation =>
  binary((a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))));

export const NEGATE = unary((a) => -a);
export const CHOOSE: Operation = {
  arity: 3,
  apply: (condition, yes, no) => (Number.isNaN(condition) ? NaN : condition !== 0 ? yes : no),
};

export const OPERATORS: ReadonlyMap<string, Operation> = new Map([
  ["+", binary((a, b) => a + b)],
  ["-", binary((a, b) => a - b)],
  ["*", binary((a, b) => a * b)],
  ["/", binary((a, b) => a / b)],
  ["^", binary(Math.pow)],
  ["<", test((a, b) => a < b)],
  ["<=", test((a, b) => a <= b)],
  [">", test((a, b) => a > b)],
  [">=", test((a, b) => a >= b)],
  ["==", test((a, b) => a === b)],
  ["!=", test((a, b) => a !== b)],
  ["&&", binary((a, b) => CHOOSE.apply(a, CHOOSE.apply(b, 1, 0), 0))],
  ["||", binary((a, b) => CHOOSE.apply(a, 1, CHOOSE.apply(b, 1, 0)))],
]);

const FROM_MATH = [
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
  ...(["asinh", "acosh", "atanh", "exp", "log", "log10", "sqrt", "abs", "sign"] as const),
  ...(["floor", "ceil"] as const),
];

export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map([
  ...FROM_MATH.map((name) => [name, unary((a) => Math[name](a))] as const),
  ["ln", unary(Math.log)],
  ["sech", unary((a) => 1 / Math.cosh(a))],
  ["erf", unary(erf)],
  ["atan2", binary(Math.atan2)],
  ["pow", binary(Math.pow)],
  ["hypot", binary((a, b) => Math.hypot(a, b))],
  ["min", binary((a, b) => Math.min(a, b))],
  ["max", binary((a, b) => Math.max(a, b))],
  ["mod", binary((a, b) => a - b * Math.floor(a / b))],
]);

/** (2/√π) e^(−x²) Σ 2ⁿx^(2n+1)/(2n+1)!!, whose terms share a sign. Past 6 it is ±1 in f64. */
function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let term = x;
  let sum = x;
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}
