import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { XpointError, buildCase, builtInCase, createSimulation, parseCase } from "xpoint";
import { ROOT, launch } from "../support/cli.js";
import { distance } from "../support/states.js";

const neutral = { charge_to_mass: 0, rho: 1, p: 1 };
const vacuum = buildCase({
  domain: { x: [0, 1], y: [0, 2], cells: [16, 2] },
  time: { end: 1 },
  ion: neutral,
  electron: neutral,
  output: { history_every: 0.25 },
});

async function open(options) {
  const simulation = await createSimulation(vacuum, { onWarning() {}, ...options });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

const lightWave = (simulation) => (t) =>
  [...simulation.y].flatMap(() => [...simulation.x].map((x) => Math.sin(2 * Math.PI * (x - t))));

describe.each(["cpu", "gpu", "reference"])("on the %s", (backend) => {
  test("a light wave set from the caller's arrays travels at c, through a cancellation", async () => {
    const simulation = await open({ backend, schedule: "element-64" });
    const wave = lightWave(simulation);
    await simulation.setState({ ey: wave(0), bz: wave(0) });

    const controller = new AbortController();
    await expect(
      simulation.advance({
        signal: controller.signal,
        onProgress: () => controller.abort("enough"),
      }),
    ).rejects.toBe("enough");
    expect(simulation.step).toBe(1);
    const times = [];
    await simulation.advance({ to: 0.6, onHistory: ({ t }) => times.push(t) });
    expect([times, simulation.t]).toEqual([[0.25, 0.5], 0.6]);
    expect(distance(await simulation.read("bz"), wave(0.6))).toBeLessThan(5e-3);
    expect(simulation.history[0].energy_magnetic).toBeCloseTo(0.5, 5);
  });

  test("a read inside a callback, awaited or not, gives the state at that time", async () => {
    const simulation = await open({ backend, schedule: "element-64" });
    const wave = lightWave(simulation);
    await simulation.setState({ ey: wave(0), bz: wave(0) });
    const errors = [];
    const compare = async ({ t }) => errors.push(distance(await simulation.read("bz"), wave(t)));
    await simulation.advance({ to: 0.5, onHistory: compare });
    expect(errors).toHaveLength(3);
    await simulation.advance({ onProgress: (progress) => void compare(progress) });
    expect(errors.length).toBeGreaterThan(4);
    expect(Math.max(...errors)).toBeLessThan(5e-3);
  });
});

test("a callback that waits for an advance or for disposal does not hang", async () => {
  const simulation = await open({ backend: "cpu" });
  await expect(simulation.advance({ onProgress: () => simulation.advance() })).rejects.toThrow(
    "Cannot advance while",
  );
  await expect(simulation.advance({ onProgress: () => simulation.dispose() })).rejects.toThrow(
    "aborted",
  );
  await simulation.dispose();
});

test("bad input is named, and changes nothing", async () => {
  const simulation = await open({ backend: "cpu" });
  const ones = await simulation.read("rho_ion");
  await expect(simulation.setState({ rho_ion: ones.map(() => 2).with(40, -1) })).rejects.toThrow(
    "rho_ion[40]: the density must be above 0",
  );
  await expect(simulation.setState({ rho_ion: [1] })).rejects.toThrow("the grid has 288 nodes");
  await expect(simulation.setState({ jz: ones })).rejects.toThrow("not a variable");
  await expect(simulation.read("rho_ions")).rejects.toThrow('Did you mean "rho_ion"');
  await expect(simulation.advance({ to: 2 })).rejects.toThrow("the case ends at 1");
  await expect(simulation.advance({ until: 0.5 })).rejects.toThrow("no option");
  await expect(createSimulation(vacuum, { backend: "cuda" })).rejects.toThrow(XpointError);
  expect(await simulation.read("rho_ion")).toEqual(ones);
  await simulation.dispose();
  await expect(simulation.read("bx")).rejects.toThrow("disposed");
});

test("a case is the same from its name, its text and its bytes", () => {
  const gem = builtInCase("gem", { "domain.cells": [8, 4] });
  expect(gem).toMatchObject({ cells: [8, 4], order: 3, start: 0, end: 80 });
  expect(parseCase(gem.toml)).toEqual(gem);
  expect(parseCase(Buffer.from(gem.toml, "utf16le"))).toEqual(gem);
});

test("the resistivity scan gives a rate for each resistivity, the first near the reference's", async () => {
  const { code, stdout } = await launch(process.execPath, [
    join(ROOT, "examples", "resistivity-scan.js"),
    "32",
    "40",
  ]).ended;
  const rates = stdout
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => Number(line.split(",")[1]));
  expect([code, rates.length]).toEqual([0, 3]);
  // A peak is above the reference's mean rate from t = 20 to 40, and not far above.
  expect(rates[0]).toBeGreaterThan((0.7479 - 0.3178) / 20);
  expect(rates[0]).toBeLessThan(0.04);
  expect(new Set(rates).size).toBe(3);
});

test("setState counts as forcing, and says what the scheme will not keep", async () => {
  const warnings = [];
  const walled = parseCase(vacuum.toml, { "domain.boundary": "wall" });
  const simulation = await createSimulation(walled, {
    backend: "cpu",
    onWarning: (text) => warnings.push(text),
  });
  onTestFinished(() => simulation.dispose());
  const ones = await simulation.read("rho_ion");
  await simulation.advance({ to: 0.25 });
  await simulation.setState({ bz: ones });
  await simulation.advance({ to: 0.5 });
  expect(simulation.history.at(-1).energy_forcing).toBeCloseTo(1, 12);
  expect(warnings).toEqual([]);
  await simulation.setState({ bx: ones, phi: ones });
  expect(warnings.join("\n")).toMatch(/^phi stays 0.*\nThe walls hold the normal field/);
});

test("warnings that share a cause come once, as one message that names it", async () => {
  const warnings = [];
  const reckless = builtInCase("circular-wave", { "domain.cells": 32, "scheme.cfl": 1.5 });
  const simulation = await createSimulation(reckless, {
    backend: "cpu",
    onWarning: (text) => warnings.push(text),
  });
  onTestFinished(() => simulation.dispose());
  warnings.length = 0;
  await simulation.advance();
  await simulation.advance();
  expect(warnings.filter((text) => /bound-preserving|gained/.test(text))).toEqual([
    expect.stringMatching(/because scheme.cfl = 1.5 .* bound-preserving .* gained/),
  ]);
});
