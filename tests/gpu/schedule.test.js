// Which schedule a device gets, and how work is cut into submits.
import { expect, onTestFinished, test, vi } from "vitest";
import { wantsElements } from "../../src/backends/webgpu/device.ts";
import { scheduleFor, usableSchedules } from "../../src/backends/webgpu/kernels.ts";
import { Pacer } from "../../src/backends/webgpu/pacer.ts";
import { chromeEngine } from "../../src/host/chrome-engine.ts";
import { builtIn } from "../../validation/problems.ts";

test.each([
  [true, {}, "element-64"],
  [false, {}, "tile-128"],
  [false, { earlierSchedule: "tile-64" }, "tile-64"],
  [false, { earlierSchedule: "element-64" }, "tile-128"],
  [false, { earlierSchedule: "tile-64", schedule: "element-16" }, "element-16"],
])("software: %s, with %j, takes %s", (software, wishes, schedule) =>
  expect(scheduleFor(software, wishes)).toBe(schedule),
);

test("on a real GPU the device check compiles only the tile schedules", async () => {
  const engine = await chromeEngine();
  onTestFinished(() => engine.close());
  const [tab] = await engine.browser.pages();
  await tab.evaluate(() => {
    const card = { vendor: "amd", architecture: "rdna-2", device: "", description: "" };
    Object.defineProperty(GPUDevice.prototype, "adapterInfo", { value: card, configurable: true });
    globalThis.asked = [];
    GPUDevice.prototype.createComputePipelineAsync = ({ label }) => {
      globalThis.asked.push(label);
      return Promise.reject(new Error("not compiled"));
    };
  });
  await engine.page.call("checkDevice");
  const stages = (await tab.evaluate(() => globalThis.asked)).filter((name) => /-\d+$/.test(name));
  expect(new Set(stages)).toEqual(new Set(["tile-128", "tile-64"]));
});

test("a driver that refuses a kernel is quoted, with the remedy, also by the device check", async () => {
  const engine = await chromeEngine();
  onTestFinished(() => engine.close());
  const [tab] = await engine.browser.pages();
  await tab.evaluate(() => {
    const { createComputePipelineAsync } = GPUDevice.prototype;
    GPUDevice.prototype.createComputePipelineAsync = function (descriptor) {
      return /^(tile|element)/.test(descriptor.label)
        ? Promise.reject(new Error("out of registers"))
        : createComputePipelineAsync.call(this, descriptor);
    };
  });
  const solver = await engine.createSolver(builtIn("circular-wave", [8], 2));
  await expect(solver.prepare(false)).rejects.toThrow(/another schedule[^]*out of registers/);
  const checks = await engine.page.call("checkDevice");
  expect(checks.map(({ passed, error }) => [passed, error])).toEqual(
    Array(2 * usableSchedules(wantsElements(engine.adapter)).length).fill([
      false,
      expect.stringContaining("out of registers"),
    ]),
  );
});

test("a device that answers only every 100 ms is still kept busy", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "performance"] });
  onTestFinished(() => vi.useRealTimers());
  // A stage takes 0.1 ms of this simulated device.
  let [recorded, busyUntil, stages] = [0, 0, 0];
  const submit = () => {
    busyUntil = Math.max(busyUntil, performance.now()) + 0.1 * recorded;
    recorded = 0;
    const answer = 100 * (Math.floor(busyUntil / 100) + 1);
    return new Promise((resolve) => setTimeout(resolve, answer - performance.now()));
  };
  const pacer = new Pacer({ submit });
  const work = (async () => {
    await pacer.calibrate();
    for (; performance.now() < 20_000; stages++) {
      recorded++;
      if (pacer.add(1)) await pacer.submit();
    }
  })();
  await vi.runAllTimersAsync();
  await work;
  expect((0.1 * stages) / busyUntil).toBeGreaterThan(0.8);
});
