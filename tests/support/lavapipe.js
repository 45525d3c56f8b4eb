// Mesa's lavapipe, through Dawn for Node. It has a real driver's optimiser, and runs the tile
// kernels, which real GPUs use, far faster than Chrome's software adapter does.
import { describeAdapter, requestDevice } from "../../src/backends/webgpu/device.ts";
import { GpuSolver } from "../../src/backends/webgpu/gpu-solver.ts";
import { hostMemory } from "../../src/host/limits.ts";

/** What runs where a test names a software adapter's schedule. */
const TILE_FOR = { "element-64": "tile-64", "element-16": "tile-128" };

export async function lavapipeEngine() {
  const { create, globals } = await import("webgpu");
  Object.assign(globalThis, globals);
  // Dawn waits by spinning on setImmediate, which would take a core from the kernels.
  const spin = globalThis.setImmediate;
  globalThis.setImmediate = (callback, ...values) => setTimeout(callback, 1, ...values);
  const gpu = create(["backend=vulkan"]);
  const device = await requestDevice(gpu, true).catch(() => null);
  const name = device ? describeAdapter(device).name : "none";
  if (!/llvmpipe|lavapipe/i.test(name))
    throw new Error(`The adapter must be lavapipe, but is ${name}. Run "npm run install:compile".`);
  globalThis.testDevice = device;
  return {
    // Dawn lives only as long as this is held.
    gpu,
    evaluate: (work, ...values) => work(...values),
    createSolver: (problem, { schedule = "tile-128", ...choices } = {}) =>
      GpuSolver.create(device, problem, {
        ...choices,
        schedule: TILE_FOR[schedule] ?? schedule,
        memoryLimit: hostMemory(),
      }),
    close() {
      device.destroy();
      globalThis.setImmediate = spin;
    },
  };
}
