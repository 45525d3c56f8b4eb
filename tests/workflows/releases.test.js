// What users stored with earlier releases. Each fixture is as its release wrote it, and never changes.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import { ROOT, commandLine, scratch } from "../support/cli.js";
import { distance } from "../support/states.js";

const FIXTURES = join(ROOT, "tests", "fixtures");
const cwd = scratch();
const { succeed, read } = commandLine(cwd);

test.each(["format-1", "format-2"])(
  "the files of %s open, and their wave goes on to the paper's accuracy",
  async (name) => {
    cpSync(join(FIXTURES, name), join(cwd, name), { recursive: true });
    expect((await succeed(`plot ${name} --field by`)).files).toHaveLength(1);
    const { errors } = await succeed(`resume ${name} --backend cpu --t-end 1/sqrt(2)`);
    expect(errors.by.l1_nodal / 3.024582e-3).toBeGreaterThan(0.5);
    expect(errors.by.l1_nodal / 3.024582e-3).toBeLessThan(1.02);
    expect(parseHistory(read(name, "history.csv")).get("t")).toHaveLength(5);
  },
);

test("a checkpoint of format 1 goes on with the scheme that it began with, and gains an audit", async () => {
  cpSync(join(FIXTURES, "format-1-tube"), join(cwd, "tube"), { recursive: true });
  const afresh = `run ${join("tube", "case.toml")} --backend cpu`;
  await succeed("resume tube --t-end 0.07");
  await succeed("resume tube --t-end 0.08");
  await succeed(afresh, "--out paper");
  await succeed(
    afresh,
    "--set physics.gauss_law=carry --set scheme.field_heating=true --out cured",
  );
  const by = (folder) => parseHistory(read(folder, "profile.csv")).get("by");
  expect(read("tube", "case.toml")).toMatch(/field_heating = false[^]*gauss_law = "clean"/);
  expect(distance(by("tube"), by("paper"))).toBeLessThan(1e-12);
  expect(distance(by("tube"), by("cured"))).toBeGreaterThan(1e-3);
  const errors = parseHistory(read("tube", "history.csv")).get("energy_error");
  expect(errors.slice(0, 7)).toEqual([...Array(6).fill(NaN), 0]);
  expect(errors.at(-1)).toBeLessThan(0);
});

test.each(readdirSync(join(FIXTURES, "format-1-cases")))(
  "the first release's %s runs to its end, and keeps its mass where it is closed",
  async (file) => {
    const path = [join(FIXTURES, "format-1-cases", file)];
    const { cells } = await succeed("check", path, "--backend cpu");
    const coarse = cells.length === 1 ? "24" : "6x4";
    const summary = await succeed("run", path, `--backend cpu --cells ${coarse} --out ${file}.run`);
    expect(summary.status).toBe("done");
    if (/outflow|forcing/.test(read(`${file}.run`, "case.toml"))) return;
    const mass = parseHistory(read(`${file}.run`, "history.csv")).get("mass_ion");
    expect(mass.at(-1) / mass[0]).toBeCloseTo(1, 11);
  },
);
