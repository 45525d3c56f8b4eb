// Work that is spared: probes, fresh memory, and shader text.
import { expect, test } from "vitest";
import { ReferenceSolver } from "../../src/backends/reference/reference-solver.ts";
import { withoutUnusedFunctions } from "../../src/backends/kernels/source/template.ts";
import { Run } from "../../src/run/run.ts";
import { borrow, giveBack } from "../../src/support/buffer-pool.ts";
import { NO_RATES, areCalm } from "../../src/dg/source-step.ts";
import { builtIn } from "../../validation/problems.ts";

test("rates are calm only if they are steady, and far from the step in every way", () => {
  const limits = { method: "auto", explicit: 0.01, implicit: 0.01, sourceCfl: 0.2 };
  const slow = { ...NO_RATES, fastest: 1, acceleration: 1, field: 1, accelerationPerField: 1 };
  expect(areCalm(limits, slow, slow)).toBe(true);
  expect(areCalm(limits, { ...slow, fastest: 0.5, acceleration: 0.5 }, slow)).toBe(false);
  for (const near of [
    { fastest: 1.3 },
    { acceleration: 2.3 },
    { field: 2, accelerationPerField: 3.2 },
  ])
    expect(areCalm(limits, { ...slow, ...near }, { ...slow, ...near }), near).toBe(false);
});

test.each([
  ["calm", {}, 128],
  ["driven", { "forcing.ez": "1e-9*sin(t)" }, 32],
])("a %s run is probed as often as the manual says", async (_, more, interval) => {
  const problem = builtIn("gem", [4, 4], 2, { "scheme.cfl": 0.001, ...more });
  const solver = new ReferenceSolver(problem);
  await solver.initialise();
  const run = new Run(problem, solver);
  await run.advance({ maxSteps: 33 });
  expect(run.clock.nextProbe).toBe(32 + interval);
});

test("memory is lent again only once it is back, and a stranger's never", () => {
  const size = 1 << 20;
  const [first, second] = [borrow(size), borrow(size)];
  expect(first === second).toBe(false);
  const stranger = new ArrayBuffer(size);
  for (const buffer of [stranger, first, first]) giveBack(buffer);
  expect(borrow(size + 1).byteLength).toBeGreaterThan(size);
  const [third, fourth] = [borrow(size), borrow(size)];
  expect([third === first, fourth === first, fourth === stranger]).toEqual([true, false, false]);
});

test("a shader keeps what its entry points reach, however it is laid out", () => {
  const pruned = withoutUnusedFunctions(`
    struct Pair { a: f32, b: f32 }
    const TWO = 2.0; // spare() }
    fn inner() -> f32 { if (true) { return TWO; } return 0.0; } fn spare() { onlySpare(); }
    fn onlySpare() {}
    fn outer () -> f32 { return inner (); }
    @compute @workgroup_size(1)
    fn main() { _ = outer(); }`);
  expect(pruned.match(/(?:struct|const|fn) \w+/g)).toEqual([
    "struct Pair",
    "const TWO",
    "fn inner",
    "fn outer",
    "fn main",
  ]);
});
