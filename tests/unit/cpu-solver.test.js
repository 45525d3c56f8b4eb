// The shaders as WebAssembly. tests/physics/cpu.test.js has many more cases.
import { expect, test, vi } from "vitest";
import { openCpuSolver } from "../../src/backends/wasm/open.ts";
import { FUNCTIONS, OPERATORS } from "../../src/expression/functions.ts";
import { cpuEngine } from "../../src/host/engine.ts";
import { start } from "../../validation/measures.ts";
import { stored } from "../../validation/stored.ts";
import { expectCpuAgrees, mixedCases } from "../support/mixed.js";

test("cases that mix all features agree with the reference to 1e-11", async () => {
  const differences = [];
  for (const problem of mixedCases(5, 1)) differences.push(await expectCpuAgrees(problem));
  expect(differences.filter((each) => each !== null).length).toBeGreaterThan(2);
});

test.each([
  [0.3, -1.7],
  [-2.5, 3],
  [1e100, 1e-100],
])("each function of bx = %d and by = %d has the host's f64, or its NaN", async (bx, by) => {
  const calls = [...FUNCTIONS]
    .filter(([name]) => !/^(dd.|noise)$/.test(name))
    .map(([name, { arity, apply }]) => [`${name}(${["bx", "by"].slice(0, arity)})`, apply])
    .concat([...OPERATORS].map(([name, { apply }]) => [`bx ${name} by`, apply]));
  const history = Object.fromEntries(calls.map(([text], k) => [`f${k}`, `max(${text})`]));
  const run = await start(cpuEngine(), stored("plasma-at-rest", { field: { bx, by }, history }));
  const found = (await run.solver.reduce(0))[0];
  expect(found.toSorted()).toEqual(
    // ln is log, and ^ is pow, so each pair is one term.
    calls
      .filter(([text]) => !/^ln|\^/.test(text))
      .map(([, apply]) => apply(bx, by))
      .toSorted(),
  );
});

test("where WebAssembly gets no memory, the reference takes the case, and says why", async () => {
  const refusal = vi.spyOn(WebAssembly, "Memory").mockImplementation(function () {
    throw new RangeError("could not allocate memory");
  });
  const { info } = await openCpuSolver(stored("plasma-at-rest"));
  refusal.mockRestore();
  expect([info.backend, info.notice]).toEqual([
    "reference",
    expect.stringContaining("could not allocate memory"),
  ]);
});
