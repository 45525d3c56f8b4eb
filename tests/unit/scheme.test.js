import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { nextStop } from "../../src/run/timeline.ts";
import { splitRows } from "../../src/dg/grid.ts";
import { ORDERS, lobatto } from "../../src/dg/lobatto.ts";
import { assignRegisters, registerCount, rungeKuttaStages } from "../../src/dg/runge-kutta.ts";
import { nextStep } from "../../src/dg/time-step.ts";
import { builtIn } from "../../validation/problems.ts";
import { between, decades, distance, dot, several } from "../support/states.js";

const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
const times = (a, b) => a.map((value, i) => value * b[i]);

describe.each(ORDERS)("order %i", (order) => {
  const { nodes, weights, derivative, integral, toModal } = lobatto(order);
  const vectors = several(between(-1, 1), order);

  test("the derivative sums by parts", () => {
    fc.assert(
      fc.property(vectors, vectors, (u, v) => {
        const parts =
          dot(times(weights, u), apply(derivative, v)) +
          dot(times(weights, v), apply(derivative, u));
        expect(parts).toBeCloseTo(u.at(-1) * v.at(-1) - u[0] * v[0], 13);
      }),
    );
  });

  test("the operators are exact on polynomials of the element's degree", () => {
    fc.assert(
      fc.property(vectors, (coefficients) => {
        const sample = (term) =>
          nodes.map((x) =>
            dot(
              coefficients,
              coefficients.map((_, n) => term(x, n)),
            ),
          );
        const values = sample((x, n) => x ** n);
        expect(
          distance(
            apply(derivative, values),
            sample((x, n) => (n ? n * x ** (n - 1) : 0)),
          ),
        ).toBeLessThan(1e-13);
        expect(
          distance(
            apply(integral, values),
            sample((x, n) => (x ** (n + 1) - (-1) ** (n + 1)) / (n + 1)),
          ),
        ).toBeLessThan(1e-13);
        // Parseval, against ∫(Σ cₙxⁿ)².
        const square = coefficients.flatMap((a, n) =>
          coefficients.map((b, m) => ((n + m) % 2 ? 0 : (2 * a * b) / (n + m + 1))),
        );
        const modes = apply(toModal, values);
        expect(dot(modes, modes)).toBeCloseTo(
          square.reduce((a, b) => a + b),
          12,
        );
      }),
    );
  });

  test("the Runge-Kutta weights meet the order conditions to round-off", () => {
    const stages = rungeKuttaStages(order);
    const rows = [stages.map(() => 0)];
    stages.forEach(({ start, second, slope }, i) => {
      rows.push(
        rows[i].map(
          (a, j) =>
            (1 - start - second) * a + (second && second * rows[2][j]) + (i === j ? slope : 0),
        ),
      );
    });
    const b = rows.pop();
    const c = apply(
      rows,
      stages.map(() => 1),
    );
    const ac = apply(rows, c);
    const trees = [
      [1, c.map(() => 1), 1],
      [2, c, 2],
      [3, times(c, c), 3],
      [3, ac, 6],
      [4, times(c, times(c, c)), 4],
      [4, times(c, ac), 8],
      [4, apply(rows, times(c, c)), 12],
      [4, apply(rows, ac), 24],
    ];
    for (const [, vector, density] of trees.filter(([size]) => size <= order))
      expect(Math.abs(dot(b, vector) - 1 / density)).toBeLessThan(5e-16);
    expect(
      distance(
        stages.map(({ time }) => time),
        c,
      ),
    ).toBeLessThan(1e-15);
  });

  test("no stage writes a register that it or a later stage reads", () => {
    for (let first = 0; first < registerCount(order); first++) {
      const holds = { [first]: 0 };
      assignRegisters(order, first).forEach(({ start, second, input, output }, i) => {
        expect([holds[start], holds[input]]).toEqual([0, i]);
        if (rungeKuttaStages(order)[i].second) expect(holds[second]).toBe(2);
        expect([start, second, input, registerCount(order)]).not.toContain(output);
        holds[output] = i + 1;
      });
    }
  });
});

test("steps are equal, and land on their target", () => {
  fc.assert(
    fc.property(between(-5, 5), decades(0.01, 3), decades(0.01, 3), (from, span, longest) => {
      const sizes = [];
      let t = from;
      for (; t < from + span; t = nextStep(t, from + span, longest).end)
        sizes.push(nextStep(t, from + span, longest).dt);
      expect(t).toBe(from + span);
      expect(Math.max(...sizes)).toBeLessThanOrEqual(longest * (1 + 1e-8));
      expect(Math.max(...sizes) / Math.min(...sizes)).toBeCloseTo(1, 8);
    }),
  );
});

test("output times that differ by round-off are one stop, and the end has every output", () => {
  const intervals = { "output.history_every": 0.1, "output.snapshot_every": 0.3, "time.end": 0.45 };
  const problem = builtIn("gem", [4, 4], 3, intervals);
  const stops = [];
  for (let t = 0; t < problem.end; t = stops.at(-1).t) stops.push(nextStop(problem, t));
  expect(stops.map(({ t, due }) => `${t} ${due}`)).toEqual([
    "0.1 history",
    "0.2 history",
    "0.3 history,snapshot",
    "0.4 history",
    "0.45 history,snapshot,checkpoint",
  ]);
});

test("rows split into uneven parts with no gap", () => {
  expect(splitRows({ first: 2, count: 8 }, 3)).toEqual([
    { first: 2, count: 2 },
    { first: 4, count: 3 },
    { first: 7, count: 3 },
  ]);
});
