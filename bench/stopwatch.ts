import type { Commands } from "../src/backends/webgpu/commands.ts";

/** Times GPU work: by the device's timestamps where it has them, else by the host's clock. */
export class Stopwatch {
  /** Turns to "host" if the timestamps prove unusable. */
  timer: "timestamp" | "host";
  private readonly commands: Commands;
  private readonly stamps: { querySet: GPUQuerySet; buffer: GPUBuffer } | null;

  constructor(commands: Commands) {
    const { device } = commands;
    this.commands = commands;
    this.timer = device.features.has("timestamp-query") ? "timestamp" : "host";
    this.stamps =
      this.timer === "host"
        ? null
        : {
            querySet: device.createQuerySet({ type: "timestamp", count: 2 }),
            buffer: device.createBuffer({
              size: 16,
              usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC,
            }),
          };
  }

  async nanoseconds(work: () => unknown): Promise<number> {
    const { commands, stamps } = this;
    await commands.submit();
    const begun = performance.now();
    this.stamp(0);
    await work();
    this.stamp(1);
    await commands.submit();
    const onHost = 1e6 * (performance.now() - begun);
    if (!stamps || this.timer === "host") return onHost;
    commands.outsidePass().resolveQuerySet(stamps.querySet, 0, 2, stamps.buffer, 0);
    const [first, last] = new BigUint64Array(
      await commands.read([{ buffer: stamps.buffer, offset: 0, size: 16 }]),
    );
    // WebGPU allows a device to reset its counter, and to skip the stamps of an empty pass.
    if (last > first && first > 0n) return Number(last - first);
    this.timer = "host";
    return onHost;
  }

  dispose(): void {
    this.stamps?.querySet.destroy();
    this.stamps?.buffer.destroy();
  }

  private stamp(index: number): void {
    if (!this.stamps) return;
    const timestampWrites = { querySet: this.stamps.querySet, endOfPassWriteIndex: index };
    this.commands.outsidePass().beginComputePass({ timestampWrites }).end();
  }
}
