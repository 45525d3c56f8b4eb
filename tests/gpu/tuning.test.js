// A driver's faults, played by patching WebGPU in the page.
import { expect, onTestFinished, test } from "vitest";
import { chromeEngine } from "../../src/host/chrome-engine.ts";
import { remoteSolver } from "../../src/remote/remote-solver.ts";
import { builtIn } from "../../validation/problems.ts";

const wave = builtIn("circular-wave", [8], 2);

/** A browser that fails, or with `stalls` never finishes, the pipelines whose labels match. */
async function faultyDriver(pattern, stalls = false) {
  const engine = await chromeEngine();
  onTestFinished(() => engine.close());
  const [tab] = await engine.browser.pages();
  const patch = (pattern, stalls) => {
    const { createComputePipelineAsync } = GPUDevice.prototype;
    GPUDevice.prototype.createComputePipelineAsync = function (descriptor) {
      if (!descriptor.label.match(pattern))
        return createComputePipelineAsync.call(this, descriptor);
      return new Promise((_, reject) => stalls || reject(new Error("out of registers")));
    };
  };
  await tab.evaluate(patch, pattern, stalls);
  return { tab, page: engine.page };
}

test("a schedule that does not build is passed over with a warning", async () => {
  const { page } = await faultyDriver("^element");
  const { info } = await remoteSolver(page, wave, {});
  expect(info.schedule).toMatch(/^tile/);
  expect(info.warnings).toEqual([expect.stringMatching(/element-64 was passed over.*registers/)]);
});

test("on a real GPU, a schedule that compiles for ever is passed over", async () => {
  const { tab, page } = await faultyDriver("^element", true);
  await tab.evaluate(() => {
    Object.defineProperty(GPUDevice.prototype, "adapterInfo", { value: { vendor: "real" } });
    const wait = setTimeout;
    globalThis.setTimeout = (action, milliseconds) => wait(action, Math.min(milliseconds, 500));
  });
  const { info } = await remoteSolver(page, wave, {});
  expect(info.schedule).toMatch(/^tile/);
  expect(info.warnings[0]).toMatch(/element-64 was passed over.*to compile/);
});

test("when no schedule builds, the error and the device check give each cause", async () => {
  const { page } = await faultyDriver("^(tile|element)");
  await expect(remoteSolver(page, wave, {})).rejects.toThrow(/No schedule runs[^]*registers/);
  const checks = await page.call("checkDevice");
  expect(checks.map(({ passed, error }) => [passed, error])).toEqual(
    Array(8).fill([false, expect.stringContaining("out of registers")]),
  );
});
