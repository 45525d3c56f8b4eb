// The commands through Dawn, with no browser and no MPI: on lavapipe, and on Mesa's mock of an AMD card.
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { parseHistory } from "../../src/output/csv.ts";
import {
  CLI,
  ROOT,
  allGone,
  commandLine,
  descendants,
  launch,
  scratch,
  until,
  wordsOf,
} from "../support/cli.js";

const cwd = scratch();
const { read, list } = commandLine(cwd);
const { LD_LIBRARY_PATH: LIBRARIES, VK_ICD_FILENAMES: LAVAPIPE } = process.env;
const CACHE = join(cwd, "cache");
const WAVE = "circular-wave --cells 16 --order 2";

/** A browser that started would fail, and one that was unpacked would show in the cache. */
const start = (words, env = { XPOINT_CACHE: CACHE }) =>
  launch(process.execPath, [CLI, ...wordsOf([words]), "--json"], {
    cwd,
    env: { ...process.env, CHROME_PATH: "/bin/false", ...env },
  });

async function succeed(words) {
  const { code, stdout, stderr } = await start(words).ended;
  expect(code, stderr).toBe(0);
  expect(list(".")).not.toContain("cache");
  return JSON.parse(stdout);
}

test("run and resume agree with the CPU", async () => {
  const first = await succeed(`run ${WAVE} --t-end 0.1 --engine dawn --out gpu`);
  expect(first).toMatchObject({ backend: "gpu", adapter: expect.stringMatching(/llvmpipe/) });
  await succeed("resume gpu --t-end 0.2 --device 0");
  await succeed(`run ${WAVE} --t-end 0.1 --backend cpu --out cpu`);
  await succeed("resume cpu --t-end 0.2");
  const [gpu, cpu] = ["gpu", "cpu"].map((name) =>
    parseHistory(read(name, "history.csv")).get("energy_magnetic").at(-1),
  );
  expect(gpu / cpu).toBeCloseTo(1, 4);
});

test("a sweep goes on to Dawn by itself, where no browser works", async () => {
  const { runs } = await succeed(
    `sweep ${WAVE} --t-end 0.1 --vary scheme.cfl=0.1,0.05 --backend gpu`,
  );
  expect(runs.map(({ status }) => status)).toEqual(["done", "done"]);
});

test("doctor checks the adapter, and lists the devices", async () => {
  const { passed, devices, browser } = await succeed("doctor --engine dawn");
  expect([passed, browser]).toEqual([true, "Dawn for Node"]);
  expect(devices).toEqual([expect.stringMatching(/llvmpipe/)]);
  const { code, stderr } = await start(`run ${WAVE} --device 1`).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/no device 1[^]*0 {2}llvmpipe/)]);
});

test("bench times a stage", async () => {
  const { rows } = await succeed(
    "bench --engine dawn --backend gpu --cells 16x8 --order 2 --schedule tile-64",
  );
  expect(rows[0].ns_per_node_stage.median).toBeGreaterThan(0);
});

test("the library runs through Dawn, and lets its process end", async () => {
  const program = `
    import { builtInCase, createSimulation } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist", "index.js")))};
    const wave = builtInCase("circular-wave", { "domain.cells": 16, "scheme.order": 2, "time.end": 0.1 });
    const simulation = await createSimulation(wave, { engine: "dawn", card: 0, onWarning: console.log });
    await simulation.advance();
    await simulation.dispose();`;
  const { code, stdout, stderr } = await launch(
    process.execPath,
    ["--input-type=module", "-e", program],
    { cwd },
  ).ended;
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining("llvmpipe")]);
});

test("a driver that crashes costs a restart, and a run that is killed leaves no process", async () => {
  const { child, output } = start(`run ${WAVE} --t-end 1e4 --engine dawn --out crash`);
  const dawn = async () =>
    (await descendants(child.pid)).filter(({ args }) => args.includes("dawn.js"));
  await until(() => parseHistory(read("crash", "history.csv")).get("t")?.length > 0);
  process.kill((await dawn())[0].pid, "SIGKILL");
  await until(
    async () => /Dawn's process ended.*Restarting/.test(output.stderr) && (await dawn()).length > 0,
  );
  const left = await dawn();
  child.kill("SIGKILL");
  await allGone(left);
});

test("a card is found with no system loader, and stops the run if it computes nothing", async () => {
  const libraries = join(cwd, "libraries");
  mkdirSync(libraries);
  for (const name of readdirSync(LIBRARIES).filter((each) => !each.startsWith("libvulkan.so")))
    symlinkSync(join(LIBRARIES, name), join(libraries, name));
  const mock = {
    LD_LIBRARY_PATH: libraries,
    LD_PRELOAD: join(LIBRARIES, "libamdgpu_noop_drm_shim.so"),
    AMDGPU_GPU_ID: "navi21",
    VK_ICD_FILENAMES: undefined,
    XDG_DATA_DIRS: dirname(dirname(dirname(LAVAPIPE))),
  };
  const { code, stderr } = await start("run gem --cells 8x4 --out mock", mock).ended;
  expect(stderr).toMatch(/Found a GPU[^]*amd rdna-2.* does not compute correctly.*xpoint doctor/);
  expect(code).toBe(3);
  expect(JSON.parse(read("mock", "summary.json")).status).toBe("failed");
});
