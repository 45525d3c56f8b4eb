import fc from "fast-check";
import { expect, test } from "vitest";
import { Program } from "../../src/expression/program.ts";
import { XpointError } from "../../src/support/errors.ts";

const formula = (text) => ({ text, origin: "key" });
const evaluate = (text, definitions = []) =>
  new Program(
    [formula(text)],
    { definitions: definitions.map(([name, body]) => [name, formula(body)]) },
    ["x", "y", "t"],
  ).evaluate([3, 0.5, 0], 2)[0];

test.each([
  ["-x^2", -9],
  ["2^3^2", 512],
  ["2**-t", 0.25],
  ["1 - 2 - 3", -4],
  ["8/2/2*3", 6],
  ["x < 3 ? 1 : x <= 3 ? 2 : 3", 2],
  ["x > 1 && y > 1 || t == 2", 1],
  ["x < 0 ? sqrt(-x) : 7", 7],
  ["1d-3 + .5 + 2.E1", 20.501],
  ["−2×π", -2 * Math.PI],
  ["sech(ln(2))", 0.8],
  ["erf(y)", 0.5204998778130465],
  ["erf(-x)", -0.9999779095030014],
  ["mod(-1, x) + atan2(0, 1) + MAX(x, y)", 5],
])("%s is %d", (text, value) => expect(evaluate(text)).toBeCloseTo(value, 13));

test("NaN in a condition is not taken for false", () =>
  expect(evaluate("sqrt(-x) > 0 ? 1 : 2")).toBeNaN());

test.each([
  ["2x", "Write products with *"],
  ["0 < x < 1", "do not chain"],
  ["sqtr(x)", 'Did you mean "sqrt"'],
  ["atan2(x)", "takes 2"],
  ["min(x)", "only [history]"],
  ["(x", "found the end"],
  ["1,5", "Decimals take a point"],
  ["x; }", "character 2"],
  ["constructor", "unknown name"],
  ["__proto__(1)", "unknown function"],
  ["(".repeat(100) + "1", "deeper than 64"],
  ["-".repeat(4000) + "1", "deeper than 64"],
  ["1+".repeat(3000) + "1", "longer than 4096"],
])("a mistake is named (%#)", (text, message) => expect(() => evaluate(text)).toThrow(message));

test("a definition is evaluated once, however often it is used", () => {
  const doubling = Array.from({ length: 200 }, (_, i) => [
    `a${i}`,
    i ? `a${i - 1} + a${i - 1}` : "x",
  ]);
  expect(evaluate("a199", doubling)).toBe(3 * 2 ** 199);
});

test("any text gives a number or a clear error", () => {
  const pieces = fc.constantFrom(
    ..."x y t pi 1 2.5 1e ( ) ( ) + - * / ^ ** ? : < == && , sin min erf __proto__ ${ # . π".split(
      " ",
    ),
  );
  const texts = fc.oneof(
    fc.array(pieces, { maxLength: 12 }).map((words) => words.join("")),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(texts, (text) => {
      try {
        return typeof evaluate(text) === "number";
      } catch (error) {
        return error instanceof XpointError;
      }
    }),
    { numRuns: 3000 },
  );
});
