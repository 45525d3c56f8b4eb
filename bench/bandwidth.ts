import { Commands } from "../src/backends/webgpu/commands.ts";
import { sample } from "./benchmark.ts";
import { Stopwatch } from "./stopwatch.ts";

/** Twice the largest cache of today's cards, and the largest buffer that every device allows. */
const BYTES = 2 ** 28;

/** The bytes a second that the device's memory reads and writes, in a plain copy. */
export async function measureBandwidth(device: GPUDevice): Promise<number> {
  const commands = new Commands(device, 0);
  const stopwatch = new Stopwatch(commands);
  const [buffer, target] = ["from", "to"].map((label) => commands.createBuffer(label, BYTES));
  const copy = (): void => commands.copy({ buffer, offset: 0, size: BYTES }, target, 0);
  try {
    const [times] = await sample([
      (copies) => stopwatch.nanoseconds(() => Array.from({ length: copies }, copy)),
    ]);
    return (2e9 * BYTES) / Math.min(...times);
  } finally {
    for (const each of [buffer, target]) each.destroy();
    stopwatch.dispose();
    commands.dispose();
  }
}
