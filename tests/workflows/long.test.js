// Forcings and histories near the largest that the manual allows.
import { join } from "node:path";
import { expect, test } from "vitest";
import { cpuEngine } from "../../src/host/engine.ts";
import { openCheckpointFile } from "../../src/host/data-files.ts";
import { writeAtomically } from "../../src/host/files.ts";
import { checkpointBytes } from "../../src/output/checkpoint.ts";
import { historyCsv, parseHistory } from "../../src/output/csv.ts";
import { warningsAfter, warningsBefore } from "../../src/run/advice/advice.ts";
import { field, finish, start } from "../../validation/measures.ts";
import { stored } from "../../validation/stored.ts";
import { sharedChrome } from "../support/chrome.js";
import { scratch } from "../support/cli.js";
import { distance } from "../support/states.js";

const chrome = sharedChrome();
const cwd = scratch();

test("a forcing too long for a shader runs on the GPU, beside walls and a short one", async () => {
  const waves = Array.from({ length: 400 }, (_, i) => 1 + i / 100);
  const sum = (some) => some.map((k) => `cos(${k}*x-9*t)`).join("+");
  const problem = stored("plasma-at-rest", {
    ...{
      "define.r": 0,
      "define.low": sum(waves.slice(0, 200)),
      "define.high": sum(waves.slice(200)),
    },
    ...{ "domain.boundary": "wall", "field.bx": 0.5, "time.end": 0.1, "scheme.order": 4 },
    ...{ "forcing.ex": "(low + high)/400", "forcing.mass_ion": "0*x*t*rho_ion" },
  });
  expect(warningsBefore(problem, "gpu").join()).toContain("the host evaluates it");
  await finish(chrome.on({ schedule: "element-64", slabs: 2 }), problem, async (run) => {
    const exact = run.grid
      .nodeCoordinates(0)
      .map(
        (x) =>
          waves.reduce((total, k) => total + Math.sin(k * x) - Math.sin(k * x - 0.9), 0) / 3600,
      );
    expect(distance(await field(run, "ex"), exact)).toBeLessThan(1e-6);
    expect(
      distance(
        await field(run, "bx"),
        exact.map(() => 0.5),
      ),
    ).toBeLessThan(1e-6);
  });
});

test("a checkpoint holds a history that is longer than any string", async () => {
  const run = await start(cpuEngine(), stored("plasma-at-rest"));
  await run.begin();
  const { history } = run.clock;
  const own = Array.from({ length: 64 }, (_, k) => [`c${k}`.padEnd(48, "_"), Math.PI]);
  const wide = { ...history[0], ...Object.fromEntries(own) };
  // More rows, too, than a call can take as arguments.
  while (history.length < 130_000) history.push(wide);
  history.push({ ...history[0], t: 1, odd: NaN, worse: -Infinity });
  expect(JSON.stringify(wide).length * history.length).toBeGreaterThan(2 ** 29);
  const path = join(cwd, "long.xpc");
  await writeAtomically(path, checkpointBytes(run));
  const { clock } = await openCheckpointFile(path);
  expect(clock.history).toHaveLength(history.length);
  for (const i of [0, 1, 4097, -2, -1]) expect(clock.history.at(i)).toStrictEqual(history.at(i));
  expect(warningsAfter(run).size).toBe(0);
});

test("a history is written in pieces, and read from bytes", () => {
  const rows = Array.from({ length: 10_000 }, (_, t) => ({ t, ...(t > 5000 && { é: -t }) }));
  const pieces = [...historyCsv(rows)];
  expect(pieces.length).toBeGreaterThan(2);
  const columns = parseHistory(Buffer.from(`${pieces.join("")}10000,-1`));
  expect(columns.get("é")).toEqual(rows.map((row) => row.é ?? NaN));
});
